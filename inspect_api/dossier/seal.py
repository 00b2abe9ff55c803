"""The key that signs a manifest, and the seal (PAdES) on a dossier's PDFs."""

from datetime import UTC, datetime

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from sqlmodel import col, delete

from bilingual.text import Text
from inspect_api.base.database import Database
from inspect_api.base.keys.models import Key
from inspect_api.base.keys.service import PEM, Identity, certify, kept_identity, usage
from inspect_api.base.problems import Problem

_OWN, _ORGANISATION = "records", "organisation"
_DER, _PKCS8, _OPEN = serialization.Encoding.DER, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
_LASTS_DAYS = 100 * 365  # as long as the bridge

_OUT_OF_DATE = Text("证书有效期为 {start} 至 {end}。", "Its certificate is valid only from {start} to {end}.")
_UNOPENED = Text(
    "它不是 PKCS#12 文件（.p12、.pfx），或密码有误。", "It is no PKCS#12 file (.p12, .pfx), or the password is wrong."
)
_NO_KEY = Text("其中须含 RSA 或 ECDSA 私钥及其证书。", "It must hold an RSA or ECDSA key with its certificate.")


def server_identity(database: Database) -> Identity:
    uses = [x509.BasicConstraints(ca=False, path_length=None), usage("digital_signature", "content_commitment")]
    return kept_identity(database, _OWN, lambda: certify("Pilebook records", _LASTS_DAYS, uses))


def sign(identity: Identity, manifest: bytes) -> bytes:
    return identity.key.sign(manifest, ec.ECDSA(hashes.SHA256()))


def _check_date(certificate: x509.Certificate) -> None:
    start, end = certificate.not_valid_before_utc, certificate.not_valid_after_utc
    if not start <= datetime.now(UTC) <= end:
        raise Problem("bad_seal", why=_OUT_OF_DATE.fill(start=start.date(), end=end.date()))


def set_organisation_key(database: Database, content: bytes | None, password: str = "") -> None:
    """Keeps a PKCS#12 file's key, for sealing PDFs from now on. None goes back to the server's own."""
    row = None
    if content is not None:
        try:
            key, certificate, chain = pkcs12.load_key_and_certificates(content, password.encode() or None)
        except ValueError:
            raise Problem("bad_seal", why=_UNOPENED) from None
        if certificate is None or not isinstance(key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
            raise Problem("bad_seal", why=_NO_KEY)
        _check_date(certificate)
        pem = b"".join(each.public_bytes(PEM) for each in (certificate, *chain)).decode()
        row = Key(name=_ORGANISATION, private_key=key.private_bytes(PEM, _PKCS8, _OPEN).decode(), certificate=pem)
    with database.write() as session:
        session.connection().execute(delete(Key).where(col(Key.name) == _ORGANISATION))
        session.add_all([row] if row else [])


class Seal:
    """With the organisation's key if it has given one, else with the server's."""

    def __init__(self, database: Database) -> None:
        own = server_identity(database)
        with database.read() as session:
            row = session.get(Key, _ORGANISATION)
        key = serialization.load_pem_private_key(row.private_key.encode(), None) if row else own.key
        chain = x509.load_pem_x509_certificates(row.certificate.encode()) if row else [own.certificate]
        self.certificate, self.is_own = chain[0], row is None
        self._key = key.private_bytes(_DER, _PKCS8, _OPEN)
        self._chain = [each.public_bytes(_DER) for each in chain]

    def check(self) -> None:
        _check_date(self.certificate)

    def put_on(self, pdf: bytes) -> bytes:
        from inspect_api.dossier.pades import sealed  # slow to load, and most runs never seal

        return sealed(pdf, self._key, self._chain)
