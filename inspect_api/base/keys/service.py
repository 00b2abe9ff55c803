from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import cast

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from sqlalchemy.exc import IntegrityError

from inspect_api.base.database import Database
from inspect_api.base.keys.models import Key

PEM = serialization.Encoding.PEM
_USES = "digital_signature content_commitment key_encipherment data_encipherment key_agreement key_cert_sign crl_sign"


@dataclass(frozen=True, slots=True)
class Identity:
    key: ec.EllipticCurvePrivateKey
    certificate: x509.Certificate

    @property
    def key_pem(self) -> bytes:
        return self.key.private_bytes(PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())


def fingerprint(certificate: x509.Certificate) -> str:
    return certificate.fingerprint(hashes.SHA256()).hex(":").upper()


def usage(*allowed: str) -> x509.KeyUsage:
    return x509.KeyUsage(**{use: use in allowed for use in _USES.split()}, encipher_only=False, decipher_only=False)


def certify(name: str, days: int, extensions: Sequence[x509.ExtensionType], issuer: Identity | None = None) -> Identity:
    """A new key with its certificate, signed by `issuer` or by itself."""
    key = ec.generate_private_key(ec.SECP256R1())
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    signer = issuer.key if issuer else key
    start = datetime.now(UTC) - timedelta(days=7)  # for tablets whose clocks are behind
    builder = x509.CertificateBuilder(
        issuer.certificate.subject if issuer else subject,
        subject,
        key.public_key(),
        x509.random_serial_number(),
        start.replace(tzinfo=None),
        (start + timedelta(days=days)).replace(tzinfo=None),
    )
    own = x509.SubjectKeyIdentifier.from_public_key(key.public_key())
    for extension in (*extensions, own, x509.AuthorityKeyIdentifier.from_issuer_public_key(signer.public_key())):
        critical = isinstance(extension, x509.BasicConstraints | x509.KeyUsage | x509.NameConstraints)
        builder = builder.add_extension(extension, critical)
    return Identity(key, builder.sign(signer, hashes.SHA256()))


def find_identity(database: Database, name: str) -> Identity | None:
    with database.read() as session:
        if (row := session.get(Key, name)) is None:
            return None
    key = cast(ec.EllipticCurvePrivateKey, serialization.load_pem_private_key(row.private_key.encode(), None))
    return Identity(key, x509.load_pem_x509_certificate(row.certificate.encode()))


def kept_identity(database: Database, name: str, make: Callable[[], Identity]) -> Identity:
    """Made once. Of two processes that race to make it, both use the winner's."""
    while (found := find_identity(database, name)) is None:
        made = make()
        with suppress(IntegrityError), database.write() as session:
            pem = made.certificate.public_bytes(PEM).decode()
            session.add(Key(name=name, private_key=made.key_pem.decode(), certificate=pem))
    return found
