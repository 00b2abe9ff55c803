import io
import json
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import pytest
from asn1crypto import x509 as asn1
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import validate_pdf_signature
from pyhanko_certvalidator import ValidationContext
from sqlalchemy import update

from inspect_api.base.keys.service import fingerprint, usage
from inspect_api.base.problems import Problem
from inspect_api.dossier.seal import server_identity, set_organisation_key
from inspect_api.dossier.turns import in_turn
from inspect_api.dossier.verify import verify
from inspect_api.log.entries import LOG
from tests.support import cases, process
from tests.support.dossiers import download, forged, packed, unpacked
from tests.support.photos import photo
from tests.support.printed import attach, pages_of
from tests.support.site import P, Site, error

RECORD, OTHER = "records/001_3#墩/01_3-1.pdf", "records/001_3#墩/02_3-2.pdf"


@pytest.fixture(scope="module")
def dossier(tmp_path_factory):
    """Its files by name: one accepted pile with a photo, and one that fails."""
    with Site(tmp_path_factory.mktemp("dossier")) as site:
        pile, _ = site.measured_pile(code="3-1")
        attach(site, pile, name="<b>.jpg")
        site.sign(pile)
        site.measured_pile(code="3-2", changes={"bulb_diameter/1": "2111"})
        return unpacked(download(site))


def named(files, start):
    return next(name for name in files if name.startswith(start))


def lines(files, change):
    return files | {"log.jsonl": b"".join(change(files["log.jsonl"].splitlines(keepends=True)))}


def swapped(files, name, old, new):
    assert old in files[name]
    return files | {name: files[name].replace(old, new, 1)}


def test_a_dossier_is_whole_and_verifies(dossier):
    found = verify(packed(dossier | {"records/": b""}))
    assert (found.faults, found.acceptances) == ([], {"accepted": 1, "open": 1})
    assert dossier[named(dossier, "attachments/")] == photo()
    assert {"standards/jtt855-2013.v2.toml", "standards/tables/jtg-f80.v2.toml", "summary.pdf"} <= dossier.keys()
    assert "3#墩 3-1: &lt;b&gt;.jpg" in dossier["index.html"].decode()
    assert "records/001_3%23%E5%A2%A9/00_structure.pdf" in dossier["index.html"].decode()
    claimed = next(iter(json.loads(dossier["manifest.json"])["piles"].values()))
    assert claimed["evidence_hash"] in pages_of(dossier[RECORD])[0]


def test_the_index_says_that_a_pile_was_withdrawn_or_conceded(sqlite_site):
    failed, _ = sqlite_site.measured_pile(code="3-9", changes={"hole_depth/1": "42.4"})
    sqlite_site.sign(failed, "final", "concession", comment="x", reference="y")
    pile, _ = sqlite_site.measured_pile()
    sqlite_site.store("engineer", cases.record("withdrawal", pile, comment="坍孔"))
    files = unpacked(download(sqlite_site))
    assert "坍孔" in "".join(pages_of(files[named(files, "records/001_3#墩/02")]))
    index = files["index.html"].decode()
    assert (index.count("已作废 withdrawn"), index.count("让步接收 accepted by concession")) == (1, 1)


def without(files, name):
    return {key: content for key, content in files.items() if key != name}


CHANGES = {
    "packed again inside a folder": lambda files: {f"dossier/{name}": content for name, content in files.items()},
    "of pile 3#墩 3-2) was changed": lambda files: swapped(files, "log.jsonl", b'"2111"', b'"2211"'),
    "Record 5 of the log was removed": lambda files: lines(files, lambda log: log[:4] + log[5:]),
    "The log is cut off after": lambda files: lines(files, lambda log: log[:-1]),
    "damaged or cut off": lambda files: files | {"log.jsonl": files["log.jsonl"][:-40]},
    ".jpg was changed": lambda files: files | {named(files, "attachments/"): photo(seed=1)},
    "02_3-2.pdf was changed": lambda files: files | {OTHER: files[RECORD]},
    "01_3-1.pdf was removed": lambda files: without(files, RECORD),
    "extra.pdf was added": lambda files: files | {"extra.pdf": b"%PDF"},
    "summary.pdf is in it 2 times": lambda files: [("summary.pdf", b"%PDF"), *files.items()],
    "signature does not match": lambda files: swapped(files, "manifest.json", b'"fail"', b'"pass"'),
    "manifest.sig is missing": lambda files: without(files, "manifest.sig"),
    "its verdict is given as pass, and the log gives fail": lambda f: forged(
        swapped(f, "manifest.json", b'"fail"', b'"pass"')
    ),
    "its evidence makes it “stale”": lambda files: forged(lines(files, lambda log: log[:4] + log[5:])),
    "was swapped or left out": lambda files: forged(files | {named(files, "attachments/"): photo(seed=1)}),
    "not the one that its id stands for": lambda files: forged(swapped(files, "log.jsonl", b'"2200"', b'"2100"')),
    "not the data that Pilebook has": lambda f: forged(
        swapped(f, named(f, "standards/jtt"), b"weight = 2", b"weight = 1")
    ),
    "not as Pilebook writes it": lambda files: forged(swapped(files, "log.jsonl", b'"2111"', b"[]")),
    "format that this Pilebook does not know": lambda f: forged(
        swapped(f, "manifest.json", b'"format": 1', b'"format": 9')
    ),
}


@pytest.mark.parametrize("fault", CHANGES)
def test_verify_names_what_was_changed(dossier, fault):
    assert fault in "\n".join(each.en for each in verify(packed(CHANGES[fault](dossier))).faults)


def test_the_command_exits_0_only_if_it_is_intact_and_the_key_is_the_known_one(dossier, tmp_path):
    path, pem = tmp_path / "dossier.zip", tmp_path / "known.pem"
    pem.write_bytes(dossier["signer.pem"])
    key = fingerprint(x509.load_pem_x509_certificate(dossier["signer.pem"]))
    path.write_bytes(packed(dossier).getvalue())
    assert key in process.pilebook("verify", path, "--key", pem).stdout
    path.write_bytes(packed(forged(dossier)).getvalue())
    assert verify(path).faults == []
    assert "signed by another key" in process.invoke("verify", path, "--key", key.lower(), expect=1).stdout
    assert "cannot be read as a ZIP" in verify(io.BytesIO(path.read_bytes()[:-30])).faults[0].en


def seal_of(pdf, certificate):
    trusted = ValidationContext(
        trust_roots=[asn1.Certificate.load(certificate.public_bytes(serialization.Encoding.DER))]
    )
    (signature,) = PdfFileReader(io.BytesIO(pdf)).embedded_signatures
    with ThreadPoolExecutor() as pool:  # a browser test may have left an event loop running in this thread
        status = pool.submit(validate_pdf_signature, signature, trusted).result()
    return signature.sig_object["/SubFilter"], status.bottom_line, status.coverage.name


SOUND = ("/ETSI.CAdES.detached", True, "ENTIRE_FILE")


def test_every_pdf_is_sealed(dossier):
    certificate = x509.load_pem_x509_certificate(dossier["signer.pem"])
    assert [seal_of(pdf, certificate) for name, pdf in dossier.items() if name.endswith(".pdf")] == [SOUND] * 5


def organisation(days):
    key, name, start = (
        rsa.generate_private_key(65537, 2048),
        x509.Name.from_rfc4514_string("CN=Made up"),
        datetime.now(UTC) - timedelta(9),
    )
    builder = (
        x509.CertificateBuilder(name, name, key.public_key(), 1)
        .not_valid_before(start)
        .not_valid_after(start + timedelta(days))
    )
    certificate = builder.add_extension(usage("digital_signature", "content_commitment"), True).sign(
        key, hashes.SHA256()
    )
    locked = serialization.BestAvailableEncryption(b"secret")
    return certificate, pkcs12.serialize_key_and_certificates(b"seal", key, certificate, None, locked)


def test_an_organisations_key_seals_and_both_keys_are_in_backups(site):
    certificate, content = organisation(days=30)
    for why, (bad, password) in {
        "password is wrong": (content, "x"),
        "valid only": (organisation(1)[1], "secret"),
    }.items():
        with pytest.raises(Problem, match=why):
            set_organisation_key(site.database, bad, password)
    set_organisation_key(site.database, content, "secret")
    key, backup = fingerprint(server_identity(site.database).certificate), site.backup()
    with Site(site.data.parent / "other") as other:
        other.restore(backup)
        other.tokens = site.tokens
        content = download(other)
    assert verify(io.BytesIO(content), key).faults == []
    assert seal_of(unpacked(content)["summary.pdf"], certificate) == SOUND


def test_a_sync_goes_on_during_an_export_which_stays_of_one_moment(site):
    pile, _ = site.measured_pile()
    site.sign(pile)
    first, second = (in_turn(site.database, "bridge", "zh") for _ in range(2))
    parts = [next(first).part, next(first).part]
    next(second)
    site.store("inspector", cases.reading(pile, "sediment/2", "41"))
    assert error(site.call("viewer", "GET", f"{P}/dossier.zip")) == (503, "export_busy")
    second.close()
    steps = list(first)
    found = verify(io.BytesIO(b"".join([*parts, *(step.part for step in steps)])))
    assert (found.faults, found.acceptances, steps[-1].done, steps[-1].total) == ([], {"accepted": 1}, 1, 1)
    assert site.acceptance(pile) == "stale"


def test_a_log_that_was_changed_in_the_database_is_never_signed(sqlite_site):
    sqlite_site.measured_pile()
    with sqlite_site.database.write() as session:
        session.connection().execute(update(LOG).where(LOG.c.seq == 3).values(entry=LOG.c.entry + " "))
    with pytest.raises(Problem, match="record 3"):
        list(in_turn(sqlite_site.database, "bridge", "zh"))
