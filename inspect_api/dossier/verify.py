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

from bilingual.message import Explained, text_of
from bilingual.text import Text
from forms.checklist import FINAL, STAGES, Grade
from forms.names import PileName
from forms.standard import versions
from inspect_api.base.keys.service import fingerprint
from inspect_api.dossier import faults, layout
from inspect_api.dossier.faults import word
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


class _Fault(Explained):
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
    faults: list[Text] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)


def verify(source: Path | IO[bytes], key: str | None = None) -> Verified:
    """`key` is the fingerprint that the signer must have."""
    found = Verified()
    try:
        with zipfile.ZipFile(source) as archive:
            manifest = _manifest(archive, found)
            if key is not None and _digits(key) != _digits(found.key or ""):
                found.faults.append(faults.OTHER_KEY.fill(key=key))
            try:
                _check(archive, manifest, found)
            except _BAD_CONTENT as error:
                raise _Fault(faults.BAD_CONTENT.fill(kind=type(error).__name__, why=text_of(error))) from None
    except _Fault as fault:
        found.faults.append(fault.text)
    except _BAD_ZIP as error:
        found.faults.append(faults.NO_ZIP.fill(why=text_of(error)))
    return found


def _digits(key: str) -> str:
    return "".join(filter(str.isalnum, key)).upper()


def _read(archive: zipfile.ZipFile, name: str, most: int = _MANIFEST_BYTES) -> bytes:
    if name not in archive.NameToInfo:
        raise _Fault(faults.MISSING.fill(name=name))
    if archive.getinfo(name).file_size > most:
        raise _Fault(faults.TOO_LARGE.fill(name=name, most=most))
    with archive.open(name) as member:
        return member.read(most)


def _manifest(archive: zipfile.ZipFile, found: Verified) -> dict[str, Any]:
    inner = [name for name in archive.namelist() if name.endswith(f"/{layout.MANIFEST}")]
    if inner and layout.MANIFEST not in archive.NameToInfo:
        raise _Fault(faults.REPACKED.fill(name=inner[0]))
    text, signature = _read(archive, layout.MANIFEST), _read(archive, layout.SIGNATURE, 2**16)
    pem = _read(archive, layout.SIGNER, 2**16)
    try:
        certificate = x509.load_pem_x509_certificate(pem)
        found.key, public = fingerprint(certificate), certificate.public_key()
        if not isinstance(public, ec.EllipticCurvePublicKey):
            raise InvalidSignature
        public.verify(signature, text, ec.ECDSA(hashes.SHA256()))
    except (InvalidSignature, UnsupportedAlgorithm, ValueError, x509.InvalidVersion):
        raise _Fault(faults.BAD_SIGNATURE.fill(manifest=layout.MANIFEST, signer=layout.SIGNER)) from None
    manifest = json.loads(text)
    if not isinstance(manifest, dict) or manifest.get("format") != layout.FORMAT:
        raise _Fault(faults.NEWER_FORMAT)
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
        found.faults.append(faults.FILE_SWAPPED.fill(seq=entry["seq"], sha256=entry["sha256"]))
    common, logged = gather(shared), dict.fromkeys(entry["pile"] for entry in designs)
    found.faults += [faults.PILE_UNMATCHED.fill(id=key) for key in logged.keys() ^ manifest["piles"].keys()]
    for key in (key for key in logged if key in manifest["piles"]):
        state = derive([json.loads(line) for line in piles[key]], common)
        found.acceptances["withdrawn" if state.withdrawn else state.acceptance.value] += 1
        _compare(state, manifest, found)


def _file_faults(archive: zipfile.ZipFile, listed: dict[str, Any]) -> Iterator[Text]:
    # A folder's own entry holds nothing, and a tool that packs the dossier again adds them.
    members = [each for each in archive.infolist() if not each.filename.endswith("/") or each.file_size]
    present = Counter(each.orig_filename for each in members)
    yield from (faults.REPEATED.fill(name=name, times=times) for name, times in present.items() if times > 1)
    for name in sorted(present.keys() - listed.keys() - {layout.MANIFEST, layout.SIGNATURE, layout.SIGNER}):
        yield faults.ADDED.fill(name=name)
    for name, about in listed.items():
        if name not in present:
            yield faults.REMOVED.fill(name=name)
        elif archive.getinfo(name).file_size != about["size"] or _digest(archive, name) != about["sha256"]:
            yield faults.CHANGED.fill(name=name)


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
        raise _Fault(faults.NO_LOG)
    seq, head, end = 0, FIRST_HASH, manifest["log"]
    with archive.open(layout.LOG) as log:
        while line := log.readline(_LINE_BYTES):
            seq += 1
            try:
                entry = json.loads(line)
                stated, place = entry.pop("hash"), entry["seq"]
                head = link(head, canonical(entry))
            except _BAD_CONTENT:
                raise _Fault(faults.RECORD_DAMAGED.fill(seq=seq)) from None
            if place != seq:
                raise _Fault(faults.RECORD_REMOVED.fill(seq=seq))
            # Another spelling could show a reader one value and give the hash another.
            if head != stated or line != f"{canonical(entry | {'hash': head})}\n".encode():
                raise _Fault(faults.RECORD_CHANGED.fill(seq=seq, record=_described(entry, manifest)))
            yield line, entry
    if seq < end["records"]:
        raise _Fault(faults.LOG_CUT_OFF.fill(seq=seq, records=end["records"]))
    if (seq, head) != (end["records"], end["hash"]):
        raise _Fault(faults.OTHER_END)


def _described(entry: Entry, manifest: dict[str, Any]) -> Text:
    kind, key = word(entry.get("kind")), entry.get("id")
    if pile := manifest["piles"].get(str(entry.get("pile"))):
        return faults.RECORD_OF_PILE.fill(kind=kind, id=key, pile=PileName.given_in(pile))
    return faults.RECORD.fill(kind=kind, id=key)


def _standard_faults(archive: zipfile.ZipFile, designs: list[Entry]) -> Iterator[Text]:
    used = sorted({(entry["design"]["standard"], entry["standard_version"]) for entry in designs})
    for key, version in used:
        if version not in versions().get(key, ()):
            raise _Fault(faults.NEWER_STANDARD.fill(version=version, key=key))
    for name, own in layout.data_files(used).items():
        if tomllib.loads(_read(archive, name, 2**22).decode()) != tomllib.loads(own.decode()):
            yield faults.OTHER_STANDARD.fill(name=name)


def _design_faults(code: str, designs: list[Entry]) -> Iterator[Text]:
    """A design's id covers its content, so limits cannot be changed under the sign-offs that name it."""
    for entry in designs:
        design = read_revision(entry).design
        pile = pile_id(code, design.structure, design.code, design.bridge)
        rebuilt = design_record(pile, entry["previous"], design, entry["standard_version"], entry["grading"])
        if rebuilt["id"] != entry["id"]:
            yield faults.OTHER_DESIGN.fill(seq=entry["seq"])


def _finding_faults(state: PileState, claimed: list[dict[str, Any]]) -> Iterator[Text]:
    """Only fatal and grave findings are fixed by a version of the data. A later Pilebook may raise other notices."""
    given, worked = {each["key"]: each for each in claimed}, {each["key"]: each for each in layout.findings_of(state)}
    for key in sorted(given.keys() | worked.keys()):
        said, grade = (side.get(key, {}).get("grade", "absent") for side in (given, worked))
        if said != grade and {said, grade} != {"absent", Grade.NOTICE}:
            yield faults.OTHER_GRADE.fill(key=key, given=word(said), worked=word(grade))
        elif said == grade and given[key]["acknowledged"] != worked[key]["acknowledged"]:
            yield faults.OTHER_ACKNOWLEDGEMENT.fill(key=key)


def _untold(state: PileState, claimed: list[dict[str, Any]]) -> Iterator[Text]:
    told = {each["key"] for each in claimed}
    for each in () if state.checklist.legacy else to_agree(state, FINAL):
        if each.key not in told:
            yield faults.UNTOLD_NOTICE.fill(notice=each.message)


def _pile_faults(state: PileState, manifest: dict[str, Any]) -> Iterator[Text]:
    unnamed: dict[str, Any] = {"bridge": None}  # left out where there is none
    claimed, worked = unnamed | manifest["piles"][state.id], unnamed | layout.result_of(state, evidence_hash(state))
    for what in (what for what in worked if what != "signoffs" and worked[what] != claimed[what]):
        yield faults.OTHER_RESULT.fill(what=faults.RESULTS[what], given=word(claimed[what]), worked=word(worked[what]))
    for key in sorted(worked["signoffs"].keys() | claimed["signoffs"].keys()):
        given, standing = (side["signoffs"].get(key, "absent") for side in (claimed, worked))
        if given != standing:
            yield faults.OTHER_STANDING.fill(id=key, given=word(given), worked=word(standing))
    yield from _finding_faults(state, claimed.get("findings", []))
    if claimed["record"] not in manifest["files"]:
        yield faults.NO_RECORD


def _pile_notes(state: PileState, manifest: dict[str, Any]) -> Iterator[Text]:
    yield from _untold(state, manifest["piles"][state.id].get("findings", []))
    for key, stage in state.stages.items():
        if stage.acceptance is Acceptance.STALE:
            yield faults.STALE_STAGE.fill(stage=STAGES[key])


def _compare(state: PileState, manifest: dict[str, Any], found: Verified) -> None:
    name = state.design.full_name
    found.faults += (faults.OF_PILE.fill(name=name, said=fault) for fault in _pile_faults(state, manifest))
    found.notes += (faults.OF_PILE.fill(name=name, said=note) for note in _pile_notes(state, manifest))
