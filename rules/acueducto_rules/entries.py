"""One entry of a pack, held against the vocabulary and turned into a rule."""

import datetime
import math
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations
from typing import Any, TypeAlias, get_args

from acueducto_rules.engine import Bound, Evidence, Rule, Span
from acueducto_rules.problems import Problem, nearest
from acueducto_rules.vocabulary import Term, vocabulary

Entry: TypeAlias = Mapping[str, Any]
Fault: TypeAlias = tuple[str, Problem]  # with the key at which it lies

_BOUNDS: tuple[Bound, ...] = ("min", "recommended_min", "recommended_max", "max")  # ascending
_TEXTS = ("id", "unit", "clause", "source", "note")
_CHOICES = {"severity": ("warn", "fail"), "evidence": get_args(Evidence)}
_TAKEN = {
    "limit": _BOUNDS,
    "minimum": _BOUNDS[:2],
    "maximum": _BOUNDS[2:],
    "default": ("value",),
    "parameters": ("parameters",),
}
_FIGURES = (*_BOUNDS, "value")
_KEYS = (*_TEXTS, *_CHOICES, *_FIGURES, "parameters", "when", "unverified", "rows")
_KEYS += ("doubt", "checked")
_NOTE_OF_DOUBT = re.compile(r"doubtful|conflict|dudos[oa]|discrepa", re.IGNORECASE)


def faults_of(entry: Entry) -> Iterator[Fault]:
    """Everything that is wrong with an entry."""
    mistyped = list(_mistyped(entry))
    yield from mistyped
    rule_id = entry.get("id")
    if not isinstance(rule_id, str):
        if rule_id is None:
            yield "id", Problem("missing_key", {"key": "id"})
        return
    term = vocabulary().terms.get(rule_id)
    if term is None:
        near = nearest(rule_id, vocabulary().terms)
        yield (
            "id",
            Problem("unknown_rule_near", {"near": near}) if near else Problem("unknown_rule"),
        )
        return
    if _unit(entry, term) is None:
        kind = "wrong_unit" if "unit" in entry else "missing_unit"
        values = {"found": str(entry.get("unit")), "known": ", ".join(term.units)}
        yield "unit", Problem(kind, values)
    if isinstance(entry.get("when"), dict):
        yield from (("when", problem) for problem in _condition_faults(entry["when"], term))
    if not mistyped:  # a misspelt `max` is not also a rule with no figure
        yield from _content_faults(entry, term)


def rule_of(entry: Entry, norm: str) -> Rule:
    """The rule of an entry that has no fault."""
    doubted = entry.get("unverified", ())
    evidence = entry.get("evidence", "unverified")
    quoted = evidence != "unverified"
    figures: dict[str, Any] = {key: float(entry[key]) for key in _FIGURES if key in entry}
    return Rule(
        id=entry["id"],
        unit=_unit(entry, vocabulary().terms[entry["id"]]) or "-",
        norm=norm,
        severity=entry.get("severity", "fail"),
        when={name: _condition(value) for name, value in entry.get("when", {}).items()},
        clause=entry.get("clause"),
        source=entry.get("source"),
        evidence="unverified" if doubted else evidence,
        quoted_bounds=tuple(
            b for b in _BOUNDS if quoted and doubted and b in entry and b not in doubted
        ),
        quoted_as=evidence if quoted and doubted else "quoted",
        doubt=_doubt(entry),
        checked=str(entry["checked"]) if "checked" in entry else None,
        note=entry.get("note"),
        parameters=tuple(entry.get("parameters", ())),
        **figures,
    )


def _doubt(entry: Entry) -> dict[str, str]:
    """A note that opens by calling the rule doubtful is a doubt too."""
    note = entry.get("note", "")
    doubt = entry.get("doubt") or (note if _NOTE_OF_DOUBT.match(note) else {})
    return {"": doubt} if isinstance(doubt, str) else dict(doubt)


def unknown_name(kind: str, name: str, known: Iterable[str]) -> Problem:
    """`kind` with the nearest known name or, with none near, with all of them."""
    names = list(known)
    if near := nearest(name, names):
        return Problem(f"{kind}_near", {"found": name, "near": near})
    return Problem(kind, {"found": name, "known": ", ".join(names) or "—"})


def _mistyped(entry: Entry) -> Iterator[Fault]:
    for key, value in entry.items():
        found = {"key": key, "found": repr(value)[:60]}
        if key not in _KEYS:
            yield key, unknown_name("unknown_key", key, _KEYS)
        elif (key in _TEXTS and not isinstance(value, str)) or (
            key == "doubt"
            and not _is_names([*value.values()] if isinstance(value, dict) else [value])
        ):
            yield key, Problem("not_text", found)
        elif key == "checked" and type(value) is not datetime.date:
            yield key, Problem("not_date", found)
        elif key in _FIGURES and not _is_number(value):
            yield key, Problem("not_number", found)
        elif key in _CHOICES and value not in _CHOICES[key]:
            yield key, Problem("not_allowed", found | {"known": ", ".join(_CHOICES[key])})
        elif key in ("parameters", "unverified") and not _is_names(value):
            yield key, Problem("not_names", found)
        elif key == "when" and not isinstance(value, dict):
            yield key, Problem("not_conditions", found)
        elif key == "rows":
            yield key, Problem("not_tables", found)


def _content_faults(entry: Entry, term: Term) -> Iterator[Fault]:
    taken = [key for part in term.takes for key in _TAKEN[part]]
    stated = [key for key in (*_FIGURES, "parameters") if key in entry]
    if not stated:
        yield "id", Problem("no_figure", {"known": ", ".join(taken)})
    for key in stated:
        if key not in taken:
            yield key, Problem("not_taken", {"key": key, "known": ", ".join(taken)})
        elif key in _FIGURES and entry[key] < 0:
            yield key, Problem("negative", {"key": key, "found": str(entry[key])})
    if entry.get("value") == 0 and not term.may_be_zero:
        yield "value", Problem("zero")
    ordered = [*combinations(_BOUNDS, 2), ("min", "value"), ("value", "max")]
    for low, high in ordered:
        if low in entry and high in entry and entry[low] > entry[high]:
            values = {"low": f"{low} = {entry[low]}", "high": f"{high} = {entry[high]}"}
            yield low, Problem("out_of_order", values)
            break
    for name in entry.get("unverified", ()):
        if name not in _BOUNDS or name not in entry:
            yield (
                "unverified",
                unknown_name("unknown_value", name, (b for b in _BOUNDS if b in entry)),
            )
    for name in entry.get("parameters", ()):
        if name not in vocabulary().parameters:
            yield "parameters", unknown_name("unknown_value", name, vocabulary().parameters)
    if entry.get("evidence", "unverified") != "unverified" and not entry.get("source"):
        yield "evidence", Problem("no_source")


def _condition_faults(conditions: Entry, term: Term) -> Iterator[Problem]:
    for name, condition in conditions.items():
        if name not in term.facts:
            yield unknown_name("unknown_fact", name, term.facts)
            continue
        kind = vocabulary().facts[name]
        names = [condition] if isinstance(condition, str) else condition
        if kind.number:
            if not _is_span(condition):
                yield Problem("not_span", {"key": name})
        elif not _is_names(names):
            yield Problem("not_names", {"key": name, "found": repr(condition)[:60]})
        elif kind.values:
            unknown = (value for value in names if value not in kind.values)
            yield from (unknown_name("unknown_value", value, kind.values) for value in unknown)


def _condition(value: Any) -> tuple[str, ...] | Span:
    if isinstance(value, dict):
        return Span(**{end: float(figure) for end, figure in value.items()})
    return (value,) if isinstance(value, str) else tuple(value)


def _unit(entry: Entry, term: Term) -> str | None:
    """The vocabulary's spelling of the entry's unit. A count or a ratio need not state one."""
    written = _plain(str(entry.get("unit", "-")))
    return next((unit for unit in term.units if _plain(unit) == written), None)


def _plain(unit: str) -> str:
    """A unit as any keyboard can type it.

    >>> _plain("µg/L") == _plain("ug/l") and _plain("m³") == _plain("m3")
    True
    """
    return unicodedata.normalize("NFKC", unit).lower().replace("μ", "u").replace(" ", "")


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e15


def _is_names(value: object) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, str) for v in value)


def _is_span(value: object) -> bool:
    if not isinstance(value, dict) or not value or value.keys() - {"over", "up_to"}:
        return False
    numbers = all(map(_is_number, value.values()))
    return numbers and bool(value.get("over", -math.inf) < value.get("up_to", math.inf))
