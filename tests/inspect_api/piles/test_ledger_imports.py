"""The same ledger comes again each week, through the API, the office and `send`. The data is made up."""

import io
import re

import pytest
from python_calamine import CalamineWorkbook

from forms.points import item_rows
from inspect_api.exports.ledger import design_heading
from inspect_api.exports.paper import Pen
from inspect_api.imports.piles.columns import BULB_COLUMNS, COLUMNS, is_designed, is_either, recognise, unit_of
from tests.support.cases import record
from tests.support.imports import SCHEDULE, check_chinese
from tests.support.ledgers import ANSWERS, BULBS, SAMPLE, TWO_ROWS, with_cells
from tests.support.office import Visitor
from tests.support.process import invoke
from tests.support.site import P, error
from tests.support.tables import as_text, as_xlsx


def reading(pile, item, point, value, unit):
    return record("reading", pile, item=item, point=point, value=value, unit=unit)


def try_import(site, rows, who="admin", to="piles", name="台账.csv", lang="en", **form):
    content = rows if isinstance(rows, bytes) else as_text(rows)
    asked = {"Accept-Language": lang}
    return site.call(who, "POST", f"{P}/{to}/import", asked, files={"file": (name, content)}, data=form)


def imported(site, rows, *arguments, **form):
    reply = try_import(site, rows, *arguments, lang="zh", **form)
    assert reply.ok, reply.text
    check_chinese(reply.json()["notices"])
    return reply.json()


def notices_of_a_trial(site, rows, *arguments):
    return "\n".join(try_import(site, rows, *arguments, dry_run="true").json()["notices"])


def sample(site):
    return [pile["id"] for pile in imported(site, SAMPLE, **ANSWERS)["piles"]]


def point(site, pile, item="sediment"):
    found = next(each for each in site.assessment(pile)["items"] if each["key"] == item)["points"][0]
    return found["status"], found["value"]


def live(site, pile, item):
    readings = [entry for entry in site.log("reading") if (entry["pile"], entry["item"]) == (pile, item)]
    return readings[-1]


def changes(reply):
    return len(reply.get("created", ())), len(reply.get("revised", ())), reply["new"]


def without(rows, *headings):
    return [[cell for heading, cell in zip(rows[0], row, strict=True) if heading not in headings] for row in rows]


def test_one_import_takes_designs_and_readings_or_neither(site):
    bad = with_cells(SAMPLE, 3, {"实际方量（m³）": "四十九"})
    assert error(try_import(site, bad, **ANSWERS)) == (422, "unreadable_file")
    trial = imported(site, SAMPLE, dry_run="1", **ANSWERS)
    assert (changes(trial), site.log()) == ((3, 0, 60), [])
    assert error(try_import(site, SAMPLE)) == (422, "unreadable_file")  # a trial's answers are not remembered
    assert imported(site, SAMPLE, shown=trial["shown"], **ANSWERS) == trial
    piles = site.ok("viewer", "GET", f"{P}/piles")["piles"]
    assert [(pile["bridge"], pile["verdict"]) for pile in piles] == [
        ("示例一号桥", "incomplete"),
        ("示例一号桥", "fail"),
        ("示例二号桥", "incomplete"),
    ]
    source = {"file": "台账.csv", "row": 3, "column": "沉渣厚度m", "ledger": True}
    assert live(site, piles[1]["id"], "sediment")["imported_from"] == source
    assert {"heading": "沉渣厚度m", "read_as": "sediment"} in trial["columns"]
    assert changes(imported(site, SAMPLE, "inspector", "readings")) == (0, 0, 0)


def test_the_next_week_adds_new_cells_and_corrects_changed_ones_with_nothing_asked(site):
    first, second, _ = sample(site)
    later = with_cells(SAMPLE, 2, {"沉渣厚度m": "0.09", "灌注前孔深m": "27.41", "灌注前孔底标高m": "274.59"})
    later = [[*row, cell] for row, cell in zip(later, ["桩身完整性", "Ⅰ类", "", ""], strict=True)]
    later = [later[0], with_cells(later, 1, {"桩号": "左幅5a-2#"})[1], *later[1:]]  # every row moves down
    trial = imported(site, later, name="第2周.csv", dry_run="1")
    assert [(c["item"], c["stored"][0]["value"], c["value"], c["row"]) for c in trial["corrections"]] == [
        ("depth_before_pour", "27.1", "27.41", 4),
        ("sediment", "0.4", "0.09", 4),
    ]
    assert point(site, second) == ("fail", "400")
    assert changes(imported(site, later, name="第2周.csv")) == (1, 0, 21 + 1 + 2)
    assert (point(site, second), point(site, first, "integrity_class")) == (("pass", "90"), ("pass", "1"))
    assert (live(site, second, "sediment")["reason"], changes(imported(site, later))) == ("correction", (0, 0, 0))
    assert (changes(imported(site, SAMPLE)), point(site, second)) == ((0, 0, 2), ("fail", "400"))


def test_a_value_from_a_tablet_is_never_overwritten(sqlite_site):
    site = sqlite_site
    site.set_role("admin", "engineer")  # who may replace anyone's reading
    first, second, _ = (
        pile["id"]
        for pile in imported(site, without(SAMPLE, "沉渣厚度m", "灌注前孔深m", "灌注前孔底标高m"), **ANSWERS)["piles"]
    )
    site.store(
        "inspector", reading(first, "sediment", "1", "8", "cm"), tablet := reading(second, "sediment", "1", "450", "mm")
    )
    reply = imported(site, SAMPLE, **ANSWERS)
    assert ([c["stored"][0]["id"] for c in reply["conflicts"]], reply["corrections"]) == ([tablet["id"]], [])
    assert (point(site, first), point(site, second)[0]) == (("pass", "80"), "conflict")
    assert live(site, first, "sediment")["author"] == "inspector"
    imported(site, with_cells(SAMPLE, 2, {"沉渣厚度m": "0.1"}))
    assert point(site, second)[0] == "conflict"
    imported(site, with_cells(SAMPLE, 2, {"沉渣厚度m": "0.45"}))
    assert point(site, second) == ("fail", "450")


@pytest.mark.parametrize(("value", "reason", "now"), [("0.25", "correction", "250"), (None, "void", None)])
def test_what_a_person_has_replaced_does_not_come_back(sqlite_site, value, reason, now):
    first, *_ = sample(sqlite_site)
    old = live(sqlite_site, first, "sediment")
    sqlite_site.store(
        "engineer", reading(first, "sediment", "1", value, "m") | {"replaces": [old["id"]], "reason": reason}
    )
    reply = imported(sqlite_site, SAMPLE)
    assert (reply["new"], len(reply["overtaken"]), point(sqlite_site, first)[1]) == (0, 1, now)


def test_someone_elses_changed_cell_is_a_conflict_and_an_emptied_one_loses_nothing(sqlite_site):
    first, second, _ = sample(sqlite_site)
    rows = with_cells(with_cells(SAMPLE, 2, {"沉渣厚度m": "0.1"}), 1, {"沉渣厚度m": "", "设计桩径m": "1.2"})
    notices = notices_of_a_trial(sqlite_site, rows, "inspector", "readings")
    reply = imported(sqlite_site, rows, "inspector", "readings")
    assert (len(reply["conflicts"]), point(sqlite_site, second)[0]) == (1, "conflict")
    assert (point(sqlite_site, first), len(sqlite_site.log("design"))) == (("pass", "80"), 3)
    assert all(told in notices for told in ("The cell is empty now", "row 2: Its design differs"))


def test_a_signature_that_would_go_stale_is_named_first_and_only_what_was_shown_is_done(sqlite_site):
    site = sqlite_site
    pile = imported(site, TWO_ROWS)["piles"][0]["id"]
    changed = [*TWO_ROWS[:3], [cell.replace("1525", "1530") for cell in TWO_ROWS[3]], *TWO_ROWS[4:]]
    early = imported(site, changed, dry_run="1")
    site.sign(pile)
    assert (early["stale"], imported(site, TWO_ROWS)["stale"], site.acceptance(pile)) == ([], [], "accepted")
    before = site.log()
    assert error(try_import(site, changed, shown=early["shown"])) == (409, "import_changed")
    assert (imported(site, changed, dry_run="1")["stale"], site.log()) == ([pile], before)
    assert (imported(site, changed)["stale"], site.acceptance(pile)) == ([pile], "stale")


def test_an_answer_is_remembered_for_its_layout_alone_and_undoes_no_revision(sqlite_site):
    site = sqlite_site
    rows = [[heading.replace("成孔深度m", "钻进总深m") for heading in SAMPLE[0]], *SAMPLE[1:]]
    pile = imported(site, rows[:2], column="钻进总深m=hole_depth", sediment_limit_mm="500", **ANSWERS)["piles"][0]
    design = site.ok("admin", "GET", f"{P}/piles/{pile['id']}")["design"]
    site.ok("admin", "POST", f"{P}/piles", json={"piles": [design | {"bearing": "end", "borehole": "ZK1"}]})
    notices, reply = notices_of_a_trial(site, rows), imported(site, rows)
    assert (changes(reply)[:2], reply["unknown_columns"]) == ((2, 0), [])
    assert "It lacks standard, so the project's earlier answer holds: jtg-f80-2017." in notices
    assert point(site, reply["piles"][1]["id"]) == ("fail", "400")  # the looser limit was that file's alone
    assert "column standard: The headings lack" in try_import(site, without(BULBS, "执行标准")).json()["message"]


def test_an_inspectors_answer_is_not_the_admins(sqlite_site):
    imported(sqlite_site, SAMPLE[:2], **ANSWERS)
    imported(sqlite_site, SAMPLE[:2], "inspector", "readings", column="沉渣厚度m=sediment_limit_mm")
    assert point(sqlite_site, imported(sqlite_site, SAMPLE)["piles"][1]["id"]) == ("fail", "400")


def test_piles_that_were_stored_with_no_bridge_keep_their_ids(sqlite_site):
    site, unnamed = sqlite_site, without(SAMPLE[:3], "桥名")
    old = [pile["id"] for pile in imported(site, unnamed, **ANSWERS)["piles"]]
    assert "Say which bridge they are on" in try_import(site, SAMPLE).json()["message"]
    reply = imported(site, SAMPLE, unnamed_bridge="示例一号桥")
    assert ([pile["id"] for pile in reply["piles"][:2]], changes(reply)) == (old, (1, 0, 20))
    assert changes(imported(site, SAMPLE)) == changes(imported(site, unnamed)) == (0, 0, 0)


def test_a_schedule_that_named_its_one_bridge_all_along_revises_the_same_piles(sqlite_site):
    old = imported(sqlite_site, SCHEDULE)["piles"]
    named = [[name, *row] for name, row in zip(["桥名", *["示例大桥"] * 12], SCHEDULE, strict=True)]
    assert imported(sqlite_site, named)["piles"] == old


def test_a_sheet_with_no_bridge_is_asked_which_it_is_about(sqlite_site):
    sample(sqlite_site)
    rows = without(SAMPLE[:3], "桥名")
    assert "Say which it is about" in try_import(sqlite_site, rows).json()["message"]
    assert changes(imported(sqlite_site, rows, bridge="示例1号桥")) == (0, 0, 0)
    assert not try_import(sqlite_site, rows).ok  # the next such sheet may be another bridge's


def exported(site, lang="zh"):
    return site.call("viewer", "GET", f"{P}/ledger.xlsx", params={"lang": lang}).content


def rows_in(book):
    top, *rows = CalamineWorkbook.from_filelike(io.BytesIO(book)).get_sheet_by_index(0).to_python()
    return [dict(zip(top, row, strict=True)) for row in rows]


def test_the_export_has_both_sides_and_the_verdicts(sqlite_site):
    sample(sqlite_site)
    second = rows_in(exported(sqlite_site))[1]
    wanted = {
        "桥名": "示例一号桥",
        "桩基编号": "左幅5a-1#",
        "设计孔深 (m)": 27,
        "实测孔深 (m)": 27.5,
        "评定结果": "不合格",
    }
    assert second.items() >= (wanted | {"实测泥浆相对密度 平均值": 1.08}).items()
    assert "400 mm" in second["说明"]


def every_item(site, pile):
    """A value in each item's first point, as a tablet would enter them."""
    checklist = site.ok("admin", "GET", f"{P}/piles/{pile}/checklist")
    held = {entry["item"] for entry in site.log("reading") if entry["pile"] == pile}
    worded = {"text": "=A1 号", "time": "2026-05-04T09:30:15.5+08:00"}
    for item in (each for each in (*checklist["items"], *checklist["fields"]) if each["key"] not in held):
        yield reading(pile, item["key"], item["points"][0]["point"], worded.get(item["unit"], "-1.25"), item["unit"])


@pytest.mark.parametrize("lang", ["zh", "en"])
def test_importing_the_export_changes_nothing(sqlite_site, lang):
    site = sqlite_site
    empty, *_ = (pile["id"] for pile in imported(site, SCHEDULE)["piles"])
    assert changes(imported(site, exported(site, lang))) == (0, 0, 0)
    imported(site, BULBS), imported(site, SAMPLE, **ANSWERS)
    bulb = {
        "depth_m": "10",
        "diameter_mm": "2200",
        "min_diameter_mm": "2150",
        "min_pressure_mpa": "8",
        "min_lift_mm": "90",
    }
    bulb |= {"strokes": 8, "volume_m3": "1.5", "height_mm": "1200", "area_m2": "2"}
    bulbs = [bulb | {"number": 7}, bulb | {"kind": "branch", "depth_m": "15", "arms": 4}, bulb | {"depth_m": "20"}]
    rich = {"bulbs": bulbs, "layers": [{"bottom_m": "50"}], "reserves": [bulb | {"depth_m": "30"}], "in_water": True}
    rich |= {"drill_method": "grab", "ground": "ordinary", "x_m": "4251234.567", "safety_factor": "2", "bars": 20}
    piles = [site.add_pile(code="3月1日", **rich), site.add_pile("dx", code="46082", poor_soil=True, borehole="1-2")]
    tube = {"structure": "A", "code": "1", "standard": "double-tube", "diameter_mm": "500", "length_m": "15"}
    for more in ({"driving": "hammered", "final_set_mm": "100"}, {"driving": "pressed", "code": "2", "fill_m3": "1"}):
        design = tube | {"concrete_grade": "C30", "loading": "compression"} | more
        piles += [site.ok("admin", "POST", f"{P}/piles", json={"piles": [design]})["piles"][0]["id"]]
    odd = [("slump", "3-x7k2", "185", "mm"), ("slump", "3-a1b2", "18.6", "cm"), ("slump", "6", "190", "mm")]
    odd += [("concrete_strength", "4-q9z8.2", "41", "MPa"), ("hole_diameter", "a", "1500.000000000000002", "mm")]
    odd += [("sediment", "1", "99", "mm"), ("slurry_sand", "mean", "1.1", "%"), ("bulb_diameter", "9", "2400", "mm")]
    site.store(
        "inspector", *(reading(empty, *each) for each in odd), reading(piles[0], "squeeze_pressure", "7.10", "9", "MPa")
    )
    for pile in piles:
        site.store("inspector", *every_item(site, pile))
    before, book = site.log(), exported(site, lang)
    reply = imported(site, book)
    assert (reply["unknown_columns"], reply["overtaken"], site.log()) == ([], [], before)
    single = {
        key for key, (row, *_) in item_rows().items() if row["unit"] not in ("text", "time") or row["points"] == "one"
    }
    assert {column["read_as"] for column in reply["columns"]} >= single & {entry.get("item") for entry in before}


@pytest.mark.parametrize("lang", ["zh", "en"])
def test_each_design_column_is_exported_under_a_heading_that_reads_back(lang):
    for key in (key for key in COLUMNS if is_designed(key) and not key.startswith("reserve")):
        part = 2 if key in BULB_COLUMNS else ""
        found = recognise(heading := design_heading(Pen(None, lang), key, part))
        assert found, heading
        assert not is_either(found), heading
        assert (found.key, found.part, found.unit or None) == (key, str(part), unit_of(key) or None), heading


def test_an_export_edited_in_a_spreadsheet_corrects_what_a_ledger_gave(sqlite_site):
    first, *_ = sample(sqlite_site)
    rows = rows_in(exported(sqlite_site))
    rows[0] |= {"实测孔径 (mm)": 1490.0, "布桩形式": "群桩"}
    reply = imported(sqlite_site, as_xlsx({"桩基台账": [list(rows[0]), *(list(row.values()) for row in rows)]}))
    assert (changes(reply), point(sqlite_site, first, "hole_diameter")) == ((0, 1, 1), ("fail", "1490"))


def test_the_office_asks_without_alarm_and_imports_only_what_it_previewed(sqlite_site):
    admin, marked = Visitor(sqlite_site, "admin"), with_cells(SAMPLE, 1, {"钻机型号及编号": "<b>钻机</b>"})
    page = admin.post("P/import/schedule", file=(io.BytesIO(as_text(marked)), "<i>.csv"))
    assert (page.status_code, 'role="alert"' in page.text, 'id="asked"' in page.text) == (200, False, True)

    def again(page, action, **chosen):
        hidden = re.findall('<input type="hidden" name="(name|content|choices|shown)" value="(.*?)">', page.text)
        form = {name: value.replace("&#39;", "'").replace("&lt;", "<").replace("&gt;", ">") for name, value in hidden}
        return admin.post("P/import/schedule", action=action, **form, **{f"default {k}": v for k, v in chosen.items()})

    page = again(page, "import", **ANSWERS)
    assert ("&lt;b&gt;钻机" in page.text, "<i>" in page.text, sqlite_site.log()) == (True, False, [])
    assert again(page, "import", **ANSWERS).status_code == 303
    assert again(page, "import", **ANSWERS).status_code == 409
    assert len(sqlite_site.log("reading")) == 60


def test_send_imports_a_ledger_and_corrects_only_when_told(sqlite_site, tmp_path):
    site, file = sqlite_site, tmp_path / "台账.csv"
    server = site.server(forked=True)

    def send(rows, *more, who="admin", expect=0):
        file.write_bytes(as_text(rows))
        where = ["--server", server.url, "--project", "bridge", "--outbox", tmp_path / who, "--attempts", 1]
        settings = {"PILEBOOK_TOKEN": site.tokens[who], "NO_PROXY": "127.0.0.1"}
        return invoke("send", file, *where, *more, env=settings, expect=expect)

    assert "column taken_at" in send(SAMPLE, "--author", "admin", expect=2).stderr
    with server:
        assert "column standard: The headings lack" in send(SAMPLE, expect=2).stderr
        assert "3 new" in send(SAMPLE, *(f"--default={key}={value}" for key, value in ANSWERS.items())).stdout
        changed = with_cells(SAMPLE, 2, {"沉渣厚度m": "0.1"})
        assert "sediment 1: 0.4 m stored, 0.1 m in row 3" in send(changed, expect=1).stdout
        send(changed, "--dry-run", "--yes")
        assert len(site.log("reading")) == 60
        send(changed, "--yes")
        assert "0 are new" in send(changed, who="inspector").stdout
        plain = [["墩台号", "桩号", "检测日期", "桩位(mm)"], ["左幅5号", "左幅5A-1", "2026-09-11", "18/-24"]]
        assert "2 stored, 0 duplicates, 0 quarantined" in send(plain, who="inspector").stdout
        assert len(site.log("reading")) == 63
