"""However a pile's name is spelled it is one pile, and twins that are stored already are pointed out."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from forms import load_design
from forms.names import loosely
from inspect_api.piles.designs.service import roster_of
from inspect_api.piles.designs.spellings import respell
from tests.support import cases
from tests.support.bridges import store_unmatched, twins
from tests.support.office import Visitor
from tests.support.site import PROJECT, P, error


def named(names, design):
    keys = ("code", "structure", "bridge")
    return [cases.design(**dict(zip(keys, reversed(name), strict=False)), **design) for name in names]


def try_save(site, *names, lang="en", **design):
    return site.call("admin", "POST", f"{P}/piles", {"Accept-Language": lang}, json={"piles": named(names, design)})


def save(site, *names, **design):
    with site.database.read() as session:
        _, notices = respell(roster_of(session, PROJECT), list(map(load_design, named(names, design))))
    assert not any(re.search("[a-z]{3}", notice.zh) for notice in notices)
    return try_save(site, *names, **design).json()


def withdraw(site, pile):
    site.store("engineer", withdrawal := cases.record("withdrawal", pile, comment="a twin"))
    return withdrawal


@pytest.mark.parametrize("name", [("3号墩", "Z3-1"), ("3# 墩", "Z3-1"), ("3#墩", "z3-1"), ("３＃墩", "Ｚ３－１")])
def test_a_pile_reissued_in_another_spelling_is_revised(sqlite_site, name):
    pile, _ = sqlite_site.measured_pile(code="Z3-1")
    saved = save(sqlite_site, name, hole_depth_m="43")
    assert (saved["created"], saved["revised"]) == ([], [pile])
    assert saved["piles"] == [{"id": pile, "bridge": None, "structure": "3#墩", "code": "Z3-1"}]
    assert saved["notices"] == [f"'{' '.join(name)}' was taken as '3#墩 Z3-1', the spelling that came first."]
    assert sqlite_site.assessment(pile)["verdict"] == "fail"
    again = try_save(sqlite_site, name, lang="zh-CN", hole_depth_m="43").json()
    assert again["notices"] == [f"'{' '.join(name)}' 按已有的写法记作 '3#墩 Z3-1'。"]
    assert save(sqlite_site, name, hole_depth_m="43")["revised"] == []


@pytest.mark.parametrize("names", [("3-1①", "3-11"), ("1#1", "11"), ("3-1", "31"), ("0#台", "0#墩"), ("1.05", "1.5")])
def test_names_that_differ_are_kept_apart(names):
    assert loosely(names[0]) != loosely(names[1])


def test_a_new_pile_joins_its_bridge_and_structure_as_they_are_spelled(site):
    save(site, ("1号桥", "3#墩", "1"))
    saved = save(site, ("1#桥", "3号墩", "2"), ("2号桥", "3号墩", "1"))
    assert [(pile["bridge"], pile["structure"]) for pile in saved["piles"]] == [("1号桥", "3#墩"), ("2号桥", "3号墩")]
    assert (len(saved["created"]), len(saved["notices"])) == (2, 1)


def test_two_spellings_in_one_list_are_one_pile_and_must_agree(sqlite_site):
    designs = [cases.design(), cases.design(structure="3号墩", hole_depth_m="43")]
    assert "given twice" in sqlite_site.call("admin", "POST", f"{P}/piles", json={"piles": designs}).text
    assert len(save(sqlite_site, ("3#墩", "1"), ("3号墩", "1"))["created"]) == 1


def test_two_spellings_saved_at_once_make_one_pile(site):
    with ThreadPoolExecutor(4) as pool:
        names = [(structure, str(code)) for code in range(4) for structure in ("3#墩", "3号墩", "三号墩", "03墩")]
        assert all(pool.map(lambda name: try_save(site, name).ok, names))
    assert len(site.log("design")) == 4


def test_a_whole_schedule_spelled_anew_gives_few_notices(sqlite_site):
    save(sqlite_site, *(("3#墩", str(code)) for code in range(30)))
    notices = save(sqlite_site, *(("3号墩", str(code)) for code in range(30)))["notices"]
    assert notices[20:] == ["The same goes for 10 more."]


@pytest.mark.parametrize("step", [1, -1])
def test_a_pile_that_comes_again_with_or_without_a_bridge_is_new_and_says_so(sqlite_site, step):
    first, second = [("3#墩", "1"), ("1号桥", "3#墩", "1")][::step]
    save(sqlite_site, first)
    saved = save(sqlite_site, second)
    assert (len(saved["created"]), [" is a new pile beside " in each for each in saved["notices"]]) == (1, [True])
    assert save(sqlite_site, first, second)["notices"] == []


def test_stored_twins_are_never_merged_and_a_third_spelling_is_refused(site):
    first, second = twins(site)
    saved = save(site, ("3号墩", "Z3-1"), hole_depth_m="43")
    assert saved["revised"] == [second]
    assert ["look like one: '3#墩 Z3-1', '3号墩 Z3-1'." in notice for notice in saved["notices"]] == [True]
    refused = try_save(site, ("4#墩", "1"), ("3#墩", "z3-1"), lang="zh")
    (why,) = refused.json()["fields"]["piles.1.code"]
    assert (error(refused), len(site.log("design"))) == ((422, "invalid"), 3)
    assert why.startswith("'3#墩 z3-1' 可能是 '3#墩 Z3-1', '3号墩 Z3-1' 中的")
    assert site.assessment(first)["withdrawn"] is False


def test_once_a_twin_is_withdrawn_other_spellings_find_the_one_that_stands(site):
    first, second = twins(site)
    withdrawal = withdraw(site, first)
    assert save(site, ("3号墩", "Z3-1"))["notices"] == []
    assert save(site, ("3#墩", "z3-1"), hole_depth_m="43")["revised"] == [second]
    assert save(site, ("3#墩", "Z3-2"))["piles"][0]["structure"] == "3号墩"
    saved = save(site, ("3#墩", "Z3-1"), hole_depth_m="44")
    assert saved["revised"] == [first]
    assert saved["notices"] == ["'3#墩 Z3-1' is withdrawn. To revise the pile that stands, spell it '3号墩 Z3-1'."]
    Visitor(site, "engineer").post(f"P/piles/{first}", action="void", entry=withdrawal["id"], comment="a mistake")
    assert error(try_save(site, ("3#墩", "z3-1"))) == (422, "invalid")


def test_the_office_points_twins_out_until_one_is_withdrawn(site):
    first, second = twins(site)
    other = store_unmatched(site, "3#墩", "Z3-2")
    site.store("inspector", *cases.readings(first).values())
    engineer = Visitor(site, "engineer")

    def pointed_out(path):
        found = re.search('id="twins">(.*?)</(p>\\s*(?!\\s*<table)|section)', engineer.get(path).text, re.S)
        return re.findall("piles/([0-9a-f-]{36})", found[1]) if found else []

    pages = (f"P/piles/{first}", f"P/piles/{first}/sign/final", f"P/piles/{second}", f"P/piles/{other}", "P/")
    assert [pointed_out(page) for page in pages] == [[second], [second], [first], [], [first, second]]
    assert '3#墩 Z3-1</a> <span class="badge ready">' in engineer.get(pages[2]).text
    assert f'value="{first}" checked' not in " ".join(engineer.get("P/sign").text.split())
    withdraw(site, second)
    assert [pointed_out(page) for page in pages] == [[]] * 5
    assert f'value="{first}" checked' in engineer.get("P/sign").text


def test_the_form_for_a_new_pile_does_not_revise_one_of_another_spelling(site):
    site.add_pile()
    form = {key: value for key, value in cases.design().items() if isinstance(value, str)} | {"structure": "3号墩"}
    form |= {f"bulbs.0.{key}": value for key, value in cases.design()["bulbs"][0].items()}
    admin = Visitor(site, "admin")
    assert "exists already, as &#39;3#墩 3-1&#39;" in admin.post("P/piles/new", **form).text
    assert len(site.log()) == 1
    assert "was taken as &#39;3#墩 3-2&#39;" in admin.post("P/piles/new", **form | {"code": "3-2"}).text
