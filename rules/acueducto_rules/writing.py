"""A pack as the TOML text that `parse_pack` reads."""

import json
from collections.abc import Iterator
from datetime import date

from acueducto_rules.engine import Pack, Rule, Span
from acueducto_rules.loader import FORMAT


def pack_text(pack: Pack) -> str:
    """Its own rules; those that it inherits stay in the pack that it extends."""
    head = {"format": FORMAT, "title": pack.title, "extends": pack.extends}
    lines = list(_lines(head | {"unlimited": pack.unlimited}))
    for rule in pack.rules:
        if not rule.inherited:
            lines += ["", "[[rules]]", *_lines(_entry(rule))]
    return "\n".join(lines) + "\n"


def _entry(rule: Rule) -> dict[str, object]:
    mixed = rule.quoted_bounds
    return {
        "id": rule.id,
        "unit": rule.unit,
        "when": rule.when,
        **{str(bound): figure for bound, figure in rule.bounds.items()},
        "value": rule.value,
        "parameters": rule.parameters,
        "severity": None if rule.severity == "fail" else rule.severity,
        "clause": rule.clause,
        "source": rule.source,
        "evidence": rule.quoted_as if mixed else rule.evidence,
        "unverified": tuple(bound for bound in rule.bounds if mixed and bound not in mixed),
        "checked": rule.checked and date.fromisoformat(rule.checked),
        "doubt": rule.doubt.get("", rule.doubt),
        "note": rule.note,
    }


def _lines(entry: dict[str, object]) -> Iterator[str]:
    return (f"{key} = {_toml(value)}" for key, value in entry.items() if value or value == 0)


def _toml(value: object) -> str:
    if isinstance(value, Span):
        value = vars(value)
    if isinstance(value, dict):
        return "{ " + ", ".join(_lines(value)) + " }"
    if isinstance(value, date):
        return value.isoformat()
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "")
