"""The rules and facts that a pack may name, from vocabulary.toml."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files


@dataclass(frozen=True)
class Term:
    """A quantity that a rule can hold."""

    units: tuple[str, ...]
    takes: tuple[str, ...]  # limit, minimum, maximum, default or parameters
    facts: tuple[str, ...] = ()
    meaning: str = ""
    may_be_zero: bool = False  # whether a default of 0 leaves something to design


@dataclass(frozen=True)
class FactKind:
    number: bool = False
    values: tuple[str, ...] = ()  # empty where each pack names its own


@dataclass(frozen=True)
class Vocabulary:
    terms: dict[str, Term]
    facts: dict[str, FactKind]
    parameters: tuple[str, ...]  # of water quality, without their `water.`


@cache
def vocabulary() -> Vocabulary:
    data = tomllib.loads((files(__package__) / "vocabulary.toml").read_text("utf-8"))
    terms = {
        rule_id: Term(
            (t["unit"],),
            tuple(t["takes"]),
            tuple(t.get("facts", ())),
            t["meaning"],
            t.get("may_be_zero", False),
        )
        for rule_id, t in data["rules"].items()
    }
    water = data["water"]
    for name, units in water["units"].items():
        terms[f"water.{name}"] = Term(tuple(units), ("limit",), tuple(water["facts"]))
    facts = {
        name: FactKind(fact.get("number", False), tuple(fact.get("values", ())))
        for name, fact in data["facts"].items()
    }
    return Vocabulary(terms, facts, tuple(water["units"]))


def is_water(rule_id: str) -> bool:
    """Whether a rule is about drinking-water quality rather than design."""
    return rule_id.startswith("water.")
