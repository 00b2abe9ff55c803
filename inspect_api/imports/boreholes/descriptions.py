"""Reads a soil's name and state out of its description, in Chinese or in the English of BS 5930."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from forms.capacity.soils import recognise, words
from forms.standard import shared_table

_ZH_ROCK = re.compile(r"(?:(?:全|强|中等|中|弱|微|未)(?:风化)?[~-]?){0,2}(?:风化)?[\u4e00-\u9fff]{0,8}岩")
_ZH_INCLUSION = re.compile(r"^(?:局部|偶|内|间|底部|顶部|上部|下部)|^[含见](?:有|少量|大量|较多|约)|[夹混]|充填|成分")
_EN_INCLUSION = re.compile(r"\b(?:with|recovered as|tending to|grading|containing|of)\b|\.(?:\s|$)", re.IGNORECASE)
_EN_CHANGE = r"(?:locally|becoming|occasionally|in places|to)"
_STATED_BY_DENSITY = ("silt", "sand", "gravel")


@dataclass(frozen=True, slots=True)
class Soil:
    """In the description's own language."""

    name: str | None = None
    state: str | None = None


@cache
def _words() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("descriptions.toml").read_text("utf-8"))


def _any_of(names: Iterable[str]) -> str:
    return "|".join(map(re.escape, sorted(names, key=len, reverse=True)))


@lru_cache(maxsize=4096)
def propose(description: str, name: str | None = None) -> Soil:
    """With a `name`, the state is the one that suits that soil."""
    text = unicodedata.normalize("NFKC", description).replace("粘", "黏")
    chinese = bool(re.search("[\u4e00-\u9fff]", text))
    name = name or (_chinese_name(text) if chinese else _english_name(text))
    state = _fitting(name, _chinese_states(text) if chinese else _english_states(text))
    return Soil(name, state and getattr(words("states", state), "zh" if chinese else "en"))


def _weakest(keys: Iterable[str], order: Sequence[str]) -> str | None:
    return min(set(keys) & set(order), key=order.index, default=None)


def _weakest_soil(names: Sequence[str]) -> str:
    """One that the tables do not know comes first, since it gives no resistance."""
    order = _words()["order"]["soils"]
    return min(names, key=lambda name: order.index(key) if (key := recognise("soils", name)) in order else -1)


def _fitting(name: str | None, states: list[str]) -> str | None:
    """Clay has a consistency, and sand a density. Of another kind, only a word that warns of soft ground is taken."""
    order, soils = _words()["order"], shared_table("soils.v1")
    family = soils["soils"].get(recognise("soils", name), {}).get("family")
    if family in (None, "rock"):
        return None
    own = order["densities" if family in _STATED_BY_DENSITY else "consistencies"]
    warning = _weakest(states, soils["soft"]["states"])
    if family == "fill":
        return warning or _weakest(states, own) or _weakest(states, order["densities"])
    return warning if warning and family == "silt" else _weakest(states, own)


@cache
def _chinese_soils() -> tuple[re.Pattern[str], dict[str, str]]:
    """Each word, and the name that it is proposed as."""
    listed = (name for row in shared_table("soils.v1")["soils"].values() for name in (row["zh"], *row.get("also", ())))
    names = {name: name for name in (*listed, *_words()["zh"]["unlisted"]) if "岩" not in name and not name.isascii()}
    names |= {word: words("soils", key).zh for word, key in _words()["zh"]["soils"].items()}
    return re.compile(f"(?:{_any_of(names)})(?![质状粒岩])"), names


def _chinese_name(text: str) -> str | None:
    """The first clause that names a soil and is not about what lies in it. A Chinese name ends with its main word."""
    pattern, names = _chinese_soils()
    for clause in re.split(r"[,。;:\n]", text):
        head = _ZH_INCLUSION.split(clause.strip())[0]
        if re.search("填土|填筑土", head):
            return "素填土" if "素填土" in head else "填土"
        bare = re.sub(r"\([^()]*\)", "", head)
        found = [names[word] for word in pattern.findall(bare)]
        if not found and (rock := _ZH_ROCK.search(bare)) and bare.rstrip().endswith(("岩", "层", "风化")):
            return _rock(bare if "风化" in bare else text, "全风化|全[~-]", "强风化|强[~-]", "zh") or rock[0]
        if "淤泥质" in bare and found:
            return found[-1] if "淤泥" in found[-1] else "淤泥质土"
        if found:
            return _weakest_soil([*found, *(each for each in _words()["zh"]["unlisted"] if each in bare)])
    return None


def _rock(text: str, completely: str, highly: str, language: str) -> str | None:
    """Sounder rock keeps its own name: only a test of its strength can say that it is the tables' hard rock."""
    for key, pattern in (("decomposed_rock", completely), ("weathered_rock", highly)):
        if re.search(pattern, text, re.IGNORECASE):
            return str(getattr(words("soils", key), language))
    return None


def _chinese_states(text: str) -> list[str]:
    states = _words()["zh"]["states"]
    ranged = re.sub(r" ?[-–—〜~至到] ?(?=[流软可硬坚松稍中密])", "~", text)
    return [states[word] for word in re.findall(_any_of(states), ranged)]


@cache
def _english_soils() -> re.Pattern[str]:
    own = _words()["en"]
    return re.compile(
        rf"\b({_any_of([*own['soils'], *own['unlisted'], *own['rocks']])})\b(?![- ]sized?)", re.IGNORECASE
    )


def _main_sentence(text: str) -> str:
    """Without the formation, which stands in brackets or before a colon: (LONDON CLAY) may be a bed of sand."""
    text = re.sub(r"\([^()]*\)|\[[^\[\]]*\]", " ", text)
    label, colon, rest = text.partition(":")
    return rest if colon and len(label) < 60 and _english_soils().search(rest) else text


def _english_name(text: str) -> str | None:
    own = _words()["en"]
    opening = re.split(r"[:.]| with ", text, maxsplit=1)[0]
    if re.search(rf"\b({_any_of(own['fill'])})\b", opening, re.IGNORECASE) or re.search(
        r"[(\[]made ground", text, re.I
    ):
        return words("soils", "fill").en
    if re.match(r"\W*(recovered as|no recovery|assumed zone)", text, re.IGNORECASE):
        return None  # what the drill made of it, or nothing at all
    if re.search(r"\btopsoil\b", opening, re.IGNORECASE) or re.search(r"[(\[]topsoil", text, re.IGNORECASE):
        return "topsoil"
    text = _main_sentence(text)
    # The principal soil is in capitals. Where nothing is, it is the last before the inclusions.
    capital = next((found for found in _english_soils().finditer(text) if found[0].isupper()), None)
    start = capital.end() if capital and not text.isupper() else 0
    end = found.start() if (found := _EN_INCLUSION.search(text, start)) else len(text)
    nouns = [each for each in _english_soils().finditer(text, 0, end) if not start or each[0].isupper()]
    if not nouns:
        return None
    joined = re.search(r"\b(and|interbedded|interlaminated)\b|/", text[nouns[0].start() : end], re.IGNORECASE)
    chosen = nouns if start or joined else nouns[-1:]
    return _weakest_soil([_english_soil(each[0].lower(), text[:end].lower(), text) for each in chosen])


def _english_soil(noun: str, phrase: str, text: str) -> str:
    own = _words()["en"]
    if noun in own["rocks"]:
        return _rock(text, "completely (to [a-z]+ )?weathered", "highly (to [a-z]+ )?weathered", "en") or noun
    if noun not in own["soils"]:
        return noun
    key = own["soils"][noun]
    if noun == "sand" and not re.search(r"(?<!slightly )\b(silty|clayey)\b", phrase):
        grading = re.search(r"\b((?:(?:fine|medium|coarse)(?:,| to| and|-)? ?){1,3})sand\b", phrase)
        key = next((f"{size}_sand" for size in ("fine", "medium", "coarse") if grading and size in grading[1]), key)
    return words("soils", key).en


def _english_states(text: str) -> list[str]:
    """Those before the principal soil, and any that it changes to. Hard nodules and dense roots are neither."""
    states = _words()["en"]["states"]
    text = re.sub(r"[\s-]+", " ", text)
    main = _main_sentence(text)
    nouns = list(_english_soils().finditer(main))
    first = next((each for each in nouns if each[0].isupper()), nouns[0] if nouns else None)
    before = re.findall(rf"\b({_any_of(states)})\b", main[: first.start() if first else None].lower())
    # Only a weaker state counts after it, so a "locally hard" alone is no state.
    after = re.findall(rf"(?:\b{_EN_CHANGE}|[,.(]) ?({_any_of(states)})\b", text.lower())
    found = [states[word] for word in (*before, *after)]
    return found if before or re.search(rf", ?({_any_of(states)})\b", text.lower()) else []
