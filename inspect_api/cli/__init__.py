"""The `pilebook` command. Each command imports what it needs when it runs, so that all start quickly."""

import atexit
import gc
import io
import sys
from typing import Any

import click

from inspect_api.cli import accounts, backups, capacity, demo, records, rescue, score, send, serve


class _Commands(click.Group):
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
    commands=[demo.demo, score.score, capacity.capacity, send.send, rescue.rescue, *_ON_THE_SERVER, *_RECORDS],
)
@click.version_option(package_name="pilebook")
def main() -> None:
    """The quality record for bridge piles."""
    atexit.register(gc.freeze)  # or the interpreter walks every object again on its way out
    # A Windows pipe or an ASCII locale would otherwise fail on the first Chinese name.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
