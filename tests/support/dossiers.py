"""Dossiers fetched, taken apart and forged."""

import io
import json
import warnings
import zipfile

from inspect_api.base.keys.service import PEM, certify
from inspect_api.dossier.archive import Archive
from inspect_api.dossier.seal import sign
from sync.canonical import FIRST_HASH, canonical, link
from tests.support.site import P


def download(site):
    reply = site.call("viewer", "GET", f"{P}/dossier.zip")
    assert reply.ok, reply.text
    return reply.content


def unpacked(content):
    archive = zipfile.ZipFile(io.BytesIO(content))
    return {name: archive.read(name) for name in archive.namelist()}


def packed(files):
    with warnings.catch_warnings(action="ignore"), zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        for name, content in files.items() if isinstance(files, dict) else files:
            archive.writestr(name, content)
    return out


def forged(files):
    """As a careful forger would: the chain, the hashes and the signature all made again, with a key of their own."""
    head, log, manifest = FIRST_HASH, [], json.loads(files["manifest.json"])
    for seq, line in enumerate(files["log.jsonl"].splitlines(), 1):
        entry = {key: value for key, value in json.loads(line).items() if key != "hash"} | {"seq": seq}
        log.append(f"{canonical(entry | {'hash': (head := link(head, canonical(entry)))})}\n".encode())
    files, archive, forger = files | {"log.jsonl": b"".join(log)}, Archive(), certify("Pilebook records", 30, [])
    for name in manifest["files"].keys() & files.keys():
        list(archive.add(name, [files[name]]))
    text = json.dumps(manifest | {"files": archive.files, "log": {"records": len(log), "hash": head}}).encode()
    signed = {"manifest.json": text, "manifest.sig": sign(forger, text)}
    return files | signed | {"signer.pem": forger.certificate.public_bytes(PEM)}
