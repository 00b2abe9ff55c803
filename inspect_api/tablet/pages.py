"""Serves the app as one versioned whole, and the page that helps a tablet trust the site."""

import base64
import hashlib
import json
from functools import cache
from pathlib import Path

from cryptography.hazmat.primitives.serialization import Encoding
from flask import Blueprint, Response, render_template

from inspect_api.base.keys.service import find_identity
from inspect_api.base.problems import Problem
from inspect_api.tablet.certificates import AUTHORITY, fingerprint_in
from inspect_api.web.site import database

pages = Blueprint("tablet", __name__, template_folder="templates")

APP = Path(__file__).parent / "app"
# By hand, since Windows's registry may call a script plain text, which a browser then refuses as a module.
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".png": "image/png",
    ".webmanifest": "application/manifest+json",
}
# It may connect anywhere, since the server's address can change.
_POLICY = "default-src 'self'; connect-src *; img-src 'self' blob:; base-uri 'none'; frame-ancestors 'none'"


@cache
def bundle(folder: Path = APP) -> dict[str, bytes]:
    """Every file by name. The service worker is told each one's hash, so it installs all of a version or none."""
    paths = sorted(path for path in folder.rglob("*") if path.suffix in _TYPES)
    files = {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
    version = hashlib.sha256(b"".join(files.values())).hexdigest()[:10]
    files["index.html"] = files["index.html"].replace(b"%VERSION%", version.encode())
    worker = files.pop("worker.js")
    hashes = {
        name: f"sha256-{base64.b64encode(hashlib.sha256(data).digest()).decode()}" for name, data in files.items()
    }
    heading = f"self.BUNDLE = {json.dumps({'version': version, 'files': hashes})};\n"
    return files | {"worker.js": heading.encode() + worker}


@pages.get("/app/", defaults={"name": ""})
@pages.get("/app/<path:name>")
def app_file(name: str) -> Response:
    name = name or "index.html"
    if name not in bundle():
        raise Problem("not_found")
    return Response(bundle()[name], mimetype=_TYPES[Path(name).suffix], headers={"Content-Security-Policy": _POLICY})


@pages.get("/trust/")
def trust() -> Response:
    page = render_template("trust.html", fingerprint=fingerprint_in(database()))
    return Response(page, headers={"Content-Security-Policy": _POLICY})


@pages.get("/trust/pilebook.crt")
def authority_certificate() -> Response:
    if (authority := find_identity(database(), AUTHORITY)) is None:
        raise Problem("not_found")
    return Response(authority.certificate.public_bytes(Encoding.DER), mimetype="application/x-x509-ca-cert")
