"""Chinese for what click says by itself. Its English stays its own."""

import click

from inspect_api.cli.language import spoken

# Each with its id for gettext. A path's {name} is left out, which click fixes before a language is known.
MESSAGES = (
    ("用法：", "Usage:"),
    ("选项", "Options"),
    ("命令", "Commands"),
    ("必填", "required"),
    ("默认：{default}", "default: {default}"),
    ("错误：{message}", "Error: {message}"),
    ("已中止。", "Aborted!"),
    ("运行“{command} {option}”可查看帮助。", "Try '{command} {option}' for help."),
    ("缺少命令。", "Missing command."),
    ("缺少参数", "Missing argument"),
    ("缺少选项", "Missing option"),
    ("没有 {name!r} 这个命令。", "No such command {name!r}."),
    ("没有 {name!r} 这个选项。", "No such option {name!r}."),
    ("是否想用 {possibility}？", "Did you mean {possibility}?"),
    ("是否想用以下之一：{possibilities}？", "(Did you mean one of: {possibilities}?)"),
    ("多余的参数：{args}", "Got unexpected extra argument ({args})"),
    ("多余的参数：{args}", "Got unexpected extra arguments ({args})"),
    ("选项 {name!r} 不带取值。", "Option {name!r} does not take a value."),
    ("选项 {name!r} 须带一个取值。", "Option {name!r} requires an argument."),
    ("{param_hint} 的取值无效：{message}", "Invalid value for {param_hint}: {message}"),
    ("{value!r} 不是 {choices} 之一。", "{value!r} is not one of {choices}."),
    ("{value!r} 不是整数。", "{value!r} is not a valid {number_type}."),
    ("{value} 不在 {range} 的范围内。", "{value} is not in the range {range}."),
    ("{value!r} 不表示是或否。可用：{states}", "{value!r} is not a valid boolean. Recognized values: {states}"),
    ("{filename!r} 不存在。", "{name} {filename!r} does not exist."),
    ("{filename!r} 是文件，不是文件夹。", "{name} {filename!r} is a file."),
    ("{filename!r} 是文件夹，不是文件。", "{name} {filename!r} is a directory."),
    ("无权读取 {filename!r}。", "{name} {filename!r} is not readable."),
    ("请再输入一次", "Repeat for confirmation"),
    ("错误：两次输入不一致。", "Error: The two entered values do not match."),
    ("错误：请输入 y 或 n", "Error: invalid input"),
)
SPEAKERS = (click.core, click.exceptions, click.formatting, click.parser, click.termui, click.types)

_CHINESE = {key: zh for zh, key in MESSAGES}


def _gettext(key: str) -> str:
    return _CHINESE.get(key, key) if spoken() == "zh" else key


def _ngettext(one: str, several: str, count: int) -> str:
    return _gettext(one if count == 1 else several)


def install() -> None:
    """In the place of gettext, which reads only compiled catalogues, and knows the environment but not `--lang`."""
    for module in SPEAKERS:
        vars(module).update(_=_gettext, ngettext=_ngettext)
