"""The printed records, the exports, and the key that seals them."""

from typing import Any

from flask import g, request

from bilingual.text import Text
from forms.names import by_bridge
from inspect_api.base.keys.service import fingerprint
from inspect_api.base.problems import Problem
from inspect_api.dossier.seal import Seal, server_identity, set_organisation_key
from inspect_api.exports.schemas import CsvSchema
from inspect_api.exports.service import EXPORTS
from inspect_api.exports.tables import LISTINGS
from inspect_api.office.frame.addresses import done
from inspect_api.office.frame.pages import page
from inspect_api.office.frame.rendering import render
from inspect_api.office.frame.sent_forms import attempt
from inspect_api.people.projects.service import Member
from inspect_api.piles.designs.bridges import structure_names
from inspect_api.web.access import demand_role
from inspect_api.web.downloads import send_export, send_record
from inspect_api.web.site import database
from sync.records import ADMIN

# By the export's name, and after a colon its table.
_OFFERED = {
    "ledger.xlsx": Text("桩基台账，含评定结果（Excel）", "The ledger, with verdicts (Excel)"),
    "export.xlsx": Text("桩、读数、签认（Excel）", "Piles, readings and sign-offs (Excel)"),
    "structures.xlsx": Text("各墩台评定结果（Excel）", "Grade of each structure (Excel)"),
    "export.csv:piles": Text("桩（CSV）", "Piles (CSV)"),
    "export.csv:readings": Text("读数（CSV）", "Readings (CSV)"),
    "export.csv:signoffs": Text("签认（CSV）", "Sign-offs (CSV)"),
    "export.csv:findings": Text("问题与提示（CSV）", "Findings (CSV)"),
    "structures.pdf": Text("墩台的分项工程质量检验评定表（PDF）", "Assessment form of each structure (PDF)"),
    "summary.pdf": Text("汇总表（PDF）", "Summary (PDF)"),
    "nonconformances.pdf": Text("不合格项台账（PDF）", "Nonconformance register (PDF)"),
    "labels.pdf": Text("二维码标签（PDF）", "QR labels (PDF)"),
}


def _part(bridge: str | None, structure: str = "") -> str:
    """One list chooses a bridge or a structure of it. A tab, which no name holds, parts their names."""
    return f"{bridge or ''}\t{structure}"


def chosen() -> dict[str, Any]:
    """What the address asks of an export."""
    asked = {name: value for name, value in request.args.items() if value}
    if "part" in asked:
        asked["bridge"], _, asked["structure"] = asked["part"].partition("\t")
    with attempt():
        return dict(CsvSchema().load(asked, unknown="exclude"))
    raise g.problem


@page("/p/<code>/piles/<uuid:pile_id>/record.pdf")
def record(member: Member, pile_id: object) -> Any:
    return send_record(member, str(pile_id), chosen()["lang"])


@page("/p/<code>/records", post=True)
def records(member: Member) -> Any:
    if request.method == "POST":
        demand_role(g.user, member, [ADMIN])
        with attempt():
            content = request.files["file"].read() if "file" in request.files else b""
            own = request.form.get("action") == "own"
            set_organisation_key(database(), None if own else content, request.form.get("password", ""))
            return done("records")
    with database().read() as session:
        structures = structure_names(session, member.code)
    bridges = by_bridge(structures, lambda each: each.bridge)
    return render(
        "records",
        exports=_OFFERED,
        structures=structures,
        bridges=bridges if any(bridges) else {},
        part=_part,
        fingerprint=fingerprint(server_identity(database()).certificate),
        seal=Seal(database()),
        may_change_key=member.admin,
    )


@page("/p/<code>/export")
def export(member: Member) -> Any:
    name, _, table = request.args.get("what", EXPORTS[0]).partition(":")
    if name not in EXPORTS or table not in ("", *LISTINGS):
        raise Problem("not_found")
    return send_export(member, name, **chosen() | ({"table": table} if table else {}))
