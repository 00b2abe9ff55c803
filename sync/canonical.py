"""One spelling for each record, and the ids and hashes made from it."""

import hashlib
import re
import uuid

import orjson

# Version 8 with a fixed fourth group: no device can claim one of these ids before the server needs it.
_DERIVED = re.compile(r"[0-9a-f]{8}-[0-9a-f]{4}-8[0-9a-f]{3}-b00c-[0-9a-f]{12}")

FIRST_HASH = "0" * 64


def canonical(value: object) -> str:
    """JSON with sorted keys and no spaces. Its UTF-8 bytes are what gets hashed. Raises ValueError."""
    try:
        return orjson.dumps(value, option=orjson.OPT_SORT_KEYS).decode()
    except orjson.JSONEncodeError as error:
        raise ValueError(f"It cannot be written as JSON: {error}") from None


def link(previous_hash: str, entry_text: str) -> str:
    """The chain hash of an entry, given in canonical form without its own hash."""
    return hashlib.sha256((previous_hash + entry_text).encode()).hexdigest()


def derived_id(*parts: object) -> str:
    digits = hashlib.sha256(canonical(parts).encode()).hexdigest()
    return str(uuid.UUID(f"{digits[:12]}8{digits[12:15]}b00c{digits[15:27]}"))


def is_derived(record_id: str) -> bool:
    return _DERIVED.fullmatch(record_id) is not None


def pile_id(project: str, structure: str, code: str, bridge: str | None = None) -> str:
    """A pile's id. It needs no server, and is the same after a restore."""
    if bridge:
        return derived_id("pile", project, structure, code, bridge)
    return derived_id("pile", project, structure, code)
