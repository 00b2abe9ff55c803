"""Commands and options whose help is a Text. Every command takes `--lang`."""

import re
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import click

from bilingual.text import Text
from inspect_api.cli.language import FLAG, LANGUAGES, say, spoken

Handler = TypeVar("Handler", bound=Callable[..., Any])

_HELP = Text("显示本帮助后退出。", "Show this message and exit.")
_LANG = Text("所用的语言，默认随系统。", "The language to speak. By default, the system's.")

_WIDE = "[\u3000-\u9fff\uff00-\uffef]"
# A line may break between two characters, but not inside a Latin word or on the wrong side of a mark.
_UNBROKEN = re.compile(r"[（“]*(?:[!-~]+|.)[，。、；：？）”]* *")


def _columns(words: str) -> int:
    return len(words) + len(re.findall(_WIDE, words))


def _wrapped(paragraph: str, width: int) -> str:
    lines = [""]
    for piece in _UNBROKEN.findall(paragraph):
        if lines[-1] and _columns(lines[-1] + piece.rstrip()) > width:
            lines.append("")
        lines[-1] += piece
    return "\n".join(["\b", *map(str.rstrip, lines)])  # click leaves a paragraph alone that opens with \b


class _ChineseFormatter(click.HelpFormatter):
    """click breaks lines at spaces, and takes each character for one column."""

    def write_heading(self, heading: str) -> None:
        self.write(f"{heading}：\n")

    def write_text(self, text: str) -> None:
        super().write_text("\n\n".join(_wrapped(each, self.width - self.current_indent) for each in text.split("\n\n")))

    def write_dl(self, rows: Iterable[tuple[str, str]], col_max: int = 30, col_spacing: int = 2) -> None:
        listed = list(rows)
        indent = self.current_indent + min(max(len(term) for term, _ in listed), col_max) + col_spacing
        super().write_dl([(term, _wrapped(about, self.width - indent)) for term, about in listed], col_max, col_spacing)


class _Context(click.Context):
    def make_formatter(self) -> click.HelpFormatter:
        formatter = _ChineseFormatter if spoken() == "zh" else click.HelpFormatter
        return formatter(width=self.terminal_width, max_width=self.max_content_width)


class Option(click.Option):
    def __init__(self, *arguments: Any, about: Text, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.about = about

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        self.help = say(self.about)
        return super().get_help_record(ctx)


class Command(click.Command):
    context_class = _Context

    def __init__(self, *arguments: Any, about: Text, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        self.about = about
        self.params.append(Option([FLAG], about=_LANG, type=click.Choice(LANGUAGES), expose_value=False))

    def get_help_option(self, ctx: click.Context) -> click.Option | None:
        if found := super().get_help_option(ctx):
            found.help = say(_HELP)
        return found

    def format_help_text(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        self.help = say(self.about)
        super().format_help_text(ctx, formatter)

    def get_short_help_str(self, limit: int = 45) -> str:
        self.help = self.about.en
        return say(Text("".join(self.about.zh.partition("。")[:2]), super().get_short_help_str(limit)))


class Group(Command, click.Group):
    """A command that has commands."""


def command(about: Text, name: str | None = None) -> Callable[[Callable[..., Any]], Command]:
    return click.command(name, cls=Command, about=about)


def option(*names: str, about: Text, **settings: Any) -> Callable[[Handler], Handler]:
    return click.option(*names, cls=Option, about=about, **settings)
