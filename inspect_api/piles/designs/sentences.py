"""A design's checks, and the inputs that it lacks, in words."""

from collections.abc import Iterable

from bilingual.text import SEMICOLON, Text, same
from forms.capacity.working import Lack
from forms.citing import cite
from forms.design_checks import Check
from forms.quantities import with_unit
from inspect_api.piles.wording import WORDS

_SPECIAL = {
    "borehole": Text("已录入且无冲突的勘探孔", "one agreed log of borehole"),
    "layers": Text("土层", "soil layers"),
    "name": Text("标准表中列有的土名", "a soil that the tables know"),
    "state": Text("标准表中列有的土的状态", "a state that the tables know"),
    "pressure_row": Text("表A.4 中此土与此设备的参考值", "a row of Table A.4 for this soil and rig"),
}


def lacks(needs: Iterable[Lack]) -> Text:
    """Each input once, with the bulbs or layers that lack it."""
    places: dict[str, dict[Text, None]] = {}
    for lack in needs:
        places.setdefault(lack.field, {}).update({lack.of: None} if lack.of else {})
    named = (
        (Text("{what}（{of}）", "{what} ({of})") if of else same("{what}")).fill(
            what=_SPECIAL.get(field) or WORDS[field], of=Text("、", " / ").join(of)
        )
        for field, of in places.items()
    )
    return Text("缺少：{what}", "Needs: {what}").fill(what=SEMICOLON.join(named))


def subject(check: Check) -> Text:
    return Text("：", ": ").join(part for part in (check.of, check.label) if part)


def found(check: Check) -> Text:
    if check.needs:
        return lacks(check.needs)
    if check.value is None or check.limit is None:
        return Text("满足", "met") if check.status == "met" else Text("不满足", "not met")
    asks = Text("{value}，应为 {limit}", "{value}; it must be {limit}")
    advises = Text("{value}，宜为 {limit}", "{value}; it should be {limit}")
    return (asks if check.binding else advises).fill(
        value=with_unit(check.value, check.unit), limit=check.limit.words(check.unit)
    )


def warning(check: Check) -> Text:
    return Text("{what}：{found}（{clause}）", "{what}: {found} ({clause})").fill(
        what=subject(check), found=found(check), clause=cite(check.clause)
    )
