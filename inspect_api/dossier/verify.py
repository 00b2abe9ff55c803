"""Checks a dossier with nothing but the file: no server, no database and no network."""

import hashlib
import json
import lzma
import struct
import tomllib
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from marshmallow import ValidationError

from forms.checklist import FINAL, STAGES, Grade
from forms.names import PileName
from forms.standard import versions
from inspect_api.base.keys.service import fingerprint
from inspect_api.dossier import layout
from inspect_api.exports.evidence import evidence_hash
from inspect_api.piles.acceptance.batches_and_files import gather, is_cube
from inspect_api.piles.acceptance.derive import PileState, derive
from inspect_api.piles.acceptance.review import to_agree
from inspect_api.piles.acceptance.signoffs import Acceptance
from inspect_api.piles.designs.revisions import design_record, read_revision
from sync.canonical import FIRST_HASH, canonical, link, pile_id
from sync.records import ARRIVAL, DESIGN, Entry

_MANIFEST_BYTES, _LINE_BYTES = 128 * 2**20, 64 * 2**20
_BAD_ZIP = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, struct.error, EOFError, OSError, RuntimeError, ValueError)
# Anyone can sign anything, so a good signature does not make the content well formed.
_BAD_CONTENT = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError, ValidationError)


class _Fault(Exception):
    """One after which nothing more can be checked."""


@dataclass(slots=True)
class Verified:
    """`notes` are true of the project, and no fault of the dossier."""

    key: str | None = None
    project: str = ""
    written_at: str = ""
    records: int = 0
    files: int = 0
    acceptances: Counter[str] = field(default_factory=Counter)
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def verify(source: Path | IO[bytes], key: str | None = None) -> Verified:
    """`key` is the fingerprint that the signer must have."""
    found = Verified()
    try:
        with zipfile.ZipFile(source) as archive:
            manifest = _manifest(archive, found)
            if key is not None and _digits(key) != _digits(found.key or ""):
                found.faults.append(f"It is signed by another key than {key}.")
            try:
                _check(archive, manifest, found)
            except _BAD_CONTENT as error:
                raise _Fault(f"Its content is not as Pilebook writes it ({type(error).__name__}: {error}).") from None
    except _Fault as fault:
        found.faults.append(str(fault))
    except _BAD_ZIP as error:
        found.faults.append(f"It cannot be read as a ZIP file ({error}). It may be cut off or damaged.")
    return found


def _digits(key: str) -> str:
    return "".join(filter(str.isalnum, key)).upper()


def _read(archive: zipfile.ZipFile, name: str, most: int = _MANIFEST_BYTES) -> bytes:
    if name not in archive.NameToInfo:
        raise _Fault(f"{name} is missing.")
    if archive.getinfo(name).file_size > most:
        raise _Fault(f"{name} is over the limit of {most:,} bytes.")
    with archive.open(name) as member:
        return member.read(most)


def _manifest(archive: zipfile.ZipFile, found: Verified) -> dict[str, Any]:
    inner = [name for name in archive.namelist() if name.endswith(f"/{layout.MANIFEST}")]
    if inner and layout.MANIFEST not in archive.NameToInfo:
        raise _Fault(f"It was unzipped and packed again inside a folder ({inner[0]}). Check the original ZIP file.")
    text, signature = _read(archive, layout.MANIFEST), _read(archive, layout.SIGNATURE, 2**16)
    pem = _read(archive, layout.SIGNER, 2**16)
    try:
        certificate = x509.load_pem_x509_certificate(pem)
        found.key, public = fingerprint(certificate), certificate.public_key()
        if not isinstance(public, ec.EllipticCurvePublicKey):
            raise InvalidSignature
        public.verify(signature, text, ec.ECDSA(hashes.SHA256()))
    except (InvalidSignature, UnsupportedAlgorithm, ValueError, x509.InvalidVersion):
        raise _Fault(
            f"The signature does not match {layout.MANIFEST}: one of them, or {layout.SIGNER}, was changed."
        ) from None
    manifest = json.loads(text)
    if not isinstance(manifest, dict) or manifest.get("format") != layout.FORMAT:
        raise _Fault("It is in a format that this Pilebook does not know. Check it with a newer one.")
    return manifest


def _check(archive: zipfile.ZipFile, manifest: dict[str, Any], found: Verified) -> None:
    found.project, found.written_at = "{name} ({code})".format(**manifest["project"]), manifest["written_at"]
    found.files = len(manifest["files"])
    found.faults += _file_faults(archive, manifest["files"])
    piles: dict[str, list[bytes]] = {}
    shared = []
    for line, entry in _entries(archive, manifest):
        found.records += 1
        if entry["pile"]:
            piles.setdefault(entry["pile"], []).append(line)
        if entry["kind"] in (ARRIVAL, DESIGN, "batch") or is_cube(entry):
            shared.append(entry)
    designs = [entry for entry in shared if entry["kind"] == DESIGN]
    found.faults += _standard_faults(archive, designs)
    found.faults += _design_faults(manifest["project"]["code"], designs)
    held = {
        about["sha256"]
        for name, about in manifest["files"].items()
        if name.startswith(f"{layout.FILES}{about['sha256']}")
    }
    for entry in (entry for entry in shared if entry["kind"] == ARRIVAL and entry["sha256"] not in held):
        found.faults.append(f"The file of record {entry['seq']} ({entry['sha256']}) was swapped or left out.")
    common, logged = gather(shared), dict.fromkeys(entry["pile"] for entry in designs)
    found.faults += [
        f"Pile {key} is in only one of the log and the manifest." for key in logged.keys() ^ manifest["piles"].keys()
    ]
    for key in (key for key in logged if key in manifest["piles"]):
        state = derive([json.loads(line) for line in piles[key]], common)
        found.acceptances["withdrawn" if state.withdrawn else state.acceptance.value] += 1
        _compare(state, manifest, found)


def _file_faults(archive: zipfile.ZipFile, listed: dict[str, Any]) -> Iterator[str]:
    # A folder's own entry holds nothing, and a tool that packs the dossier again adds them.
    members = [each for each in archive.infolist() if not each.filename.endswith("/") or each.file_size]
    present = Counter(each.orig_filename for each in members)
    yield from (f"{name} is in it {times} times." for name, times in present.items() if times > 1)
    for name in sorted(present.keys() - listed.keys() - {layout.MANIFEST, layout.SIGNATURE, layout.SIGNER}):
        yield f"{name} was added."
    for name, about in listed.items():
        if name not in present:
            yield f"{name} was removed."
        elif archive.getinfo(name).file_size != about["size"] or _digest(archive, name) != about["sha256"]:
            yield f"{name} was changed."


def _digest(archive: zipfile.ZipFile, name: str) -> str | None:
    digest = hashlib.sha256()
    try:
        with archive.open(name) as member:
            while part := member.read(2**20):
                digest.update(part)
    except _BAD_ZIP:
        return None
    return digest.hexdigest()


def _entries(archive: zipfile.ZipFile, manifest: dict[str, Any]) -> Iterator[tuple[bytes, Entry]]:
    if layout.LOG not in manifest["files"] or layout.LOG not in archive.NameToInfo:
        raise _Fault("It has no log.")
    seq, head, end = 0, FIRST_HASH, manifest["log"]
    with archive.open(layout.LOG) as log:
        while line := log.readline(_LINE_BYTES):
            seq += 1
            try:
                entry = json.loads(line)
                stated, place = entry.pop("hash"), entry["seq"]
                head = link(head, canonical(entry))
            except _BAD_CONTENT:
                raise _Fault(f"Record {seq} of the log is damaged or cut off.") from None
            if place != seq:
                raise _Fault(f"Record {seq} of the log was removed or moved.")
            # Another spelling could show a reader one value and give the hash another.
            if head != stated or line != f"{canonical(entry | {'hash': head})}\n".encode():
                raise _Fault(f"Record {seq} of the log ({_described(entry, manifest)}) was changed.")
            yield line, entry
    if seq < end["records"]:
        raise _Fault(f"The log is cut off after record {seq} of {end['records']}.")
    if (seq, head) != (end["records"], end["hash"]):
        raise _Fault("The log does not end as the manifest says: it was added to or rewritten.")


def _described(entry: Entry, manifest: dict[str, Any]) -> str:
    pile = manifest["piles"].get(str(entry.get("pile")))
    where = f", of pile {PileName.given_in(pile)}" if pile else ""
    return f"{entry.get('kind')} {entry.get('id')}{where}"


def _standard_faults(archive: zipfile.ZipFile, designs: list[Entry]) -> Iterator[str]:
    used = sorted({(entry["design"]["standard"], entry["standard_version"]) for entry in designs})
    for key, version in used:
        if version not in versions().get(key, ()):
            raise _Fault(f"It uses version {version} of {key}, which this Pilebook lacks. Check it with a newer one.")
    for name, own in layout.data_files(used).items():
        if tomllib.loads(_read(archive, name, 2**22).decode()) != tomllib.loads(own.decode()):
            yield f"{name} is not the data that Pilebook has for that version."


def _design_faults(code: str, designs: list[Entry]) -> Iterator[str]:
    """A design's id covers its content, so limits cannot be changed under the sign-offs that name it."""
    for entry in designs:
        design = read_revision(entry).design
        pile = pile_id(code, design.structure, design.code, design.bridge)
        rebuilt = design_record(pile, entry["previous"], design, entry["standard_version"], entry["grading"])
        if rebuilt["id"] != entry["id"]:
            yield f"The design in record {entry['seq']} is not the one that its id stands for."


def _finding_faults(state: PileState, claimed: list[dict[str, Any]]) -> Iterator[str]:
    """Only fatal and grave findings are fixed by a version of the data. A later Pilebook may raise other notices."""
    given, worked = {each["key"]: each for each in claimed}, {each["key"]: each for each in layout.findings_of(state)}
    for key in sorted(given.keys() | worked.keys()):
        said, grade = (side.get(key, {}).get("grade", "absent") for side in (given, worked))
        if said != grade and {said, grade} != {"absent", Grade.NOTICE}:
            yield f"finding {key} is given as {said}, and the log makes it {grade}."
        elif said == grade and given[key]["acknowledged"] != worked[key]["acknowledged"]:
            yield f"the sign-offs do not bear out what is said of whether {key} was acknowledged."


def _untold(state: PileState, claimed: list[dict[str, Any]]) -> Iterator[str]:
    told = {each["key"] for each in claimed}
    for each in () if state.checklist.legacy else to_agree(state, FINAL):
        if each.key not in told:
            yield f"the log shows a notice that the dossier does not list. {each.message.en}"


def _compare(state: PileState, manifest: dict[str, Any], found: Verified) -> None:
    unnamed: dict[str, Any] = {"bridge": None}  # left out where there is none
    claimed, worked = unnamed | manifest["piles"][state.id], unnamed | layout.result_of(state, evidence_hash(state))
    name = f"Pile {state.design.full_name}"
    for what in (what for what in worked if what != "signoffs" and worked[what] != claimed[what]):
        found.faults.append(
            f"{name}: its {what.replace('_', ' ')} is given as {claimed[what]}, and the log gives {worked[what]}."
        )
    for key in sorted(worked["signoffs"].keys() | claimed["signoffs"].keys()):
        if (given := claimed["signoffs"].get(key, "absent")) != (standing := worked["signoffs"].get(key, "absent")):
            found.faults.append(
                f"{name}: sign-off {key} is given as “{given}”, and its evidence makes it “{standing}”."
            )
    found.faults += (f"{name}: {fault}" for fault in _finding_faults(state, claimed.get("findings", [])))
    found.notes += (f"{name}: {note}" for note in _untold(state, claimed.get("findings", [])))
    if claimed["record"] not in manifest["files"]:
        found.faults.append(f"{name}: its record was left out.")
    for stage in (STAGES[key].en for key, stage in state.stages.items() if stage.acceptance is Acceptance.STALE):
        found.notes.append(f"{name}: the evidence of “{stage}” changed after it was signed, as its record shows.")
