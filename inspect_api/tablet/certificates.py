"""TLS for a site's network. Browsers allow offline use only over a connection that they trust."""

import ipaddress
import secrets
import socket
import ssl
from collections.abc import Sequence
from pathlib import Path

import ifaddr
from cryptography import x509
from cryptography.x509.oid import ExtendedKeyUsageOID

from bilingual.text import Text
from inspect_api.base.database import Database
from inspect_api.base.keys.service import PEM, Identity, certify, find_identity, fingerprint, kept_identity, usage
from inspect_api.base.problems import Problem
from sync.files import drafted

AUTHORITY = "site authority"

_LANS = [ipaddress.IPv4Network(each) for each in ("192.168.0.0/16", "10.0.0.0/8", "172.16.0.0/12")]
_NETWORKS = [*_LANS, ipaddress.IPv4Network("127.0.0.0/8")]
_DOMAINS = ["localhost", "local", "internal", "home.arpa"]

_NO_HOST = Text("{name!r} 不是主机名。", "{name!r} is not a host name.")
_NOT_PERMITTED = Text(
    "工地的根证书不能为 {name} 签发证书。请改用内网地址、.local 名称或 --cert。",
    "the site's authority cannot vouch for {name}. Use a private address, a .local name, or --cert.",
)
_NO_PAIR = Text(
    "{certificate} 和 {key} 须为 PEM 格式的证书及其私钥，且不设密码。",
    "{certificate} and {key} must be a PEM certificate and its own key, with no password.",
)


def private_addresses() -> list[str]:
    """This machine's, likeliest first: a site's router hands out 192.168 addresses, and Docker takes 172.17."""
    found = [ipaddress.IPv4Address(ip.ip) for card in ifaddr.get_adapters() for ip in card.ips if ip.is_IPv4]
    return [str(address) for network in _LANS for address in found if address in network]


def _general_name(name: str) -> x509.GeneralName:
    try:
        return x509.IPAddress(ipaddress.ip_address(name))
    except ValueError:
        try:
            return x509.DNSName(name.lower().encode("idna").decode())
        except UnicodeError:
            raise Problem("bad_certificate", why=_NO_HOST.fill(name=name)) from None


def _new_authority(names: Sequence[x509.GeneralName]) -> Identity:
    """Constrained, so that trusting it lets nobody pose as a bank or any other public site."""
    own = [name for name in names if isinstance(name, x509.DNSName)]
    permitted = [*map(x509.DNSName, _DOMAINS), *own, *map(x509.IPAddress, _NETWORKS)]
    extensions = [
        x509.BasicConstraints(ca=True, path_length=0),
        usage("key_cert_sign", "crl_sign"),
        x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]),
        x509.NameConstraints(permitted_subtrees=permitted, excluded_subtrees=None),
    ]
    return certify(f"Pilebook site {secrets.token_hex(3)}", 3650, extensions)


def _permits(authority: Identity, name: x509.GeneralName) -> bool:
    limits = authority.certificate.extensions.get_extension_for_class(x509.NameConstraints).value
    alike = [limit.value for limit in limits.permitted_subtrees or () if type(limit) is type(name)]
    if isinstance(name, x509.DNSName):
        return any(f".{name.value}".endswith(f".{domain}") for domain in alike)
    return any(name.value in network for network in alike)


def issue(database: Database, folder: Path, names: Sequence[str]) -> tuple[Path, Path]:
    """A certificate and key for today's addresses, from the authority that tablets already trust."""
    machine = socket.gethostname().partition(".")[0]
    own = ["localhost", *[f"{machine}.local"] * (machine.isascii() and machine.replace("-", "").isalnum())]
    wanted = [_general_name(name) for name in dict.fromkeys([*names, *own])]
    authority = kept_identity(database, AUTHORITY, lambda: _new_authority(wanted))
    if refused := [str(name.value) for name in wanted if not _permits(authority, name)]:
        raise Problem("bad_certificate", why=_NOT_PERMITTED.fill(name=refused[0]))
    extensions = [
        x509.BasicConstraints(ca=False, path_length=None),
        usage("digital_signature"),
        x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]),
        x509.SubjectAlternativeName(wanted),
    ]
    leaf = certify("Pilebook server", 820, extensions, authority)  # iPadOS allows 825 days at most
    folder.mkdir(mode=0o700, exist_ok=True)
    paths = folder / "certificate.pem", folder / "key.pem"
    for path, content in zip(paths, (leaf.certificate.public_bytes(PEM), leaf.key_pem), strict=True):
        with drafted(path) as draft:
            draft.write_bytes(content)
    return paths


def fingerprint_in(database: Database) -> str | None:
    authority = find_identity(database, AUTHORITY)
    return fingerprint(authority.certificate) if authority else None


def check_pair(certificate: Path, key: Path) -> tuple[Path, Path]:
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, password="")
    except ssl.SSLError:
        raise Problem("bad_certificate", why=_NO_PAIR.fill(certificate=certificate, key=key)) from None
    return certificate, key
