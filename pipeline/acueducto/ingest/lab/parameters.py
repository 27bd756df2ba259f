"""The dictionary of water parameters, and how a lab's name for one is recognised.

A name is never matched by likeness: nitrate and nitrite are one letter apart.
"""

import re
import tomllib
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache, lru_cache
from importlib.resources import files

from pydantic import TypeAdapter

from acueducto.ingest.table.folding import fold, unaccented
from acueducto.words import LANGUAGES, Text, text

_COUNT_UNITS = ("per 100 mL", "per mL", "per L")

_LINKS = frozenset({"de", "del", "la", "el", "o", "of", "its", "su"})
_AND = re.compile(r" (?:y|mas|plus|\+) ")
# Words that may stand beside a name without changing what is measured.
_ASIDES = frozenset(
    fold(
        "total totale totai tot disuelto dissolved dissolvido soluble ion ione in situ en campo "
        "field laboratorio agua water muestra valor value recuento numeracion conteo count nmp ufc "
        "mpn cfu unidad "
        "organismo concentracion como as expresado expressed and"
    ).split()
)
_DISSOLVED = re.compile(r"\b(?:disuelt|dissolv|solubl)")
# Those that also travel on the particles that a filter takes out.
_FILTERABLE = (
    *("aluminium", "antimony", "arsenic", "barium", "cadmium", "chromium", "copper", "iron"),
    *("lead", "manganese", "mercury", "nickel", "selenium", "silver", "uranium", "zinc"),
)
_BASIS_WORDS = {"nitrogeno": "n", "nitrogen": "n", "nitrogenio": "n", "fosforo": "p"}
_CARBONATE = re.compile(r"carbonato de calcio|calcium carbonate|\bco3ca\b")
_TEMPERATURE = re.compile(r"(?:\b(?:a|at|t\.? ?ref\.?) )?@? ?\b\d\d\d?(?:[.,]\d)? ?[°o]? ?c\b")
_CHARGE = re.compile(r"(?:(?<=[a-z\d])[+−-]+[123]?|(?<=[a-z])[23]\+| [23][+−-])(?=$|[\s)/])")
_RAISED_CHARGE = re.compile("[¹²³]?[⁺⁻]")
_INITIALS = re.compile(r"^(?:[a-z]\.){2,}(?=$| )")
_METHOD = re.compile(r"[(\[] ?(?:(?:metodo|method|sm|smewww|epa|iso)\b[^()\[\]]*|[*\d ]*)[)\]]")


@dataclass(frozen=True)
class Parameter:
    id: str
    unit: str
    aliases: tuple[str, ...] = ()
    bases: dict[str, float] = field(default_factory=dict)
    charge: int = 0
    stand_in: str | None = None
    members: tuple[str, ...] = ()

    @property
    def name(self) -> Text:
        return text(f"parameter.{self.id}")

    @property
    def basis(self) -> str | None:
        return next(iter(self.bases), None)

    @property
    def full_unit(self) -> str:
        """With its basis, wherever another one is in common use."""
        disputed = {"N", "P", "CaCO3"} & set(self.bases)
        return f"{self.unit} as {self.basis}" if disputed else self.unit

    @property
    def counted(self) -> bool:
        return self.unit in _COUNT_UNITS

    @property
    def organic(self) -> bool:
        """Pesticides, solvents and by-products: the parameters that are kept in µg/L."""
        return self.unit == "µg/L"

    def basis_named(self, words: list[str]) -> str | None:
        """The basis that these words name. In NO3-N the element is the basis, not the ion."""
        spelled = {_BASIS_WORDS.get(word, word) for word in words}
        named = [basis for basis in self.bases if basis.casefold() in spelled]
        return min(named, key=lambda basis: (len(basis) > 1, basis == self.basis), default=None)

    def answers_to(self, word: str) -> bool:
        """Whether one word, such as a formula, is a name or a basis of this parameter."""
        return _names().get((word,)) == self.id or self.basis_named([word]) is not None


@cache
def parameters() -> dict[str, Parameter]:
    source = (files("acueducto.ingest.lab") / "parameters.toml").read_text("utf-8")
    adapter = TypeAdapter(Parameter)
    return {
        name: adapter.validate_python({"id": name, "unit": unit, **entry})
        for unit, entries in tomllib.loads(source).items()
        for name, entry in entries.items()
    }


def words_of(name: str) -> list[str]:
    """Folded and singular, without links, ionic charges or the temperature of the analysis."""
    plain = _TEMPERATURE.sub(
        " ", _METHOD.sub(" ", unaccented(_RAISED_CHARGE.sub("", name)).replace("_", " "))
    )
    plain = _INITIALS.sub(lambda letters: letters[0].replace(".", ""), plain)
    words = _CARBONATE.sub("caco3", fold(_CHARGE.sub("", _AND.sub(" and ", plain)))).split()
    return [_singular(word) for word in words if word not in _LINKS]


def _singular(word: str) -> str:
    if len(word) > 5 and word.endswith(("les", "nes", "res")) and word[-4] in "aeiou":
        word = word[:-1]
    # A final e goes too, so that totales, total and xylenes, xylene each meet.
    return word.removesuffix("s").removesuffix("e") if len(word) > 3 else word


def spellings(parameter: Parameter) -> tuple[str, ...]:
    return (parameter.id, *map(parameter.name.say, LANGUAGES), *parameter.aliases)


@cache
def _names() -> dict[tuple[str, ...], str]:
    return {
        tuple(sorted(words_of(spelling))): parameter.id
        for parameter in parameters().values()
        for spelling in spellings(parameter)
    }


@cache
def _starting() -> dict[str, list[tuple[str, ...]]]:
    """The names by their first word, so that a cell is held against few of them."""
    found = defaultdict(list)
    for key in filter(None, _names()):
        found[key[0]].append(key)
    return dict(found)


@lru_cache(maxsize=8192)
def identify(name: str) -> tuple[Parameter, str | None] | None:
    """The parameter, and the basis that the name gives if that is not the usual one.

    >>> [(p.id, basis) for p, basis in map(identify, ("Nitrógeno de nitratos", "AS_TOT"))]
    [('nitrate', 'N'), ('arsenic', None)]
    """
    if not any(map(str.isalpha, name)):
        return None
    words = Counter(words_of(name))
    present = set(words)
    fitting = [
        key for word in words for key in _starting().get(word, ()) if present.issuperset(key)
    ]
    if not fitting:
        return None
    asides = set(map(_singular, _ASIDES))
    for key in sorted(fitting, key=lambda key: (-len(key), -len("".join(key)))):
        parameter, rest = parameters()[_names()[key]], list(words - Counter(key))
        if Counter(key) <= words and all(w in asides or parameter.answers_to(w) for w in rest):
            basis = parameter.basis_named(rest)
            return parameter, None if basis == parameter.basis else basis
    return None


def is_metal(parameter: Parameter) -> bool:
    return parameter.id in _FILTERABLE


def is_dissolved_part(name: str, parameter: Parameter) -> bool:
    return is_metal(parameter) and bool(_DISSOLVED.search(fold(name)))


def nearest(name: str) -> Parameter | None:
    """For a message to suggest; never to read by."""
    known = {" ".join(key): found for key, found in _names().items()}
    near = get_close_matches(" ".join(sorted(words_of(name))), known, n=1, cutoff=0.85)
    return parameters()[known[near[0]]] if near else None
