"""Each target gives its check, the inputs to start from, and words to splice in."""

import io
import re
import tempfile
import unicodedata
from contextlib import suppress
from datetime import UTC
from decimal import Decimal
from pathlib import Path

from inspect_api.base.problems import Problem
from inspect_api.dossier.verify import verify
from inspect_api.imports.piles.ledger import read_ledger
from inspect_api.imports.piles.setting import Setting
from inspect_api.imports.piles.sides import Takes
from inspect_api.imports.tables.cells import quantities
from inspect_api.imports.tables.dates import read_date
from inspect_api.imports.tables.numbers import Unreadable, read_number, tidy
from inspect_api.imports.tables.vocabulary import words
from sync.fields import Moment, utc_text
from tests.support import cases, ledgers
from tests.support import dossiers as sealed
from tests.support import imports as files
from tests.support.site import Site
from tests.support.tables import as_text

MARKS = [*'０１９，．。／、；−—Φ²¹½٤年月日时分：（）#"\t\r\n\0', "cm", "mm", "MPa", "下午", "1,200", "46082", "3月1日"]


def numbers():
    def check(data):
        typed, comma = data[1:].decode(errors="ignore"), data[:1] == b"1"
        with suppress(Unreadable):
            if (value := read_number(typed, comma)) is not None:
                assert re.fullmatch(r"-?[0-9]{1,12}(\.[0-9]{1,20})?", value)
                assert read_number(value) == value
                assert _digits(value) == _digits(typed), "A digit was lost or made up."
        with suppress(Unreadable):
            found = [each for each in quantities(typed, comma) if each]
            assert all(Decimal(value).is_finite() for value, _ in found)
            # An exponent and a float's noise are digits that go on purpose.
            if not any(unit for _, unit in found) and not re.search("[eE]|[0-9.,]{15}", tidy(typed)):
                assert _digits("".join(value for value, _ in found)) == _digits(typed)

    typed = [case[0] for case in cases.NUMBERS] + ["221/—/223 cm", "180 190 200", "22、29、36m"]
    return check, [b"0" + each.encode() for each in typed], MARKS


def _digits(text):
    return [digit for char in text if (digit := unicodedata.digit(char, 0))]


def dates():
    def check(data):
        for day_first in (None, True):
            with suppress(Unreadable):
                if moment := read_date(data.decode(errors="ignore"), files.ZONE, day_first):
                    assert read_date(Moment().deserialize(utc_text(moment)), UTC) == moment

    typed = [
        "2026/5/4 下午9:30:00",
        "2026年5月4日 21时30分",
        "46146.89",
        "May 4, 2026 9:30 PM",
        "2026-05-04T13:30+08:00",
    ]
    return check, [each.encode() for each in (*typed, "13/4/2026", "04-May-26", "20260504")], MARKS


def tables():
    setting = Setting(project="bridge", piles=files.PILES, remembered=ledgers.ANSWERS)

    def check(data):
        for takes in Takes:
            try:
                read_ledger("file", data, setting, takes)
            except Problem as problem:
                assert problem.code == "unreadable_file"  # noqa: PT017
                problem.text.en.encode()
                problem.text.zh.encode()

    wide = "桩号,盘号,盘径(cm),,孔深,,日期,时间\n,,,,设计,实测,,\n3-1,1,221,222,42.5,42.6,2026/5/4,9:30\n合计"
    seeds = [as_text(rows) for rows in (files.SCHEDULE[:2], files.OFFICE[:5], files.TWO_ROWS[:4], files.READINGS[:4])]
    seeds += [wide.encode(), as_text(files.SCHEDULE[:2], ";", "utf-16")]
    seeds += [as_text(ledgers.SAMPLE), *(as_text(rows) for rows in (ledgers.BULBS, ledgers.LEVELS, ledgers.TWO_ROWS))]
    sections = ("marks", "levels", "times", "pile", "schedule", "readings", "items", "points", "rows")
    return check, seeds, MARKS + [name for section in sections for names in words()[section].values() for name in names]


def dossiers():
    """Damage to the ZIP itself, which must never verify with other content."""
    sound = _dossier()

    def check(data):
        if not verify(io.BytesIO(data)).faults:
            assert {name: content for name, content in sealed.unpacked(data).items() if content} == sound

    return check, [sealed.packed(sound).getvalue()], list(sound)


def forgeries():
    """A changed log or manifest, chained and signed again, so that the checks behind the signature are reached."""
    sound = _dossier()

    def check(data):
        manifest, _, log = data.partition(b"\0")
        try:
            forged = sealed.forged(sound | {"manifest.json": manifest, "log.jsonl": log})
        except (AttributeError, LookupError, TypeError, ValueError):
            return  # no JSON that could be signed
        verify(sealed.packed(forged))

    keys = set(re.findall(r'"[a-z_]+"', sound["log.jsonl"].decode()))
    return check, [sound["manifest.json"] + b"\0" + sound["log.jsonl"]], [*keys, "null", "[]", "{}", "1e999", "-1"]


def _dossier():
    """A small one: its PDFs are only hashed, so a few bytes stand for each."""
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder)) as site:
        pile = site.add_pile()
        site.store("inspector", first := cases.reading(pile), cases.correction(first, "41"))
        site.sign(pile, decision="reject", comment="Made up.")
        whole = sealed.unpacked(sealed.download(site))
    return sealed.forged({name: b"%PDF" if name.endswith((".pdf", ".xlsx")) else part for name, part in whole.items()})


TARGETS = {"numbers": numbers, "dates": dates, "tables": tables, "dossiers": dossiers, "forgeries": forgeries}
