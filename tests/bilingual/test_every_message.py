"""No message lacks a language."""

import ast
import re
from pathlib import Path

import pytest
from marshmallow import Schema, fields, validate

from bilingual.message import Message
from tests.support.sentences import lacking

ROOT = Path(__file__).parents[2]


def test_every_sentence_in_the_source_is_made_in_both_languages():
    paths = [path for name in ("bilingual", "forms", "inspect_api", "sync") for path in (ROOT / name).rglob("*.py")]
    found = [(path, *each) for path in paths for each in lacking(ast.parse(path.read_bytes()))]
    assert len(paths) > 300
    assert [f"{path.relative_to(ROOT)}:{line}: {words}" for path, line, words in found] == []


@pytest.mark.parametrize(
    ("source", "lacks"),
    [
        ('raise invalid({"file": "Choose a file."})', True),
        ('raise Problem("too_large", what="The batch")', True),
        ('notices.append(f"{name} was left out.")', True),
        ('click.echo(f"Wrote {file} again")', True),
        ('Text("Choose a file.", "Choose a file.")', True),
        ('Text("第几行", "Row {row}")', True),
        ('Text("第 {row} 行有误：{why}", "Row {row}: {why}").fill(row=1, why="It is empty.")', True),
        ('raise invalid({"file": Text("请选择文件。", "Choose a file.")})', False),
        ('def choose():\n    """Choose a file."""', False),
    ],
)
def test_the_search_finds_each_way_of_losing_one(source, lacks):
    assert bool(list(lacking(ast.parse(source)))) == lacks


def kinds_of(base):
    return {kind for child in base.__subclasses__() for kind in (child, *kinds_of(child))}


def messages_of(field):
    yield from field.error_messages.values()
    for check in (each for each in field.validators if isinstance(each, validate.Validator)):
        yield from [check.error] if check.error else (getattr(check, n) for n in dir(check) if n.startswith("message_"))


def test_every_field_of_every_schema_refuses_in_both_languages(sqlite_site):
    """marshmallow's own messages too, so a new kind of field or validator is found."""
    ours = re.compile(r"(forms|inspect_api|sync)\.")
    schemas = [each() for each in kinds_of(Schema) if ours.match(each.__module__)]
    found = [(schema, field) for schema in schemas for field in schema.fields.values()]
    found += [(schema, field.inner) for schema, field in found if isinstance(field, fields.List)]
    said = {(type(schema).__name__, message) for schema, field in found for message in messages_of(field)}
    said |= {(type(schema).__name__, message) for schema in schemas for message in schema.error_messages.values()}
    assert len(schemas) > 100
    assert [each for each in said if not isinstance(each[1], Message)] == []
