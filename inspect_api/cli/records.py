import os
import re
from pathlib import Path
from typing import TYPE_CHECKING

import click

from inspect_api.cli import options

if TYPE_CHECKING:
    from inspect_api.exports.service import Scope

_FORMS = ("summary", "structures", "nonconformances", "labels")


@click.command()
@click.argument("project")
@click.argument("file", type=options.OUTPUT)
@options.data
@options.database
@click.option("--form", type=click.Choice(_FORMS), default="summary", show_default=True, help="What a PDF holds.")
@click.option("--bridge", help="Only this bridge's piles. '' is those that name none.")
@click.option("--structure", help="Only this structure's piles.")
@click.option("--pile", help="With --structure: that pile's record, as a PDF.")
@click.option(
    "--table",
    type=options.ChoiceFrom("inspect_api.exports.tables:LISTINGS"),
    default="readings",
    show_default=True,
    help="What a CSV file holds.",
)
@click.option("--ledger", is_flag=True, help="A workbook holds the ledger: a row for each pile, with its verdict.")
@click.option("--structures", is_flag=True, help="A workbook holds a row for each structure, with its grade.")
@click.option("--address", metavar="URL", help="The server's address, for the labels.")
@click.option("--lang", type=click.Choice(["zh", "en"]), default="zh", show_default=True)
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
    lang: str,
) -> None:
    """Write a PROJECT's dossier (.zip), workbook (.xlsx), table (.csv) or printed form (.pdf) to FILE."""
    from rich.progress import Progress

    from inspect_api.base.problems import Problem
    from inspect_api.dossier.write import write_dossier
    from inspect_api.exports.paper import Pen
    from inspect_api.exports.service import Scope, record_pdf, write_export
    from inspect_api.people.projects.models import Project
    from inspect_api.piles.summaries.service import try_catching_up
    from sync.files import drafted

    suffix = file.suffix.lower()
    table_name = _table_name(suffix, ledger=ledger, structures=structures)
    _check_choices(suffix, bridge, structure, pile, needs_address=form == "labels" and not address)
    shown = options.console(stderr=True)
    bar = Progress(console=shown, transient=True, disable=not shown.is_terminal)
    with options.opened(data, url) as database, drafted(file) as draft, draft.open("wb") as out, bar:
        task = bar.add_task("Writing")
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
    click.echo(f"Wrote {file}")


def _table_name(suffix: str, **flags: bool) -> str:
    chosen = [name for name, given in flags.items() if given]
    if chosen[1:]:
        raise click.UsageError(f"Choose --{chosen[0]} or --{chosen[1]}, not both.")
    if chosen and suffix != ".xlsx":
        raise click.UsageError(f"--{chosen[0]} needs a FILE that ends in .xlsx.")
    return chosen[0] if chosen else "export"


def _pile_in(scope: "Scope", code: str) -> str:
    """Without --bridge, it is the pile that names none, or else the only one of that structure and code."""
    from inspect_api.base.problems import Problem

    found = {pile.bridge: pile.id for pile in scope.piles() if pile.code == code}
    if not found:
        raise Problem("pile_not_found")
    if len(found) > 1 and None not in found:
        raise click.UsageError(f"Several bridges have that pile: {', '.join(map(str, found))}. Choose with --bridge.")
    return found.get(None) or found.popitem()[1]


def _check_choices(
    suffix: str, bridge: str | None, structure: str | None, pile: str | None, needs_address: bool
) -> None:
    if suffix not in (".zip", ".xlsx", ".csv", ".pdf"):
        raise click.UsageError("FILE must end in .zip, .xlsx, .csv or .pdf.")
    if suffix == ".zip" and (structure or bridge is not None):
        flag = "--structure" if structure else "--bridge"
        raise click.UsageError(f"A dossier holds the whole project, since its log is one chain. Leave out {flag}.")
    if pile and not (structure and suffix == ".pdf"):
        raise click.UsageError("--pile needs --structure, and a FILE that ends in .pdf.")
    if needs_address:
        raise click.UsageError("Labels need --address: the server's, as tablets reach it.")


@click.command()
@click.argument("dossier", type=options.INPUT)
@click.option("--key", metavar="FINGERPRINT", help="Fail unless this key signed it. A certificate's PEM file will do.")
def verify(dossier: Path, key: str | None) -> None:
    """Check a DOSSIER's signature, files, log and sign-offs, and score every pile again. Needs no server."""
    from inspect_api.dossier import verify as checker

    found = checker.verify(dossier, None if key is None else _fingerprint(key))
    lines = [f"Signed by the key {found.key}"] if found.key else []
    if found.acceptances or not found.faults:
        piles = ", ".join(f"{count} {name}" for name, count in found.acceptances.most_common()) or "none"
        lines += [
            f"{found.project}, written {found.written_at}",
            f"{found.files} files and {found.records} records checked. Piles scored again: {piles}.",
        ]
    for line in (*lines, *found.notes, *(f"FAULT: {fault}" for fault in found.faults)):
        # A name in a dossier must not be able to redraw the terminal.
        click.echo("".join(char if char.isprintable() else ascii(char)[1:-1] for char in line))
    if found.faults:
        raise click.ClickException("The dossier is not intact.")
    click.echo(
        "The dossier is intact."
        + " Anyone can make a key: compare this one with the supervisor's, or give --key." * (key is None)
    )


def _fingerprint(key: str) -> str:
    from cryptography import x509

    from inspect_api.base.keys.service import fingerprint

    if re.fullmatch(r"([0-9A-Fa-f]{2}[: ]?){32}", key):
        return key
    try:
        return fingerprint(x509.load_pem_x509_certificate(Path(key).read_bytes()))
    except (OSError, ValueError):
        raise click.BadParameter(
            "It is neither a SHA-256 fingerprint nor a PEM certificate.", param_hint="--key"
        ) from None


@click.command()
@options.data
@options.database
@click.option("--pkcs12", type=options.INPUT, help="Seal PDFs with the organisation's own key from now on.")
@click.option("--own", is_flag=True, help="Seal PDFs with the server's key again.")
def seal(data: Path, url: str | None, pkcs12: Path | None, own: bool) -> None:
    """Show the fingerprint of the key that signs dossiers, and choose the key that seals their PDFs.

    A PKCS#12 file's password is asked for, or taken from PILEBOOK_SEAL_PASSWORD.
    """
    from inspect_api.base.keys.service import fingerprint
    from inspect_api.dossier.seal import Seal, server_identity, set_organisation_key

    with options.opened(data, url) as database:
        if pkcs12:
            password = os.environ.get("PILEBOOK_SEAL_PASSWORD")
            if password is None:
                password = click.prompt("Its password", hide_input=True, default="", show_default=False)
            set_organisation_key(database, pkcs12.read_bytes(), password)
        elif own:
            set_organisation_key(database, None)
        click.echo(f"Dossiers are signed by the key {fingerprint(server_identity(database).certificate)}")
        click.echo(f"Their PDFs are sealed as {Seal(database).certificate.subject.rfc4514_string()}")
