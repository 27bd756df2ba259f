"""Words for users. `<language>/<topic>.toml` holds the templates of the keys `<topic>.*`.

Stages keep a key and its values rather than a sentence, so one stored result serves every language.
"""

import locale
import math
import os
import tomllib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache, reduce
from importlib.resources import files
from typing import Any, Literal, TypeAlias

Language: TypeAlias = Literal["es", "en"]
LANGUAGES: tuple[Language, ...] = ("es", "en")
_IN_EACH = "in_each"


@dataclass(frozen=True)
class Text:
    """A sentence or label still to be worded. A tuple among its values reads as a list."""

    key: str
    values: dict[str, "str | int | float | Text | tuple[str | Text, ...]"] = field(
        default_factory=dict
    )

    def say(self, language: Language) -> str:
        if self.key == _IN_EACH:
            return str(self.values.get(language) or next(iter(self.values.values())))
        # Only the template is parsed, so braces in a user's text stay as they are.
        values = {name: _worded(value, language) for name, value in self.values.items()}
        return template(self.key, language).format_map(values)


Value: TypeAlias = str | int | float | Text | tuple[str | Text, ...]


def text(key: str, /, **values: Value) -> Text:
    """A catalogue entry with its values. NumPy scalars become plain ones, so that it stores."""
    return Text(key, {k: v.item() if hasattr(v, "item") else v for k, v in values.items()})


def in_each(by_language: Mapping[str, str]) -> Text:
    """Words that come with data, such as a rule pack. Any language stands in for one it lacks.

    >>> in_each({"en": "A misprint", "es": "Una errata"}).say("es"), in_each({"": "?"}).say("en")
    ('Una errata', '?')
    """
    return Text(_IN_EACH, dict(by_language))


def joined(sentences: Iterable[Text]) -> Text:
    """One after another."""
    return reduce(lambda first, then: text("finding.then", first=first, then=then), sentences)


def say(key: str, language: Language, /, **values: Value) -> str:
    return text(key, **values).say(language)


def has(key: str) -> bool:
    return key in catalogue(key.partition(".")[0], "en")


def template(key: str, language: Language) -> str:
    return catalogue(key.partition(".")[0], language)[key]


@cache
def catalogue(topic: str, language: Language) -> dict[str, str]:
    source = files(__name__) / language / f"{topic}.toml"
    if not source.is_file():
        return {}
    return dict(_flattened(topic, tomllib.loads(source.read_text("utf-8"))))


def user_language() -> Language:
    """The language to speak when no campaign states one: ACUEDUCTO_LANGUAGE, else the system's."""
    stated = [os.environ.get(name) for name in ("ACUEDUCTO_LANGUAGE", "LC_ALL", "LANG")]
    name = next(filter(None, stated), None) or locale.getlocale()[0] or ""
    # Windows names its locales in English: "Spanish_Nicaragua".
    return "es" if name.lower().startswith(("es", "spanish")) else "en"


def number(value: float, digits: int = 4) -> str:
    """A figure for reading: a decimal point, no exponent in the usual range, no trailing zeros.

    >>> [number(x) for x in (0.011, 15.8512, 1550.5, 1600000.0, 5.0, 1.78e-5)]
    ['0.011', '15.85', '1550.5', '1600000', '5', '1.78e-05']
    """
    if value == 0:
        return "0"
    if not math.isfinite(value) or abs(value) < 1e-4:
        return f"{value:.{digits}g}"
    # A level in the highlands has four digits before the point, and must not round to the metre.
    fewest = 1 if 1000 <= abs(value) < 10_000 else 0
    written = f"{value:.{max(fewest, digits - 1 - math.floor(math.log10(abs(value))))}f}"
    return written.rstrip("0").rstrip(".") if "." in written else written


class _Figure(float):
    """A float that reads as `number` gives it, unless the template states a format."""

    def __format__(self, spec: str) -> str:
        return format(float(self), spec) if spec else number(float(self))


def _worded(value: Value, language: Language) -> object:
    if isinstance(value, Text):
        return value.say(language)
    if isinstance(value, tuple):
        return ", ".join(str(_worded(item, language)) for item in value)
    return _Figure(value) if isinstance(value, float) else value


def _flattened(prefix: str, table: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for name, entry in table.items():
        if isinstance(entry, str):
            yield f"{prefix}.{name}", entry
        else:
            yield from _flattened(f"{prefix}.{name}", entry)
