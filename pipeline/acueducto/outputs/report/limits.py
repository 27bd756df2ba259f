"""A comparison with a limit, taken apart again so that a table can set it in columns."""

import re
from dataclasses import dataclass

from acueducto.outputs.report.blocks import Words
from acueducto.words import Text, text

_COMPARES = re.compile(r"(?:finding|water)\.(?:meets|breaks)_((?:recommended_)?(?:min|max))")


@dataclass(frozen=True)
class Comparison:
    what: Words
    value: Text
    limit: Text


def comparison_in(sentence: Text) -> Comparison | None:
    """From the sentence rather than the finding's figures, which have lost a result's "<"."""
    if bound := _COMPARES.fullmatch(sentence.key):
        values = sentence.values
        unit = values.get("unit", "")
        what = values.get("what") or values["name"]
        assert isinstance(what, str | Text)
        value = text(
            "water.figure", figure=values.get("result", values.get("value", "")), unit=unit
        )
        limit = text("water.figure", figure=values["limit"], unit=unit)
        return Comparison(what, value, text(f"report.bound.{bound[1]}", limit=limit))
    inner = (comparison_in(part) for part in sentence.values.values() if isinstance(part, Text))
    return next(filter(None, inner), None)


def limit_words(sentence: Text) -> Text | None:
    compared = comparison_in(sentence)
    return compared.limit if compared else None
