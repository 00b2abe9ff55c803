import hashlib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from bilingual.message import text_of
from bilingual.text import LINES, Text
from inspect_api.cli import options
from inspect_api.cli.declaring import command, option
from inspect_api.cli.language import echo, say, spoken

if TYPE_CHECKING:
    from requests import Session

    from forms.names import PileName
    from inspect_api.imports.piles.setting import Setting
    from sync import Report
    from sync.link import Link

_NO_SERVER = Text(
    "未存入任何记录。{why} 连不上服务器时，可加 --author 用户名，先存入发件箱。",
    "Nothing was queued. {why} To queue with no server, add --author NAME.",
)
_OTHER_OWNER = Text(
    "未存入任何记录。此令牌属于 {owner}，不属于 {named}。", "Nothing was queued. The token is {owner}'s, not {named}'s."
)
_BAD_TIME = Text("请检查 --time-zone 和 --taken-at：{why}", "Check --time-zone and --taken-at: {why}")
_READINGS_ALONE = Text(
    "连不上服务器，只把台账中的读数存入发件箱，且每条读数须有检测时间。",
    "With no server, a ledger's readings alone are queued, and each needs its time.",
)
_ONLY_READ = Text("读到 {count} 条读数，未存入发件箱。", "Read {count} readings. Nothing was queued.")
_READ = Text(
    "读到 {count} 条读数，其中 {new} 条是本设备新增的。", "Read {count} readings; {new} are new to this device."
)
_SENT = Text(
    "入库 {stored} 条，重复 {duplicates} 条，隔离 {quarantined} 条。",
    "{stored} stored, {duplicates} duplicates, {quarantined} quarantined.",
)
_STARTED_OVER = Text(
    "服务器丢失了部分历史，因此已重新发送此发件箱中的全部记录。",
    "The server had lost some history, so everything in this outbox was sent again.",
)
_LOST = Text(
    "服务器缺少他人的 {count} 条记录。请运行：pilebook rescue write {outbox} FILE",
    "The server lacks {count} records by others. Run: pilebook rescue write {outbox} FILE",
)
_WAITING = Text(
    "{count} 条读数已存在 {outbox} 中，不会丢失。再次运行本命令即可发送。",
    "{count} readings wait safely in {outbox}. Run this again to send them.",
)
_QUARANTINED = Text(
    "被隔离的读数已由服务器保存，但不参与评定。",
    "The server has kept the quarantined readings, but does not judge them.",
)


def _session() -> "Session":
    """The server then refuses, and tells of a ledger, in the command's language."""
    from requests import Session

    session = Session()
    session.headers["Accept-Language"] = spoken()
    return session


def _default_outbox(server: str, project: str) -> Path:
    name = hashlib.sha256(f"{server.rstrip('/')} {project}".encode()).hexdigest()[:16]
    return Path(click.get_app_dir("pilebook")) / f"{name}.outbox"


def _user(server: str, token: str, named: str | None) -> dict[str, Any] | None:
    """Whose the token is. None if the server cannot say, and the author is `named`."""
    from sync.link import Link, Setback

    try:
        owner = (user := Link(server, None, _session()).call("GET", "/me", token))["name"]
    except (Setback, KeyError) as error:
        if named:
            return None
        raise click.ClickException(say(_NO_SERVER.fill(why=text_of(error)))) from None
    if named not in (None, owner):
        raise click.ClickException(say(_OTHER_OWNER.fill(owner=owner, named=named)))
    return user


def _setting(
    project: str, taken_at: str | None, zone: str, columns: tuple[str, ...], given: tuple[str, ...]
) -> "Setting":
    from zoneinfo import ZoneInfo

    from inspect_api.imports.piles.setting import Setting
    from inspect_api.imports.tables.dates import read_date
    from inspect_api.imports.tables.table import pairs

    try:
        moment = read_date(taken_at or "", ZoneInfo(zone))
    except (KeyError, ValueError) as error:
        why = Text(f"没有 {zone} 这个时区。", str(error)) if isinstance(error, KeyError) else text_of(error)
        raise click.UsageError(say(_BAD_TIME.fill(why=why))) from None
    mapping, defaults = pairs(columns, "--column"), pairs(given, "--default")
    timing = Setting(project=project, may_wait=True, zone=ZoneInfo(zone), taken_at=moment, timed=True)
    return replace(timing, mapping=mapping, defaults=defaults)


def _names(link: "Link", token: str) -> list["PileName"]:
    """The project's piles, so that a file may spell them its own way. Empty, if they cannot be had."""
    from forms.names import PileName
    from sync.link import Setback

    names, query = [], {"limit": "1000"}
    with suppress(Setback, KeyError):
        while query:
            page = link.call("GET", "/piles", token, params=query)
            names += [PileName.given_in(pile) for pile in page["piles"]]
            query = query | {"cursor": page["next"]} if page["next"] else {}
        return names
    return []


def _tell(report: "Report", outbox: Path) -> None:
    echo(_SENT.fill(stored=report.stored, duplicates=report.duplicates, quarantined=len(report.quarantined)))
    for result in report.quarantined:
        click.echo(f"  {result.id}: {result.message}")
    if report.started_over:
        echo(_STARTED_OVER)
    if report.lost:
        echo(_LOST.fill(count=report.lost, outbox=outbox))
    if not report.complete:
        safe = _WAITING.fill(count=report.waiting, outbox=outbox)
        raise click.ClickException(say(LINES.join([*map(text_of, report.problems.values()), safe])))
    if report.quarantined:
        raise click.ClickException(say(_QUARANTINED))


@command(
    Text(
        "把文件中的读数（READINGS）存入发件箱并同步，或导入台账。重复发送同一文件不会重复入库。\n\n"
        "不给文件时，发送尚未发出的记录。仍有记录待发送或被隔离时，退出码为 1。",
        "Queue a file of READINGS and sync, or import a ledger. The same file again stores nothing new.\n\n"
        "With no file, it sends what still waits. Exits 1 if anything waits or was quarantined.",
    )
)
@click.argument("readings", type=options.INPUT, required=False)
@option(
    "--server",
    required=True,
    metavar="URL",
    envvar="PILEBOOK_SERVER",
    about=Text("服务器的地址。", "The server's address."),
)
@option(
    "--project",
    required=True,
    metavar="CODE",
    envvar="PILEBOOK_PROJECT",
    about=Text("项目代号。", "The project's code."),
)
@option(
    "--token",
    required=True,
    envvar="PILEBOOK_TOKEN",
    about=Text("令牌。最好用环境变量 PILEBOOK_TOKEN 给出。", "Better given as PILEBOOK_TOKEN."),
)
@option(
    "--author",
    envvar="PILEBOOK_AUTHOR",
    about=Text("令牌所属的用户。只在没有网络时需要。", "The token's user. Needed only when there is no network."),
)
@option(
    "--outbox",
    type=options.OUTPUT,
    envvar="PILEBOOK_OUTBOX",
    about=Text("发件箱文件，默认在你的设置文件夹中。", "By default, in your settings folder."),
)
@option(
    "--attempts",
    type=click.IntRange(1),
    default=5,
    show_default=True,
    about=Text("最多尝试同步几次。", "How often to try to sync."),
)
@option(
    "--taken-at",
    metavar="DATE",
    about=Text("检测时间，用于文件中未写时间的读数。", "When the readings were taken, if the file does not say."),
)
@option(
    "--time-zone",
    default="Asia/Shanghai",
    show_default=True,
    about=Text("未注明时区的时间按此时区处理。", "For times that give no offset."),
)
@options.columns
@options.defaults
@option(
    "--dry-run",
    is_flag=True,
    about=Text(
        "只读取文件并说明会有哪些改动，不发送。", "Read the file and say what it would change. Nothing is sent."
    ),
)
@option(
    "--yes",
    is_flag=True,
    about=Text("不经询问，直接按台账更正读数、修改设计。", "Make a ledger's corrections and revisions without asking."),
)
def send(
    readings: Path | None,
    server: str,
    project: str,
    token: str,
    author: str | None,
    outbox: Path | None,
    attempts: int,
    taken_at: str | None,
    time_zone: str,
    columns: tuple[str, ...],
    defaults: tuple[str, ...],
    dry_run: bool,
    yes: bool,
) -> None:
    from rich.progress import Progress

    from inspect_api.cli.send_ledger import send_ledger
    from inspect_api.imports.piles.ledger import Ledger, is_ledger, open_file, read_ledger
    from inspect_api.imports.piles.sides import Takes
    from inspect_api.imports.tables.sheets import read_file
    from sync import Client
    from sync.link import Link

    setting, link = _setting(project, taken_at, time_zone, columns, defaults), Link(server, project, _session())
    sheets = open_file(str(readings), read_file(readings), Takes.READINGS) if readings else []
    user, read = _user(server, token, author), Ledger()
    if readings and is_ledger(str(readings), sheets, setting):
        if user:
            form = {**setting.defaults, "column": list(columns)}
            send_ledger(link, token, bool(user.get("admin")), readings, form, yes, dry_run)
            return
        echo(_READINGS_ALONE, err=True)
    if readings:
        piles = dict.fromkeys(_names(link, token) if user else (), ())
        read = read_ledger(str(readings), sheets, replace(setting, piles=piles), Takes.READINGS)
    for notice in read.notices:
        echo(notice, err=True)
    if dry_run:
        echo(_ONLY_READ.fill(count=len(read.readings)))
        return
    author, outbox = str(user["name"] if user else author), outbox or _default_outbox(server, project)
    with Client(outbox, server, project, session=_session()) as client:
        before = client.waiting
        client.capture_all([reading.record() for reading in read.readings], author=author)
        echo(_READ.fill(count=len(read.readings), new=client.waiting - before))
        with Progress(console=options.console(stderr=True)) as bar:
            task = bar.add_task(say(Text("正在发送", "Sending")), total=client.waiting)
            report = client.sync({author: token}, attempts=attempts, progress=lambda sent: bar.advance(task, sent))
    _tell(report, outbox)
