import pytest

from sync import OutboxError
from tests.support import cases
from tests.support.photos import photo
from tests.support.process import invoke, pilebook
from tests.support.rescue import written
from tests.support.site import P, error


@pytest.fixture
def stranded(site, tmp_path):
    """A device with a whole pile and a photo, which never syncs."""
    pile = site.add_pile()
    (path := tmp_path / "hole.jpg").write_bytes(photo())
    with site.client() as device:
        device.capture_all(cases.readings(pile).values(), author="inspector")
        device.attach(path, {"pile": pile}, author="inspector2")
        yield device


def test_rescued_records_show_who_captured_and_who_imported_them(site, stranded):
    trial = site.rescue(stranded, dry_run="true")
    assert [tuple(share.values()) for share in trial["contents"]] == [
        ("inspector", "reading", 25),
        ("inspector2", "attachment", 1),
    ]
    assert site.log("reading") == []
    first, again = site.rescue(stranded), site.rescue(stranded)
    assert (first["stored"], first["files"], again["stored"], again["duplicates"]) == (26, 1, 0, 26)
    assert {(e["author"], e["role"], e["imported_by"]) for e in site.log("reading")} == {
        ("inspector", "inspector", "admin")
    }
    assessment = site.assessment(site.log()[0]["pile"])
    assert (assessment["verdict"], assessment["blockers"]) == ("pass", [])
    report = stranded.sync(site.tokens)
    assert (report.stored, report.duplicates, report.complete) == (0, 26, True)


def test_a_file_cannot_claim_a_role_or_a_person_that_the_project_lacks(site):
    pile, _ = site.measured_pile()
    claims = [("inspector", "engineer"), ("nobody", None), ("viewer", None), ("stranger", "inspector")]
    lines = [{"record": site.signoff(pile), "author": name, "role": role, "device": "d"} for name, role in claims]
    rescued = site.try_rescue(written(*lines)).json()
    assert (rescued["stored"], len(rescued["left_out"]), site.acceptance(pile)) == (0, 4, "open")
    assert rescued["left_out"][0] == "1 records by inspector: add inspector to the project with the role engineer."
    chinese = site.call("admin", "POST", f"{P}/rescue", {"Accept-Language": "zh"}, files={"file": written(*lines)})
    assert "分配监理工程师角色" in chinese.json()["left_out"][0]


def test_a_cut_changed_or_foreign_file_imports_nothing(site, stranded, tmp_path):
    stranded.write_rescue(path := tmp_path / "rescue.jsonl")
    whole = path.read_bytes()
    cut_at_a_line = b"".join(whole.splitlines(keepends=True)[:-1])
    bad = [whole[:900], cut_at_a_line, whole.replace(b'"2210"', b'"2290"'), whole + whole, b"", photo()]
    for content in (*bad, written(project="other"), written({"record": {}}), written({"file": "x"})):
        assert error(site.try_rescue(content)) == (422, "bad_rescue")
    assert len(site.log()) == 1
    assert site.try_rescue(b"\xef\xbb\xbf" + whole.replace(b"\n", b"\r\n")).json()["stored"] == 26


def test_nonsense_records_in_a_sound_file_are_quarantined(site):
    odd = [None, {"kind": "design"}, {"kind": "design", "design": cases.design()}, {"kind": "quarantine", "text": 1}]
    lines = [{"record": record, "author": "inspector", "device": "d"} for record in odd]
    assert site.try_rescue(written(*lines)).json()["quarantined"] == 4


def test_a_rescue_file_never_overwrites_the_outbox(sqlite_site, tmp_path):
    with sqlite_site.client() as device, pytest.raises(OutboxError, match="left alone"):
        device.write_rescue(tmp_path / "device.outbox")


def test_send_stores_a_file_once_and_a_rescue_file_carries_it_when_there_is_no_server(sqlite_site, tmp_path):
    site, readings, rescue = sqlite_site, cases.SAMPLES / "readings.csv", tmp_path / "rescue.jsonl"
    site.ok(
        "admin", "POST", "/projects/bridge/piles/import", files={"file": (cases.SAMPLES / "schedule.csv").read_bytes()}
    )
    (part := tmp_path / "part.csv").write_text("\n".join(readings.read_text("utf-8").splitlines()[:9]), "utf-8")
    server = site.server(forked=True)

    def send(file, outbox, *more, expect=0, run=invoke):
        where = ["--server", server.url, "--project", "bridge", "--outbox", tmp_path / outbox, "--attempts", 1]
        settings = {"PILEBOOK_TOKEN": site.tokens["inspector"], "NO_PROXY": "127.0.0.1"}
        return run("send", file, *where, *more, env=settings, expect=expect)

    assert "8 readings wait safely" in send(part, "lab", "--author", "inspector", expect=1).stderr
    assert "错误：无法连接服务器" in send(part, "lab", "--author", "inspector", "--lang", "zh", expect=1).stderr
    invoke("rescue", "write", tmp_path / "lab", rescue)
    assert "8 stored" in pilebook("rescue", "import", rescue, "--by", "admin", "--data", site.data).stdout
    with server:
        first = send(readings, "lab", run=pilebook)
        assert ("318 stored, 8 duplicates" in first.stdout, "100%" in first.stderr) == (True, True)
        assert "0 stored, 326 duplicates" in send(readings, "another machine").stdout
        assert len(site.log("reading")) == 326
        assert "没有这个项目" in send(part, "typo", "--project", "typo", "--lang", "zh", expect=1).stderr
