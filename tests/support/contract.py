"""Finds what a program written against one version would miss in another."""

import inspect

import click

import forms
import inspect_api
import sync
from inspect_api.cli import main


def inlined(node, document):
    if isinstance(node, dict) and "$ref" in node:
        _, _, kind, name = node["$ref"].split("/")
        return inlined(document["components"][kind][name], document)
    if isinstance(node, dict):
        return {key: inlined(value, document) for key, value in node.items()}
    return [inlined(each, document) for each in node] if isinstance(node, list) else node


def own_breaks(old, new, sent, where):
    """What a client sends must still be taken, and what it reads must still be there and no wider."""
    narrow, wide = (old, new) if sent else (new, old)
    types = [
        {each["type"]} if isinstance(each.get("type"), str) else set(each.get("type", ())) for each in (narrow, wide)
    ]
    if types[1] and not (types[0] and types[0] <= types[1]):
        yield f"{where}: type"
    if set(wide.get("required", ())) - set(narrow.get("required", ())):
        yield f"{where}: required"
    if "enum" in new and not (all(each in new["enum"] for each in old["enum"]) if "enum" in old else not sent):
        yield f"{where}: choices"
    if sent:
        yield from (f"{where}: {what}" for what in _tightened(old, new))


def _tightened(old, new):
    for sign, bounds in (
        (1, ("maximum", "exclusiveMaximum", "maxLength", "maxItems")),
        (-1, ("minimum", "exclusiveMinimum", "minLength", "minItems")),
    ):
        for bound in new.keys() & bounds:
            if bound not in old or sign * float(new[bound]) < sign * float(old[bound]):
                yield bound
    yield from (key for key in new.keys() & {"pattern", "format"} if new[key] != old.get(key))
    if "default" in old and new.get("default") != old["default"]:
        yield "default"
    if new.get("additionalProperties") is False and old.get("additionalProperties") is not False:
        yield "closed"


def schema_breaks(old, new, sent, where):
    yield from own_breaks(old, new, sent, where)
    for name, inner in old.get("properties", {}).items():
        if name not in new.get("properties", {}):
            yield f"{where}.{name}: gone"
        else:
            yield from schema_breaks(inner, new["properties"][name], sent, f"{where}.{name}")
    for key in {"items", "additionalProperties"} & old.keys():
        if isinstance(old[key], dict) and isinstance(new.get(key), dict):
            yield from schema_breaks(old[key], new[key], sent, f"{where}[]")
    for key in {"anyOf", "allOf", "oneOf"} & old.keys():
        yield from schema_breaks(old[key][0], new.get(key, [new])[0], sent, where)


def surface(document):
    """Every schema that a client sends or reads, by its place."""
    found = {}
    for path, methods in inlined(document["paths"], document).items():
        for method, operation in ((key, value) for key, value in methods.items() if key != "parameters"):
            given = [each for each in operation.get("parameters", ()) if each["in"] == "query"]
            query = {"properties": {each["name"]: each["schema"] for each in given}}
            found[f"{method} {path} query", True] = query | {
                "required": [e["name"] for e in given if e.get("required")]
            }
            found |= {(f"{method} {path} {code}", False): {} for code in operation["responses"] if code[0] == "2"}
            if operation.get("security") == []:
                found[f"{method} {path} with no token", True] = {}
            for place, body in {"body": operation.get("requestBody", {}), **operation["responses"]}.items():
                for media, content in body.get("content", {}).items():
                    found[f"{method} {path} {place} {media}", place == "body"] = content["schema"]
    for name, schema in document["components"]["schemas"].items():
        if {"id", "kind", "taken_at"} <= set(schema.get("required", ())):
            found[f"record {name}", True] = inlined(schema, document)
    return found


def breaks(old, new):
    now = surface(new)
    for (where, sent), schema in surface(old).items():
        yield from schema_breaks(schema, now[where, sent], sent, where) if (where, sent) in now else [f"{where}: gone"]


def _commands(command, path):
    yield path
    yield from (f"{path} {flag}" for each in command.params for flag in (*each.opts, *each.secondary_opts))
    if isinstance(command, click.Group):
        for name in command.list_commands(context := click.Context(command)):
            yield from _commands(command.get_command(context, name), f"{path} {name}")


def _exported(thing, path):
    yield path
    if inspect.isfunction(thing) or (inspect.isclass(thing) and inspect.isfunction(thing.__init__)):
        for place, each in enumerate(inspect.signature(thing).parameters.values()):
            yield f"{path}({each.name})"
            yield from [f"{path}({each.name}) at {place}"] * (each.kind is each.POSITIONAL_OR_KEYWORD)
            yield from [f"{path}({each.name}) optional"] * (each.default is not each.empty)
    for name, member in vars(thing).items() if inspect.isclass(thing) else ():
        if not name.startswith("_"):
            yield from _exported(member, f"{path}.{name}")


def names():
    """Each command and flag, and each exported function, class and argument."""
    found = list(_commands(main, "pilebook"))
    for package in (forms, sync, inspect_api):
        for name in package.__all__:
            found += _exported(getattr(package, name), f"{package.__name__}.{name}")
    return found
