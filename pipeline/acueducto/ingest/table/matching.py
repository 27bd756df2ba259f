"""Which header is which of the columns that a reader asks for."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import lru_cache

from acueducto.ingest.table.columns import Column
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.grid import column_position
from acueducto.ingest.table.units import factor, measure, split_unit

_NUMBER_SIGN = re.compile(r"(?i)\bn\.? ?[º°]|#|\b(?:nro|núm|num)\b|\bno\.|^no(?= de|$)|^n(?= de )")
_PRIME = re.compile(r"(?<=\b[A-Za-z])['′’´](?!\w)")  # t' is not t
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_STOP_WORDS = re.compile(r"\b(?:de|del|el|la|los|las|do|da|dos|das|of|the)\b")
_PLURAL = re.compile(r"(?<=\w\w[rlnd])es?\b|(?<=\w\w\w)s\b")
# Words that a header may gain or lose and still mean the same.
_FILLER = re.compile(
    r"\b(?:numero|number|id|codigo|cod|code|cantidad|cant|quantidad|qtd|valor|coord|coordenada"
    r"|qtde|coordinate|utm|wgs|wgs84|84|medid[oa]|observad[oa]|aprox|decimal|actual"
    r"|grado|degree|(?:19|20)\d\d)\b"
)
# Headers that say little of what is under them: an `altura` may be the prism's.
_VAGUE = frozenset({"total", "t", "altura", "height", "h", "nivel"})
_FORM_PATH = re.compile(r"_.+_([a-z]+)|[\w/-]+[/-](\w+)|.*[a-z?]/([A-Z].*)")


class Fit(IntEnum):
    """How a header names a column, from the surest way to the least."""

    STATED = 0
    WHOLE = 1
    LOWER_ROW = 2
    UPPER_ROW = 3
    FORM_PATH = 4  # group/question, as KoBo and ODK write it
    BUT_FOR_FILLER = 5
    PHRASE = 6
    CONTAINED = 7
    POSITION = 8  # stated, but no sign that the row is a header


@dataclass(frozen=True)
class Heading:
    """One column's header cells, from the top down."""

    parts: tuple[str, ...] = ()
    shared: bool = False  # the top one spans several columns

    @property
    def written(self) -> str:
        return " ".join(self.parts)

    @property
    def words(self) -> frozenset[str]:
        """Of its label, without the unit."""
        labels = [split_unit(part)[0] for part in self.parts]
        labels[1:] = [label for label in labels[1:] if not measure(label.strip("()[] "))]
        return frozenset(word for label in labels for word in _words(label).split())

    @property
    def vague(self) -> bool:
        return _key(split_unit(self.written)[0]) in _VAGUE

    @property
    def unit(self) -> str | None:
        """What it gives in brackets or as a known unit, the lowest row first."""
        for depth, part in reversed(list(enumerate(self.parts))):
            bare = measure(part) and (depth or (part.islower() and len(self.parts) > 1))
            if bare or (depth and part[0] in "(["):
                return part.strip("()[] ")
            if unit := split_unit(part)[1]:
                return unit
        return None


@dataclass(frozen=True)
class Match:
    positions: dict[str, int]  # by the column's name
    fits: dict[str, Fit]
    rivals: dict[str, tuple[int, ...]]  # other headers that fit a column just as well
    seconds: dict[str, tuple[int, ...]] = field(default_factory=dict)  # that fit it, but less well

    @property
    def sure(self) -> int:
        return sum(fit <= Fit.PHRASE for fit in self.fits.values())


_Option = tuple[Fit, tuple[int, ...], str]  # the fit, the alias's rank, the column's name


class Matcher:
    def __init__(
        self, columns: Sequence[Column], stated: Mapping[str, str], one_of: Sequence[str] = ()
    ) -> None:
        self.columns = {column.name: column for column in columns}
        self.stated = stated
        self.one_of = tuple(one_of)
        self.needed = [c.name for c in columns if c.required or c.name in stated]
        self._aliases: dict[str, list[tuple[int, str, str]]] = defaultdict(list)
        self._known: dict[Heading, list[_Option]] = {}
        for column in columns:
            for rank, alias in enumerate((column.name, *column.aliases)):
                self._aliases[_key(alias)].append((rank, alias, column.name))

    def match(
        self,
        headings: Mapping[int, Heading],
        empty: Container[int] = (),
        worded: Container[int] = (),
    ) -> Match:
        """Each column's best header, none serving twice.

        A last resort is an `empty` one and, for numbers, one over words or in a unit that is wrong.
        """

        def unlikely(position: int, name: str) -> int:
            wrong = position in worded or self._clashes(headings[position], name)
            return 2 if position in empty else int(wrong and self.columns[name].numeric)

        ranked = sorted(
            (unlikely(position, name), fit, choice, rank[-1], _coarse(heading), position, name)
            for position, heading in headings.items()
            for choice, (fit, rank, name) in enumerate(self.options(heading))
        )
        positions, fits = self._stated_positions(headings)
        best: dict[str, object] = {}
        others = []
        for unused, fit, _, rank, _, position, name in ranked:
            if position in positions.values():
                continue
            if name not in positions:
                positions[name], fits[name], best[name] = position, fit, (unused, fit, rank)
            elif (tied := best.get(name) == (unused, fit, rank)) or (
                not unused and fit <= Fit.PHRASE
            ):
                others.append((tied, name, position))
        rivals: dict[str, tuple[int, ...]] = {}
        seconds: dict[str, tuple[int, ...]] = {}
        for tied, name, position in dict.fromkeys(others):
            if position not in positions.values() and position not in rivals.get(name, ()):
                found = rivals if tied else seconds
                found[name] = (*found.get(name, ()), position)
        return Match(positions, fits, rivals, seconds)

    def missing(self, match: Match) -> list[str]:
        lacking = [name for name in self.needed if name not in match.positions]
        if self.one_of and not set(self.one_of) & set(match.positions):
            lacking.append(self.one_of[0])
        return list(dict.fromkeys(lacking))

    def options(self, heading: Heading) -> list[_Option]:
        """The columns that a header could be, its own preference first."""
        if heading not in self._known:
            found = [*self._named(heading), *self._mentioned(heading)] if heading.parts else []
            self._known[heading] = sorted(
                (option for option in found if option[2] not in self.stated),
                key=lambda option: (option[0], self._clashes(heading, option[2]), option[1]),
            )
        return self._known[heading]

    def is_label(self, words: str, name: str) -> bool:
        """Whether these words only name the column again, as in `Este (X)` and `Este (UTM)`."""
        key = _key(words, filler=False)
        return not key or any(named == name for *_, named in self._aliases.get(key, ()))

    def mentions(self, heading: Heading, column: Column) -> bool:
        aliases = [alias for alias in (column.name, *column.aliases) if len(_key(alias)) > 2]
        return any(_contains(heading.written, alias) for alias in aliases)

    def is_subject(self, words: str, column: Column) -> bool:
        """Whether a note is about this column, as `Niveles` is about `nivel dinámico`."""
        firsts = {_words(alias).partition(" ")[0] for alias in (column.name, *column.aliases)}
        return any(len(word) > 3 and word in firsts for word in _words(words).split())

    def outranks(self, heading: Heading, taken: Heading, column: Column) -> bool:
        """Whether a header mentions a better name of the column than the one that was taken."""
        rank = next((o[1][-1] for o in self.options(taken) if o[2] == column.name), 0)
        better = (column.name, *column.aliases)[:rank] if taken.vague else ()
        return any(len(alias) > 3 and _contains(heading.written, alias) for alias in better)

    def _named(self, heading: Heading) -> Iterator[_Option]:
        for reading, words in _readings(heading):
            label, bracketed = split_unit(words)
            # A bare `Total` may be of money, so `N° de personas` comes before it.
            fit = max(reading, Fit.BUT_FOR_FILLER) if _key(words) == "total" else reading
            keys = [(fit, words, _key(words)), (fit, label, _key(label))]
            keys.append((Fit.BUT_FOR_FILLER, label, _key(label, filler=False)))
            if bracketed and not _key(label, filler=False):
                keys.append((Fit.BUT_FOR_FILLER, bracketed, _key(bracketed)))
            for key_fit, spelling, key in keys:
                for rank, alias, name in self._aliases.get(key, ()) if key else ():
                    if spelling.startswith("_") and not alias.startswith("_"):
                        continue  # KoBo's own `_id` and `_status` are not the form's
                    yield key_fit, (spelling != words, fold(alias) != fold(spelling), rank), name

    def _mentioned(self, heading: Heading) -> Iterator[_Option]:
        for name, column in self.columns.items():
            for rank, phrase in enumerate(column.phrases):
                if _contains(heading.written, phrase):
                    yield Fit.PHRASE, (rank,), name
            # Only where the file would otherwise be refused: `Diámetro exterior` is no bore.
            if column.required and len(heading.written) < 60 and self.mentions(heading, column):
                yield Fit.CONTAINED, (0,), name

    def _clashes(self, heading: Heading, name: str) -> bool:
        unit, wanted = heading.unit, self.columns[name].unit
        return bool(unit and wanted and measure(unit) and factor(unit, wanted) is None)

    def _stated_positions(
        self, headings: Mapping[int, Heading]
    ) -> tuple[dict[str, int], dict[str, Fit]]:
        positions, fits = {}, {}
        for name, header in self.stated.items():
            named = [p for p, heading in headings.items() if heading.written == header]
            named += [p for p, h in headings.items() if fold(h.written) == fold(header) != ""]
            named += [
                position
                for position, heading in headings.items()
                if any(fold(header) in (fold(p), fold(split_unit(p)[0])) for p in heading.parts)
            ]
            if named and not (header.isdecimal() and stated_position(header) in headings):
                positions[name], fits[name] = named[0], Fit.STATED
            elif (position := stated_position(header)) is not None and position in headings:
                positions[name], fits[name] = position, Fit.POSITION
        return positions, fits


def stated_position(header: str) -> int | None:
    """The position, from 0, that a column's letter or number stands for."""
    if re.fullmatch("[1-9][0-9]{0,2}", header):
        return int(header) - 1
    return column_position(header) if re.fullmatch("[A-Z]{1,2}", header) else None


def _coarse(heading: Heading) -> bool:
    """Beside the same times in minutes, those in hours or days are the rounded ones."""
    dimension, size = measure(heading.unit or "") or ("", 0.0)
    return dimension == "time" and size > 60


def _readings(heading: Heading) -> Iterator[tuple[Fit, str]]:
    parts = heading.parts
    yield Fit.WHOLE, heading.written
    if len(parts) > 2:
        yield Fit.WHOLE, " ".join(parts[:2])
    # A lower row that is only a unit, such as `m` or `h`, names nothing unless the top is shared.
    for part in reversed(parts[1:]):
        if heading.shared or not measure(part.strip("()[] ")):
            yield Fit.LOWER_ROW, part
    if len(parts) > 1 and (not heading.shared or measure(parts[1].strip("()[] "))):
        yield Fit.BUT_FOR_FILLER if heading.shared else Fit.UPPER_ROW, parts[0]
    if not measure(parts[-1]) and (path := _FORM_PATH.fullmatch(parts[-1])):
        yield Fit.FORM_PATH, next(filter(None, path.groups()))


@lru_cache(maxsize=16384)
def _words(label: str) -> str:
    label = _PRIME.sub("prime", label)
    folded = fold(_NUMBER_SIGN.sub(" numero ", _CAMEL.sub(" ", label.replace("_", " "))))
    return " ".join(_PLURAL.sub("", _STOP_WORDS.sub("", folded).strip() or folded).split())


def _key(label: str, filler: bool = True) -> str:
    """
    >>> _key("N.º de Habitantes") == _key("numero_habitantes"), _key("Coord. X", filler=False)
    (True, 'x')
    """
    return (_words(label) if filler else _FILLER.sub("", _words(label))).replace(" ", "")


def _contains(header: str, phrase: str) -> bool:
    return f" {_words(phrase)} " in f" {_words(header)} "
