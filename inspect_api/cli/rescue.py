from contextlib import closing
from pathlib import Path

import click

from bilingual.keys import in_words
from bilingual.text import LINES, Text
from inspect_api.cli import options
from inspect_api.cli.declaring import Group, command, option
from inspect_api.cli.language import echo, say

_WROTE = Text(
    "已把 {count} 条记录写入 {file}。请交给管理员导入。", "Wrote {count} records to {file}. Take it to an admin."
)
_SHARE = Text("{author}：{count} × {kind}", "{author}: {count} × {kind}")
_COUNTS = Text(
    "入库 {stored} 条，重复 {duplicates} 条，隔离 {quarantined} 条，文件 {files} 个。",
    "{stored} stored, {duplicates} duplicates, {quarantined} quarantined, {files} files.",
)
_LEFT_OUT = Text("以下内容未导入，请处理后重新导入：", "Left out; put this right and import again:")


@command(
    Text(
        "在设备上：把发件箱（OUTBOX）中未发送的记录和服务器丢失的记录导出到一个文件（FILE）。",
        "On the device: write an OUTBOX's unsent work, and what the server has lost, to one FILE.",
    )
)
@click.argument("outbox", type=options.INPUT)
@click.argument("file", type=options.OUTPUT)
@option(
    "--all",
    "everything",
    is_flag=True,
    about=Text(
        "连同已发送的记录一并导出，以防服务器此后丢失。", "Add what was sent, in case the server has lost it since."
    ),
)
def write(outbox: Path, file: Path, everything: bool) -> None:
    from sync.outbox import Outbox
    from sync.rescue import write_rescue

    with closing(Outbox(outbox)) as opened:
        echo(_WROTE.fill(count=write_rescue(opened, file, everything), file=file))


@command(
    Text(
        "在服务器上：导入抢救文件（FILE）。有内容未能导入时，退出码为 1。",
        "On the server: import a rescue FILE. Exits 1 if something had to be left out.",
    ),
    name="import",
)
@click.argument("file", type=options.INPUT)
@option(
    "--by",
    "name",
    required=True,
    metavar="ADMIN",
    about=Text("为此文件担保的管理员。", "The admin who vouches for the file."),
)
@option("--dry-run", is_flag=True, about=Text("只列出其中有谁的记录。", "Only list whose records it holds."))
@options.data
@options.database
def import_file(file: Path, name: str, dry_run: bool, data: Path, url: str | None) -> None:
    from inspect_api.base.dataclass_parts import parts
    from inspect_api.base.problems import forbidden
    from inspect_api.operations.rescue.service import import_rescue, project_of
    from inspect_api.people.accounts.service import find_user
    from inspect_api.people.projects.service import member_of
    from inspect_api.piles.wording import KINDS
    from sync.records import ADMIN

    with options.opened(data, url) as database, file.open("rb") as stream:
        with database.read() as session:
            if not (user := find_user(session, name)).admin:
                raise forbidden(ADMIN)
            admin = member_of(session, project_of(stream), user)
        rescued = import_rescue(database, admin, stream, dry_run)
    for share in rescued.contents:
        echo(_SHARE.fill(author=share["author"], count=share["count"], kind=in_words(share["kind"], KINDS)))
    if not dry_run:
        echo(_COUNTS.fill(**parts(rescued)))
    if rescued.left_out:
        raise click.ClickException(say(LINES.join([_LEFT_OUT, *rescued.left_out])))


rescue = Group(
    "rescue",
    about=Text("从无法同步的设备中抢救记录。", "Carry work from a device that cannot sync."),
    commands=[write, import_file],
)
