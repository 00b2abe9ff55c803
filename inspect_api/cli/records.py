import os
import re
from pathlib import Path
from typing import TYPE_CHECKING

import click

from bilingual.message import text_of
from bilingual.text import AND, COMMA, SENTENCES, Text
from inspect_api.cli import options
from inspect_api.cli.declaring import command, option
from inspect_api.cli.language import asked, echo, say

if TYPE_CHECKING:
    from inspect_api.exports.service import Scope

_FORMS = ("summary", "structures", "nonconformances", "labels")

_NOT_BOTH = Text("--{one} 和 --{other} 只能选其一。", "Choose --{one} or --{other}, not both.")
_NEEDS_WORKBOOK = Text("使用 --{flag} 时，文件名须以 .xlsx 结尾。", "--{flag} needs a FILE that ends in .xlsx.")
_SEVERAL_BRIDGES = Text(
    "多座桥都有这根桩：{bridges}。请用 --bridge 指明。",
    "Several bridges have that pile: {bridges}. Choose with --bridge.",
)
_OTHER_SUFFIX = Text("文件名须以 .zip、.xlsx、.csv 或 .pdf 结尾。", "FILE must end in .zip, .xlsx, .csv or .pdf.")
_WHOLE_PROJECT = Text(
    "日志是一条完整的链，所以档案须包含整个项目。请去掉 {flag}。",
    "A dossier holds the whole project, since its log is one chain. Leave out {flag}.",
)
_NEEDS_STRUCTURE = Text(
    "--pile 须与 --structure 同用，且文件名须以 .pdf 结尾。", "--pile needs --structure, and a FILE that ends in .pdf."
)
_NEEDS_ADDRESS = Text(
    "导出标签须给出 --address，即平板访问服务器所用的地址。",
    "Labels need --address: the server's, as tablets reach it.",
)

_SIGNED_BY = Text("签名密钥的指纹：{key}", "Signed by the key {key}")
_WRITTEN = Text("{project}，生成于 {when}", "{project}, written {when}")
_CHECKED = Text(
    "已核验 {files} 个文件、{records} 条记录。重新评定的桩：{piles}。",
    "{files} files and {records} records checked. Piles scored again: {piles}.",
)
_PILES, _NO_PILES = Text("{standing} {count} 根", "{count} {standing}"), Text("无", "none")
_FAULT = Text("不符：{fault}", "FAULT: {fault}")
_INTACT = Text("档案完好。", "The dossier is intact.")
_ANY_KEY = Text(
    "任何人都能生成密钥：请与监理单位提供的指纹核对，或给出 --key。",
    "Anyone can make a key: compare this one with the supervisor's, or give --key.",
)
_NO_KEY = Text("它既不是 SHA-256 指纹，也不是 PEM 证书。", "It is neither a SHA-256 fingerprint nor a PEM certificate.")

_PASSWORD = Text("该文件的密码", "Its password")
_SIGNING_KEY = Text("档案签名密钥的指纹：{key}", "Dossiers are signed by the key {key}")
_SEALED_AS = Text("其中 PDF 的签章人：{subject}", "Their PDFs are sealed as {subject}")


@command(
    Text(
        "把项目（PROJECT）的档案（.zip）、工作簿（.xlsx）、数据表（.csv）或打印表格（.pdf）导出到文件（FILE）。\n\n"
        "不论系统语言为何，导出的内容均为中文，除非给出 --lang en。",
        "Write a PROJECT's dossier (.zip), workbook (.xlsx), table (.csv) or printed form (.pdf) to FILE.\n\n"
        "What it writes is in Chinese, whatever the system's language, unless --lang en is given.",
    )
)
@click.argument("project")
@click.argument("file", type=options.OUTPUT)
@options.data
@options.database
@option(
    "--form",
    type=click.Choice(_FORMS),
    default="summary",
    show_default=True,
    about=Text("PDF 的内容：汇总表、墩台评定表、不合格项台账或桩位标签。", "What a PDF holds."),
)
@option(
    "--bridge",
    about=Text("只导出这座桥的桩。'' 表示未写桥名的桩。", "Only this bridge's piles. '' is those that name none."),
)
@option("--structure", about=Text("只导出这个墩台的桩。", "Only this structure's piles."))
@option(
    "--pile",
    about=Text("与 --structure 同用：导出该桩的验收记录（PDF）。", "With --structure: that pile's record, as a PDF."),
)
@option(
    "--table",
    type=options.ChoiceFrom("inspect_api.exports.tables:LISTINGS"),
    default="readings",
    show_default=True,
    about=Text("CSV 文件的内容。", "What a CSV file holds."),
)
@option(
    "--ledger",
    is_flag=True,
    about=Text(
        "工作簿的内容为桩基台账：每根桩一行，附评定结果。",
        "A workbook holds the ledger: a row for each pile, with its verdict.",
    ),
)
@option(
    "--structures",
    is_flag=True,
    about=Text(
        "工作簿的内容为每个墩台一行，附质量等级。", "A workbook holds a row for each structure, with its grade."
    ),
)
@option("--address", metavar="URL", about=Text("服务器的地址，用于桩位标签。", "The server's address, for the labels."))
def export(
    project: str,
    file: Path,
    data: Path,
    url: str | None,
    form: str,
    bridge: str | None,
    structure: str | None,
    pile: str | None,
    table: str,
    ledger: bool,
    structures: bool,
    address: str | None,
) -> None:
    from rich.progress import Progress

    from inspect_api.base.problems import Problem
    from inspect_api.dossier.write import write_dossier
    from inspect_api.exports.paper import Pen
    from inspect_api.exports.service import Scope, record_pdf, write_export
    from inspect_api.people.projects.models import Project
    from inspect_api.piles.summaries.service import try_catching_up
    from sync.files import drafted

    suffix, lang = file.suffix.lower(), asked() or "zh"  # records are filed in Chinese, whoever prints them
    table_name = _table_name(suffix, ledger=ledger, structures=structures)
    _check_choices(suffix, bridge, structure, pile, needs_address=form == "labels" and not address)
    shown = options.console(stderr=True)
    bar = Progress(console=shown, transient=True, disable=not shown.is_terminal)
    with options.opened(data, url) as database, drafted(file) as draft, draft.open("wb") as out, bar:
        task = bar.add_task(say(Text("正在导出", "Writing")))
        if suffix == ".zip":
            for step in write_dossier(database, project, lang):
                out.write(step.part)
                bar.update(task, completed=step.done, total=step.total)
        else:
            try_catching_up(database, project)
            with database.snapshot() as session:
                if (found := session.get(Project, project)) is None:
                    raise Problem("project_not_found")
                scope = Scope(session, Pen(found, lang), structure, lambda: bar.advance(task), bridge)
                bar.update(task, total=len(scope.piles()))
                if structure and pile:
                    out.write(record_pdf(session, scope.pen, _pile_in(scope, pile))[1])
                else:
                    name = f"{form if suffix == '.pdf' else table_name}{suffix}"
                    write_export(scope, name, out, table, (address or "").rstrip("/"))
    echo(Text("已写出 {file}", "Wrote {file}").fill(file=file))


def _table_name(suffix: str, **flags: bool) -> str:
    chosen = [name for name, given in flags.items() if given]
    if chosen[1:]:
        raise click.UsageError(say(_NOT_BOTH.fill(one=chosen[0], other=chosen[1])))
    if chosen and suffix != ".xlsx":
        raise click.UsageError(say(_NEEDS_WORKBOOK.fill(flag=chosen[0])))
    return chosen[0] if chosen else "export"


def _pile_in(scope: "Scope", code: str) -> str:
    """Without --bridge, it is the pile that names none, or else the only one of that structure and code."""
    from inspect_api.base.problems import Problem

    found = {pile.bridge: pile.id for pile in scope.piles() if pile.code == code}
    if not found:
        raise Problem("pile_not_found")
    if len(found) > 1 and None not in found:
        raise click.UsageError(say(_SEVERAL_BRIDGES.fill(bridges=AND.join(map(text_of, found)))))
    return found.get(None) or found.popitem()[1]


def _check_choices(
    suffix: str, bridge: str | None, structure: str | None, pile: str | None, needs_address: bool
) -> None:
    if suffix not in (".zip", ".xlsx", ".csv", ".pdf"):
        raise click.UsageError(say(_OTHER_SUFFIX))
    if suffix == ".zip" and (structure or bridge is not None):
        flag = "--structure" if structure else "--bridge"
        raise click.UsageError(say(_WHOLE_PROJECT.fill(flag=flag)))
    if pile and not (structure and suffix == ".pdf"):
        raise click.UsageError(say(_NEEDS_STRUCTURE))
    if needs_address:
        raise click.UsageError(say(_NEEDS_ADDRESS))


@command(
    Text(
        "核验档案（DOSSIER）的签名、文件、日志和签认，并重新评定每根桩。无须服务器。",
        "Check a DOSSIER's signature, files, log and sign-offs, and score every pile again. Needs no server.",
    )
)
@click.argument("dossier", type=options.INPUT)
@option(
    "--key",
    metavar="FINGERPRINT",
    about=Text(
        "须由此指纹的密钥签名，否则不通过。也可给出证书的 PEM 文件。",
        "Fail unless this key signed it. A certificate's PEM file will do.",
    ),
)
def verify(dossier: Path, key: str | None) -> None:
    from inspect_api.dossier import verify as checker
    from inspect_api.dossier.faults import word

    found = checker.verify(dossier, None if key is None else _fingerprint(key))
    lines = [_SIGNED_BY.fill(key=found.key)] if found.key else []
    if found.acceptances or not found.faults:
        piles = [_PILES.fill(count=count, standing=word(key)) for key, count in found.acceptances.most_common()]
        lines += [
            _WRITTEN.fill(project=found.project, when=found.written_at),
            _CHECKED.fill(files=found.files, records=found.records, piles=COMMA.join(piles or [_NO_PILES])),
        ]
    for line in (*lines, *found.notes, *(_FAULT.fill(fault=fault) for fault in found.faults)):
        # A name in a dossier must not be able to redraw the terminal.
        click.echo("".join(char if char.isprintable() else ascii(char)[1:-1] for char in say(line)))
    if found.faults:
        raise click.ClickException(say(Text("档案未通过核验。", "The dossier is not intact.")))
    echo(SENTENCES.join([_INTACT, _ANY_KEY]) if key is None else _INTACT)


def _fingerprint(key: str) -> str:
    from cryptography import x509

    from inspect_api.base.keys.service import fingerprint

    if re.fullmatch(r"([0-9A-Fa-f]{2}[: ]?){32}", key):
        return key
    try:
        return fingerprint(x509.load_pem_x509_certificate(Path(key).read_bytes()))
    except (OSError, ValueError):
        raise click.BadParameter(say(_NO_KEY), param_hint="--key") from None


@command(
    Text(
        "显示档案签名密钥的指纹，并选择为其中 PDF 签章的密钥。\n\n"
        "PKCS#12 文件的密码取自环境变量 PILEBOOK_SEAL_PASSWORD，没有则询问。",
        "Show the fingerprint of the key that signs dossiers, and choose the key that seals their PDFs.\n\n"
        "A PKCS#12 file's password is asked for, or taken from PILEBOOK_SEAL_PASSWORD.",
    )
)
@options.data
@options.database
@option(
    "--pkcs12",
    type=options.INPUT,
    about=Text("今后用本单位的证书为 PDF 签章。", "Seal PDFs with the organisation's own key from now on."),
)
@option("--own", is_flag=True, about=Text("改回用服务器的密钥为 PDF 签章。", "Seal PDFs with the server's key again."))
def seal(data: Path, url: str | None, pkcs12: Path | None, own: bool) -> None:
    from inspect_api.base.keys.service import fingerprint
    from inspect_api.dossier.seal import Seal, server_identity, set_organisation_key

    with options.opened(data, url) as database:
        if pkcs12:
            password = os.environ.get("PILEBOOK_SEAL_PASSWORD")
            if password is None:
                password = click.prompt(say(_PASSWORD), hide_input=True, default="", show_default=False)
            set_organisation_key(database, pkcs12.read_bytes(), password)
        elif own:
            set_organisation_key(database, None)
        echo(_SIGNING_KEY.fill(key=fingerprint(server_identity(database).certificate)))
        echo(_SEALED_AS.fill(subject=Seal(database).certificate.subject.rfc4514_string()))
