import ipaddress
from datetime import timedelta

import pytest
from cryptography import x509
from cryptography.x509.verification import PolicyBuilder, Store, VerificationError

from inspect_api.base.keys.service import certify, find_identity, usage
from inspect_api.base.problems import Problem
from inspect_api.people.accounts import invitations
from inspect_api.tablet import certificates
from tests.support import process
from tests.support.cases import reading
from tests.support.site import P, error


def invite(site, name="inspector", by="admin"):
    return site.call(by, "POST", f"{P}/enrolments", json={"name": name})


def test_an_enrolment_code_works_once_however_it_is_typed(site):
    code = invite(site).json()["code"]
    enrolled = site.ok(None, "POST", "/enrol", json={"code": code.lower().replace("-", " ").replace("0", "o")})
    site.tokens["new"] = enrolled["token"]
    assert (site.ok("new", "GET", "/me")["name"], enrolled["project"]) == ("inspector", "bridge")
    assert error(site.call(None, "POST", "/enrol", json={"code": code})) == (401, "invitation_invalid")


def test_an_enrolment_code_is_short_lived(site, monkeypatch):
    monkeypatch.setitem(invitations.TERMS, "enrol", (timedelta(seconds=-1), 3))
    assert error(site.call(None, "POST", "/enrol", json={"code": invite(site).json()["code"]}))[0] == 401


def test_only_an_admin_enrols_someone_else_and_only_a_member(site):
    assert invite(site, "inspector", by="inspector").status_code == 201
    assert error(invite(site, "engineer", by="inspector")) == (403, "forbidden")
    assert error(invite(site, "stranger")) == (422, "invalid")


def test_alike_piles_share_one_checklist(site):
    piles = [site.add_pile(code="3-1"), site.add_pile(code="3-2", x_m="5"), site.add_pile("dx")]
    found = site.ok("viewer", "GET", f"{P}/checklists", params={"pile": piles})
    assert (len(found["piles"]), len(found["checklists"])) == (3, 2)


def test_a_pull_of_chosen_structures_skips_the_others_and_moves_on(site):
    wanted, _ = site.measured_pile()
    other, _ = site.measured_pile("dx")
    pages = [{"cursor": None, "more": True}]
    while pages[-1]["more"]:
        asked = {"structure": "3#墩", "limit": 10, "cursor": pages[-1]["cursor"]}
        pages.append(site.ok("viewer", "GET", f"{P}/sync/pull", params=asked))
    assert [entry["pile"] for page in pages[1:] for entry in page["records"]] == [wanted] * 26
    assert pages[-1]["cursor"] == site.try_push("inspector").json()["receipt"]
    site.store("inspector", reading(other), late := reading(wanted))
    after = site.ok("viewer", "GET", f"{P}/sync/pull", params={"structure": "3#墩", "cursor": pages[-1]["cursor"]})
    assert [entry["id"] for entry in after["records"]] == [late["id"]]


def test_a_gauged_diameter_must_follow_from_its_table(site):
    pile = site.add_pile()
    gauge = {"id": pile, "name": "G-1", "drop_mm": "440", "between": [["300", "2200"], ["600", "2600"]]}
    results = site.push(
        "inspector", *(reading(pile, "bulb_diameter/1", value, gauge=gauge) for value in ("2386", "2387"))
    )
    assert [result["status"] for result in results] == ["stored", "quarantined"]


@pytest.mark.parametrize(
    ("name", "trusted"),
    [
        ("site.local", True),
        ("192.168.7.20", True),
        ("office.example", True),
        ("bank.example", False),
        ("192.0.2.1", False),
    ],
)
def test_the_sites_authority_vouches_only_for_its_own_names_and_private_addresses(sqlite_site, tmp_path, name, trusted):
    """Even a certificate made with the authority's stolen key fails for any other name. Nothing is dialled."""
    certificates.issue(sqlite_site.database, tmp_path, ["office.example"])
    authority = find_identity(sqlite_site.database, certificates.AUTHORITY)
    subject = x509.IPAddress(ipaddress.ip_address(name)) if name[0].isdigit() else x509.DNSName(name)
    leaf = certify("x", 30, [usage("digital_signature"), x509.SubjectAlternativeName([subject])], authority)
    verifier = PolicyBuilder().store(Store([authority.certificate])).build_server_verifier(subject)
    if trusted:
        assert verifier.verify(leaf.certificate, [])[-1] == authority.certificate
    else:
        with pytest.raises(VerificationError):
            verifier.verify(leaf.certificate, [])
        with pytest.raises(Problem, match="cannot vouch"):
            certificates.issue(sqlite_site.database, tmp_path, [name])


def test_a_real_certificate_is_served_and_a_wrong_key_is_named(sqlite_site, tmp_path):
    cert, key = certificates.issue(sqlite_site.database, tmp_path / "first", ["127.0.0.1"])
    _, other_key = certificates.issue(sqlite_site.database, tmp_path / "second", ["127.0.0.1"])
    authority = find_identity(sqlite_site.database, certificates.AUTHORITY).certificate
    (root := tmp_path / "root.pem").write_bytes(authority.public_bytes(certificates.PEM))
    server = process.Server(tmp_path / "other", "--cert", cert, "--key", key, forked=True)
    server.url = server.url.replace("http", "https")
    with server, process.session() as http:
        assert http.get(f"{server.url}/healthz", verify=root, timeout=30).ok
    wrong = process.invoke(
        "serve", "--data", tmp_path / "other", "--port", 0, "--cert", cert, "--key", other_key, expect=2
    )
    assert "its own key" in wrong.stderr
