"""The unit and the basis of a result, from all that its report says of them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, TypeAlias

from acueducto.ingest.lab.blocks import Entry
from acueducto.ingest.lab.headers import names_limits, unmarked
from acueducto.ingest.lab.likely import guideline
from acueducto.ingest.lab.notes import Notes
from acueducto.ingest.lab.parameters import Parameter, identify, is_metal, parameters, words_of
from acueducto.ingest.lab.units import Unit, conversion, is_unitless, parse_unit, split_name
from acueducto.ingest.lab.values import parse_cell
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.numbers import parse_decimal
from acueducto.words import Text, text

# A method's name, such as 4500-NO3 B, gives no basis; `como N`, `N-NO3` and `mg N/L` do.
_BASIS = re.compile(
    r"(?i)\b(?:como|as|expresad\w+ en|base|t[eé]rminos de)\s+(?:i[oó]n\s+|mg ?/? ?l? ?(?:de )?)?"
    r"(n(?![°º/]|\.\w)(?:-n[oh][2-4₂-₄])?|n[oh][2-4₂-₄][-⁻+ ]+n"
    r"|nitr[oó]gen\w*|nitr[ai]t\w+|[a-z]{1,4}[2-4₂-₄](?:-n)?)\b"
    r"|\b(n-n[oh][2-4₂-₄]|n[oh][2-4₂-₄][⁻+]?-+n)\b"
    r"|\bmg[ -]?(n|no[23₂₃]) ?/ ?l\b|\bmg ?/ ?l[ -](?:de )?(n|no[23₂₃](?:-+n)?)\b"
    r"|\b(nitr[oó]geno de nitr\w+)"
    r"|\b(?:en|al?|de) (nitr[oó]geno(?! amoniacal| total)|n(?![°º/\w]|\.\w))"
)
_IN_UNIT = re.compile(r"(?i)(?:\b(?:en|in|em)|[:=]|^)\s*\(?([a-zµμ]{1,4} ?/ ?\w+|pp[mb])\b")
_EVERY_RESULT = re.compile(
    r"^$|\b(?:resultados?|results?|valores|values|concentra\w+|unidad\w*|units?|tod[oa]s?|all"
    r"|demas|resto|otros|others?|rest)\b"
)
# Whom a note speaks of if it names nobody: the result that calls it, every result, or none.
_Reach: TypeAlias = Literal["own", "all", "named"]
_SOWN = re.compile(r"(?i)(?:recuentos?|conteos?|sembr\w+|counts?)\b[^.;\d]*(\d+) ?ml\b")
_SAME_LIMIT = 0.15  # norms round WHO's value for nitrate to 45, or to 10 or 11 as N


@dataclass(frozen=True)
class Reading:
    """One way to take a result's figure to the parameter's own unit."""

    scale: Unit | None  # None if the unit is missing, unknown or contradicts the name
    written: str  # with its basis, if that is not the usual one
    otherwise: Unit | None = None
    doubt: Text | None = None


def reading_of(
    parameter: Parameter, entry: Entry, cell_unit: str, notes: Notes, stated: str, default: str
) -> Reading:
    """`stated` overrules the report; `default` serves where the report has no unit."""
    name, name_unit = split_name(unmarked(entry.name))
    called = [n for written in (entry.name, entry.cell, entry.unit) for n in notes.on(written)]
    own = [*entry.remarks, *called]
    particular = [cell_unit, *_noted_units(parameter, own, "own"), unmarked(entry.unit), name_unit]
    particular += _noted_units(parameter, [s for s, _ in notes.sentences], "named")
    general = [entry.column_unit, default]
    general += _noted_units(parameter, notes.on(entry.header), "own")
    general += _noted_units(parameter, _loose(notes), "all")
    if parameter.counted:
        general += [f"/{v[1]} mL" for note in (*own, *_loose(notes)) if (v := _SOWN.search(note))]
    # "Resultado (mg/L)" does not speak for the pH below it.
    general = [unit for unit in general if unit and conversion(parameter, unit)]
    units = [stated] if stated else [u for u in (*particular, *general[:1]) if not is_unitless(u)]
    unit = next(iter(units), next(filter(None, particular), ""))

    in_name = _basis_in_name(parameter, name)
    in_units = [basis for written in units if (basis := _basis_in_unit(parameter, written))]
    if in_units and in_name not in (None, in_units[0]):
        # "Nitrógeno amoniacal" is the test's name whatever its basis; "como N" is no such habit.
        if not stated and "nitrogen" not in fold(name):
            return Reading(None, unit)
        if stated or parameter.id.startswith("ammoni"):
            in_name = None
    bases = [*in_units, *filter(None, [in_name])]
    if len(parameter.bases) > 1 and not (stated and in_units):
        bases += _noted_bases(parameter, [*own, *notes.on(entry.header)], parameter)
        bases += _noted_bases(parameter, _loose(notes), parameter)
        bases += _noted_bases(parameter, [s for s, marked in notes.sentences if marked], None)
        bases = bases or list(_noted_bases(parameter, list(entry.limits), parameter))
    basis = next(iter(bases), None)
    scale = conversion(parameter, unit, basis)
    if scale is None:
        return Reading(None, unit)
    whole = unit if in_units or basis in (None, parameter.basis) else f"{unit} ({basis})"
    for other in [] if cell_unit and not is_unitless(cell_unit) else units[1:]:
        # A column's header speaks for most rows, and yields to a note on this one.
        yields = other in general[:1] and unit != entry.unit
        if not yields and (rival := conversion(parameter, other, basis)) and rival != scale:
            return Reading(scale, whole, rival, _either(parameter, unit, other))
    if other_basis := next((other for other in bases if other != basis), None):
        rival = conversion(parameter, _without_basis(unit), other_basis)
        return Reading(
            scale, whole, rival, _either(parameter, str(basis), other_basis, other_basis)
        )
    if basis is None and "N" in list(parameter.bases)[1:]:
        return _with_no_basis(parameter, entry, unit, scale)
    return Reading(scale, whole)


def _with_no_basis(parameter: Parameter, entry: Entry, unit: str, scale: Unit) -> Reading:
    """Labs give nitrate as the ion or as N, 4.4 times less; their limit may show which."""
    as_nitrogen = conversion(parameter, unit, "N")
    if as_nitrogen is None or as_nitrogen == scale:
        return Reading(scale, unit)
    limits = [read.figure for cell in entry.limits if (read := parse_cell(cell)) and read.figure]
    if limits and (usual := guideline(parameter)):
        limit = max(parse_decimal(figure) for figure in limits)
        if abs(limit * scale.size / usual - 1) <= _SAME_LIMIT:
            return Reading(scale, unit)
        if abs(limit * as_nitrogen.size / usual - 1) <= _SAME_LIMIT:
            # Most likely as N; but a norm may set that figure for the ion, as Colombia's does.
            words = text(
                "lab.basis_by_limit", name=parameter.name, limit=limit, **_remedy(parameter)
            )
            return Reading(as_nitrogen, f"{unit} (N)", scale, words)
    words = text("lab.no_basis", name=parameter.name, **_remedy(parameter))
    return Reading(scale, unit, as_nitrogen, words)


def _remedy(parameter: Parameter) -> dict[str, str]:
    return {"id": parameter.id, "own": parameter.full_unit}


def _either(parameter: Parameter, one: str, other: str, basis: str = "") -> Text:
    example = f"{parameter.unit} as {basis}" if basis else other
    values = {"one": one, "other": other, "id": parameter.id, "unit": example}
    return text("lab.two_units", name=parameter.name, **values)


def _loose(notes: Notes) -> list[str]:
    return [sentence for sentence, marked in notes.sentences if not marked]


def _without_basis(unit: str) -> str:
    parsed = parse_unit(unit)
    return {1.0: "mg/L", 1e-3: "µg/L"}.get(parsed.size, unit) if parsed and parsed.basis else unit


def _basis_in_name(parameter: Parameter, name: str) -> str | None:
    return parameter.basis_named(words_of(name)) if len(parameter.bases) > 1 else None


def _basis_in_unit(parameter: Parameter, unit: str) -> str | None:
    parsed = parse_unit(unit)
    return parameter.basis_named(list(parsed.basis)) if parsed else None


def _noted_bases(
    parameter: Parameter, notes: list[str], unnamed: Parameter | None
) -> Iterator[str]:
    """Those said of the parameter. A note that names none is taken to be about `unnamed`."""
    for note in notes:
        for subject, written in _statements(_BASIS, note):
            ion = parameter.basis if parameters_in(written) == {parameter.id} else None
            basis = parameter.basis_named(words_of(written)) or ion
            # In "reducción de cadmio, como N" the cadmium cannot be what is given as N.
            named = {name for name in parameters_in(subject) if basis in parameters()[name].bases}
            about = named or parameters_in(written) or {unnamed.id if unnamed else ""}
            if basis and {parameter.id, parameter.stand_in or "?"} & about:
                yield basis


def _noted_units(parameter: Parameter, notes: list[str], reach: _Reach) -> list[str]:
    found = []
    for note in notes:
        for subject, unit in _statements(_IN_UNIT, note):
            about, words = parameters_in(subject) | _symbols_in(subject), fold(subject)
            metals = "metal" in words
            named = parameter.id in about or (metals and is_metal(parameter))
            # A subject that is not understood is some other parameter, and not all of them.
            general = reach == "own" or (reach == "all" and _EVERY_RESULT.search(words))
            general = general and not (about or metals)
            of_limits = names_limits(subject) or re.search(r"\bl ?[dc]\b", words)
            if (named or general) and not of_limits and conversion(parameter, unit):
                found.append(unit)
    return found


@lru_cache(maxsize=4096)
def _symbols_in(words: str) -> frozenset[str]:
    """As a chemist writes them: `As`, `CE`."""
    named = map(identify, re.findall(r"\b[A-Z][A-Za-z]{0,2}\b", words))
    return frozenset(found[0].id for found in named if found)


@lru_cache(maxsize=4096)
def _statements(pattern: re.Pattern[str], note: str) -> tuple[tuple[str, str], ...]:
    """Each thing said, after the words of its sentence that say what of."""
    found, start = [], 0
    for said in pattern.finditer(note):
        subject = re.split(r"[.;] ", note[start : said.start()])[-1]
        found.append((subject, next(filter(None, said.groups()))))
        start = said.end()
    return tuple(found)


@lru_cache(maxsize=4096)
def parameters_in(words: str) -> frozenset[str]:
    """Short words are left out, since `de`, `al` and `as` are no elements in a sentence."""
    named = (identify(w) for w in fold(words).split() if len(w) > 3 or w[-1].isdigit())
    return frozenset(found[0].id for found in named if found)
