import sys
from contextlib import suppress
from pathlib import Path

import click

from bilingual.text import Text
from inspect_api.cli import options
from inspect_api.cli.declaring import command, option
from inspect_api.cli.language import echo, spoken
from inspect_api.cli.score import print_verdicts

_STARTED = Text(
    "服务器已在 {url} 启动。这座桥的深度、限值和读数均为虚构。",
    "Started the server at {url}. The bridge's depths, limits and readings are made up.",
)
_ADDRESSES = Text(
    "办公室：{url}/\n平板应用：{url}/app/\nAPI 及其文档：{url}/api/v1/docs/",
    "The office: {url}/\nThe tablet app: {url}/app/\nThe API and its docs: {url}/api/v1/docs/",
)
_TOKEN = Text(
    "在文档页面上以监理工程师身份使用的令牌：\n  {token}", "A token for the docs page, as the engineer:\n  {token}"
)


@command(
    Text(
        "用一座虚构的桥，演示从桩基表到签认记录的全过程。在终端中运行时，演示结束后服务器继续运行。",
        "Take a made-up bridge from its schedule to signed records. At a terminal, keep serving it.",
    )
)
@option(
    "--data",
    type=options.FOLDER,
    default="pilebook-demo",
    show_default=True,
    about=Text("演示所用的文件夹。", "The demo's folder."),
)
@option(
    "--port",
    type=click.IntRange(0, 65535),
    default=0,
    about=Text("默认任选一个空闲端口。", "By default, any free port."),
)
@option("--once", is_flag=True, about=Text("即使在终端中，也在完成后退出。", "Exit when done, even at a terminal."))
def demo(data: Path, port: int, once: bool) -> None:
    from inspect_api.demo.bridge import Bridge
    from inspect_api.demo.stage import add_cast, running_server

    cast = add_cast(data)
    with running_server(data, port, spoken()) as (url, process):
        echo(_STARTED.fill(url=url))
        bridge = Bridge(url, data, {person.name: person.token for person in cast}, spoken())
        for step in bridge.work():
            echo(step)
        print_verdicts(bridge.piles(), spoken(), acceptance=True)
        if once or not sys.stdout.isatty():
            return
        echo(_ADDRESSES.fill(url=url))
        echo(Text("用户名和密码（每次运行重新生成）：", "Sign-ins, made afresh for this run:"))
        for person in cast:
            click.echo(f"  {person.name:<18}{person.password}")
        echo(_TOKEN.fill(token=bridge.tokens["demo-engineer"]))
        echo(Text("服务器仍在运行，按 Ctrl+C 停止。", "Still serving. Press Ctrl+C to stop."))
        with suppress(KeyboardInterrupt):
            process.wait()
