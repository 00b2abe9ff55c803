"""Puts a PAdES signature on a PDF. It has no timestamp, since a site may have no network."""

import io
import warnings
from collections.abc import Sequence

from asn1crypto import keys, x509
from cryptography.utils import CryptographyDeprecationWarning

# pyHanko loads DSA, which Pilebook never uses.
with warnings.catch_warnings(action="ignore", category=CryptographyDeprecationWarning):
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers
    from pyhanko_certvalidator.registry import SimpleCertificateStore


def sealed(pdf: bytes, key: bytes, chain: Sequence[bytes]) -> bytes:
    """The key and its certificates are DER, the signer's first."""
    certificates = [x509.Certificate.load(each) for each in chain]
    store = SimpleCertificateStore.from_certs(certificates)  # type: ignore[no-untyped-call]
    signer = signers.SimpleSigner(certificates[0], keys.PrivateKeyInfo.load(key), store)
    about = signers.PdfSignatureMetadata("Seal", md_algorithm="sha256", subfilter=fields.SigSeedSubFilter.PADES)
    writer, out = IncrementalPdfFileWriter(io.BytesIO(pdf)), io.BytesIO()
    room = 2 * (3072 + sum(map(len, chain)))  # given, so that it need not sign twice to find out
    signers.PdfSigner(about, signer).sign_pdf(writer, bytes_reserved=room, output=out)
    return out.getvalue()
