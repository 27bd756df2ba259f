"""Packs from TOML: the shipped ones by id, and a user's own, which may extend one of them."""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from importlib.resources import files
from typing import Any

from acueducto_rules.engine import Pack, Rule
from acueducto_rules.entries import Entry, faults_of, rule_of, unknown_name
from acueducto_rules.places import Place, places
from acueducto_rules.problems import InvalidPack, Problem
from acueducto_rules.vocabulary import vocabulary

FORMAT = 1
_KEYS = ("format", "title", "extends", "unlimited", "rules")
_PACKS = files(__package__) / "packs"


@cache
def shipped_ids() -> tuple[str, ...]:
    names = (entry.name for entry in _PACKS.iterdir())
    return tuple(sorted(name.removesuffix(".toml") for name in names if name.endswith(".toml")))


@cache
def load_pack(pack_id: str) -> Pack:
    """A shipped pack.

    >>> load_pack("nton-09001-99").limit("water.arsenic").max
    0.01
    """
    if pack_id not in shipped_ids():
        raise InvalidPack([unknown_name("unknown_pack", pack_id, shipped_ids())])
    return parse_pack((_PACKS / f"{pack_id}.toml").read_text("utf-8"), pack_id)


def parse_pack(source: str, pack_id: str) -> Pack:
    """The pack that this TOML text describes. `InvalidPack` holds all its faults at once."""
    data = _parsed(source)
    head, *blocks = places(source)
    problems = [replace(problem, row=head.of_key(key)) for key, problem in _head_faults(data)]
    rules: list[Rule] = []
    for index, table in enumerate(data["rules"] if _is_tables(data.get("rules")) else ()):
        # Rules written as one inline list have no headers of their own.
        place = blocks[index] if index < len(blocks) else Place(head.of_item(index))
        for entry, own, row in _entries(table, place):
            name = str(entry.get("id", ""))
            faults = [
                replace(problem, rule=name, row=row if key in own else place.keys.get(key, row))
                for key, problem in faults_of(entry)
            ]
            if not faults:
                rule = rule_of(entry, pack_id)
                if any(_clash(rule, earlier) for earlier in rules):
                    faults.append(Problem("repeated", row=row, rule=name))
                rules.append(rule)
            problems += faults
    if problems:
        raise InvalidPack(problems)
    base = load_pack(data["extends"]) if "extends" in data else Pack("")
    unlimited = dict.fromkeys(data.get("unlimited", ()))
    kept = tuple(rule for rule in base.rules if rule.id.removeprefix("water.") not in unlimited)
    limited = {rule.id.removeprefix("water.") for rule in rules}
    return Pack(
        pack_id,
        data.get("title", pack_id),
        (*_inherited(kept, rules), *rules),
        tuple(name for name in dict.fromkeys(base.unlimited) | unlimited if name not in limited),
        data.get("extends"),
    )


def _parsed(source: str) -> dict[str, Any]:
    try:
        data = tomllib.loads(source)
    except tomllib.TOMLDecodeError as error:
        line = re.search(r"line (\d+)", str(error))
        row = int(line[1]) if line else max(1, len(source.splitlines()))
        why = re.sub(r" \(at .*\)$", "", str(error))
        raise InvalidPack([Problem("syntax", {"why": why}, row)]) from error
    version = data.get("format")
    if isinstance(version, int) and version > FORMAT:
        row_of_format = places(source)[0].of_key("format")
        raise InvalidPack([Problem("newer", {"found": str(version)}, row_of_format)])
    return data


def _head_faults(data: Entry) -> Iterator[tuple[str, Problem]]:
    for key, value in data.items():
        found = {"key": key, "found": repr(value)[:60]}
        if key not in _KEYS:
            yield key, unknown_name("unknown_key", key, _KEYS)
        elif key in ("title", "extends") and not isinstance(value, str):
            yield key, Problem("not_text", found)
        elif key == "rules" and not _is_tables(value):
            yield key, Problem("not_tables", found)
        elif key == "unlimited" and not isinstance(value, list):
            yield key, Problem("not_names", found)
        elif key == "unlimited":
            known = vocabulary().parameters
            strangers = (str(name) for name in value if name not in known)
            yield from ((key, unknown_name("unknown_value", name, known)) for name in strangers)
        elif key == "extends" and value not in shipped_ids():
            yield key, unknown_name("unknown_base", value, shipped_ids())
    if data.get("format") != FORMAT or data["format"] is True:
        yield "format", Problem("no_format", {"known": str(FORMAT)})


def _entries(table: Entry, place: Place) -> Iterator[tuple[Entry, Entry, int | None]]:
    """A table, or each of its `rows` over the keys that they share; with its own keys and row."""
    if not _is_tables(table.get("rows")):
        yield table, {}, place.row
        return
    shared = {key: value for key, value in table.items() if key != "rows"}
    for index, own in enumerate(table["rows"]):
        yield shared | own, own, place.of_item(index)


def _is_tables(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, dict) for v in value)


def _clash(rule: Rule, other: Rule) -> bool:
    """Whether one of the two could never be chosen, since the other says the same thing."""
    if rule.id != other.id or rule.when != other.when:
        return False
    both_limit = bool(rule.bounds and other.bounds)
    return both_limit or None not in (rule.value, other.value) or bool(rule.parameters)


def _inherited(base: tuple[Rule, ...], own: list[Rule]) -> Iterator[Rule]:
    """The base's rules, less every limit and default that the pack's own always override."""
    for rule in base:
        covering = [r for r in own if r.id == rule.id and r.when.items() <= rule.when.items()]
        kept = replace(rule, inherited=True)
        if any(r.bounds for r in covering):
            kept = replace(kept, min=None, max=None, recommended_min=None, recommended_max=None)
        if any(r.value is not None for r in covering):
            kept = replace(kept, value=None)
        if kept.bounds or kept.value is not None or (kept.parameters and not covering):
            yield kept
