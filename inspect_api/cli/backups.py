from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from bilingual.text import Text
from inspect_api.cli import options
from inspect_api.cli.declaring import command, option
from inspect_api.cli.language import echo, say

if TYPE_CHECKING:
    from inspect_api.operations.audit import Audit

_UNSOUND = Text(
    "有日志与写入时不符。请保留这份数据，并与较早的备份比对。",
    "A log is not as it was written. Keep this copy, and compare it with older backups.",
)
_KEPT = Text("原有数据保留在 {file}", "What was there before is kept in {file}")
_SET_ASIDE = Text(
    "损坏的数据库已移到 {folder}。如果服务器正在运行，请重启。",
    "The damaged database was moved to {folder}. If the server is running, restart it.",
)
_RESTORED = Text(
    "已恢复。备份之后添加的人员和桩须重新添加，备份之后吊销的令牌须重新吊销。各设备下次同步时会补发缺少的记录。",
    "Restored. Add again any people and piles that are newer than the backup, and revoke again any tokens "
    "revoked since. Devices send what is missing when they next sync.",
)


def _report(audits: Sequence["Audit"]) -> None:
    for each in audits:
        echo(each.text)
    if any(each.fault for each in audits):
        raise click.ClickException(say(_UNSOUND))


@command(
    Text(
        "把全部数据备份到一个文件（FILE），并核验备份。服务器无须停止。",
        "Copy everything to one FILE, and check the copy. The server may be running.",
    )
)
@click.argument("file", type=options.OUTPUT)
@options.data
@options.database
def backup(file: Path, data: Path, url: str | None) -> None:
    from inspect_api.operations.backups.file import write_backup

    with options.opened(data, url, migrated=False) as database:
        audits = write_backup(database, file)
    echo(Text("已写出 {file}，并已回读核验。", "Wrote {file} and read it back.").fill(file=file))
    _report(audits)


@command(
    Text(
        "核验备份文件（FILE）并用它恢复。两种数据库均可，被替换的数据会另行保留。",
        "Check a backup FILE and put it in place, on either database. What it replaces is kept.",
    )
)
@click.argument("file", type=options.INPUT)
@options.data
@options.database
@option(
    "--force",
    is_flag=True,
    about=Text("即使备份中有日志未通过核验，也照样恢复。", "Restore even if a log in the backup fails its check."),
)
def restore(file: Path, data: Path, url: str | None, force: bool) -> None:
    from inspect_api.folder import DataFolder
    from inspect_api.folder.restore import restore as put_in_place

    restored = put_in_place(file, DataFolder(data), url, force)
    for each in restored.audits:
        echo(each.text)
    if restored.kept:
        echo(_KEPT.fill(file=restored.kept))
    if restored.set_aside:
        echo(_SET_ASIDE.fill(folder=restored.set_aside))
    echo(_RESTORED)


@command(
    Text(
        "核验各项目日志的哈希链，指出第一条被改动或删除的记录。",
        "Walk each project's hash chain, and name the first record that was changed or removed.",
    )
)
@options.data
@options.database
def check(data: Path, url: str | None) -> None:
    from inspect_api.operations.audit import audit

    with options.opened(data, url) as database, database.snapshot() as session:
        audits = audit(session)
    if not audits:
        echo(Text("还没有项目。", "There are no projects."))
    _report(audits)
