"""The `pilebook` command. Each command imports what it needs when it runs, so that all start quickly."""

import atexit
import gc
import io
import sys
from collections.abc import Sequence
from typing import Any

import click

from bilingual.text import Text
from inspect_api.cli import (
    accounts,
    backups,
    capacity,
    click_messages,
    demo,
    language,
    records,
    rescue,
    score,
    send,
    serve,
)
from inspect_api.cli.declaring import Group, Option


def _make_room_for_chinese() -> None:
    """A Windows pipe or an ASCII locale would fail on the first Chinese word. A GBK terminal keeps its own encoding."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            is_chinese = stream.isatty() and stream.encoding.lower().startswith("gb")
            stream.reconfigure(encoding=stream.encoding if is_chinese else "utf-8", errors="backslashreplace")


class _Commands(Group):
    def main(self, args: Sequence[str] | None = None, *more: Any, **settings: Any) -> Any:
        _make_room_for_chinese()
        click_messages.install()
        with language.as_asked_in(sys.argv[1:] if args is None else args):
            return super().main(args, *more, **settings)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.Abort, click.exceptions.Exit, BrokenPipeError):
            raise
        except Exception as error:
            from inspect_api.cli.failures import explained

            if (failure := explained(error)) is None:
                raise
            raise failure from error


_ON_THE_SERVER = [serve.serve, accounts.user, accounts.token, backups.backup, backups.restore, backups.check]
_RECORDS = [records.export, records.verify, records.seal]


@click.group(
    cls=_Commands,
    about=Text("桥梁桩基的质量检验记录。", "The quality record for bridge piles."),
    commands=[demo.demo, score.score, capacity.capacity, send.send, rescue.rescue, *_ON_THE_SERVER, *_RECORDS],
)
@click.version_option(package_name="pilebook", cls=Option, about=Text("显示版本后退出。", "Show the version and exit."))
def main() -> None:
    atexit.register(gc.freeze)  # or the interpreter walks every object again on its way out
