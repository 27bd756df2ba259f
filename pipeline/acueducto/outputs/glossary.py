"""The layers' fields and coded values, in a reader's words."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from acueducto.ingest.crs import crs_label, is_placed
from acueducto.materials.pipes import catalog_name, read_label
from acueducto.words import Language, Text, has, say

# The catalogue's tables in which a field's values are looked up.
_TOPICS = {
    "kind": ("layers.kind", "materials.fitting"),
    "process": ("plant.unit",),
    "material": ("materials.name",),
    "status": ("finding.status", "layers.status"),
    "verdict": ("finding.status",),
    "evidence": ("layers.evidence",),
    "use": ("layers.use",),
}


def field_alias(field: str, language: Language) -> str:
    """
    >>> field_alias("flow_lps", "es")
    'Caudal (L/s)'
    """
    return say(f"layers.field.{field}", language)


def value_names(field: str, values: Iterable[Any], language: Language) -> dict[Any, str]:
    """A word for each value of a coded field, a user's own code standing for itself.

    >>> value_names("use", ["school", "molino"], "es"), value_names("id", ["school"], "es")
    ({'school': 'Escuela', 'molino': 'molino'}, {})
    """
    if field in ("pipe", "catalog"):
        return _pipe_names(field, values, language)
    names: dict[Any, str] = {}
    for value in values:
        if isinstance(value, bool | np.bool_):
            names[bool(value)] = say("layers.yes" if value else "layers.no", language)
        elif field in _TOPICS and isinstance(value, str):
            keys = (f"{topic}.{value}" for topic in _TOPICS[field])
            names[value] = _first_worded(keys, language) or value
    return names


def check_name(check: str, language: Language) -> str | None:
    """The quantity that a check holds against a norm; None if it is not of that sort.

    >>> check_name("water.arsenic", "es"), check_name("layout.schematic", "es")
    ('Arsénico', None)
    """
    parameter = check.removeprefix("water.")
    return _first_worded((f"checks.{check}", f"parameter.{parameter}"), language)


def crs_words(crs: str | None, language: Language) -> str:
    return crs_label(crs) if crs and is_placed(crs) else say("layers.local_grid", language)


def _pipe_names(field: str, values: Iterable[Any], language: Language) -> dict[Any, str]:
    """Empty where all read as they are stored, as the ids of a network's pipes do."""

    def read(value: str) -> str:
        name = read_label(value, language) if field == "pipe" else catalog_name(value)
        return name.say(language) if isinstance(name, Text) else name

    names = {value: read(value) for value in values if isinstance(value, str)}
    return names if any(value != name for value, name in names.items()) else {}


def _first_worded(keys: Iterable[str], language: Language) -> str | None:
    for key in keys:
        if has(key):
            words = say(key, language)
            return words[:1].upper() + words[1:]
    return None
