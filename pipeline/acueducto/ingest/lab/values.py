"""A result's cell: a number, a bound, or words."""

import re
from dataclasses import dataclass
from functools import lru_cache

from acueducto.ingest.lab.model import Qualifier
from acueducto.ingest.table.folding import fold, is_blank, tidy
from acueducto.ingest.table.numbers import is_number


@dataclass(frozen=True)
class Cell:
    qualifier: Qualifier
    figure: str = ""  # still text: its decimal mark depends on the rest of the file
    exponent: int = 0
    unit: str = ""
    quantified: bool = False  # "ND" under the limit of quantification, not that of detection
    spelled_out: bool = False  # "not detected" in full; a bare ND may also be "not determined"


_NOT_MEASURED = re.compile(
    r"(?:no|not|nao|sin) (?:se )?(?:analiz|analy|analis|determin|medi[dr]|midi|measur|realiz|"
    r"solicit|tested|muestr|report|efectu|hizo|evalu|ensay|disponib|aplic|requer)\w*|pendiente|pending"
)
_WORDS: tuple[tuple[str, Cell], ...] = (
    (r"n ?d|b ?d ?l|a ?l ?d", Cell("ND")),
    (r"(?:no|not|non|nao) (?:se )?detect\w*|indetectable", Cell("ND", spelled_out=True)),
    (r"trazas?|traces?|no cuantifica(?:ble|do)", Cell("ND", quantified=True)),
    (r"n ?c", Cell("?")),  # "no cuantificable" or "no cumple": only a legend can say
    (r"ausen\w+|absen\w+|negativ[oae]|neg|ninguno?a?|sin crecimiento|no growth", Cell("absent")),
    (
        r"presen(?:cia|te|t|ce|ca)|positiv[oae]|detecta(?:ble|do|da)|detected|incontables?|tntc"
        r"|mnpc|dnpc|dnpsc",
        Cell("present"),
    ),
    (
        r"(?:no|not|nao) (?:rechazable|objetable|objetavel|objectionable|perceptible|ofensivo)"
        r"|aceptable|acceptable|aceitavel|inobjetable|unobjectionable|inodor[oa]|insipid[oa]"
        r"|sin (?:olor|sabor)|odou?rless|tasteless|agradable",
        Cell("acceptable"),
    ),
    (
        r"rechazable|objetable|objetavel|objectionable|(?:no |not |in|un)acc?eptable|desagradable",
        Cell("objectionable"),
    ),
)
_VERDICT = re.compile(
    r"(?P<no>n ?c|no (?:cumple|conforme|apt[oa]|satisfactorio)|fuera.*|excede.*|incumple|fail)"
    r"|c|(?:si )?cumple|conforme|apt[oa]|satisfactorio|dentro.*|ok|pass"
)
_SAMPLE_VOLUME = re.compile(r" (?:(?:en|in|em|per) )?(?:100 ?ml|1 ?l|l)$")
_BOUND = re.compile(
    r"(?P<under>[<≤]=?|=<|(?:menor|inferior|menos|less|below)(?: (?:al?|que|del?|than))?)"
    r"|(?P<over>[>≥]=?|=>|(?:mayor|maior|superior|m[aá]s|more|greater)(?: (?:a|que|de|than))?)|=",
    re.IGNORECASE,
)
_LIMIT = re.compile(
    r"(?:m?l\.?(?:[od]\.?)?([dcq])\.?(?:m\.?)?|mdl)(?![a-z]) ?[=:]? ?", re.IGNORECASE
)
_NUMBER = re.compile(
    r"(?P<figure>[+-]?(?:\d{1,3}(?: \d{3})+(?:[.,]\d+)?|[\d.,']*\d)(?:e[+-]?\d{1,2})?)"
    r"(?: ?[x×*·] ?10 ?(?:\^|\*\*|e|(?=-)) ?\(?(?P<exponent>[+-]?\d{1,2})\)?)?"
    r"(?: ?(?:±|\+/?-) ?[\d.,]+%?)? ?(?P<unit>.*)",
    re.IGNORECASE,
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺−˂˃", "0123456789-+-<>")
_RAISED = re.compile(r"(?:(?<=[x×X*·]10)|(?<=[x×X*·] 10))(?=[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺])")
# A spreadsheet keeps no raised figures in what it exports: 2,4 x 10³ becomes 2,4 x 103.
_FLATTENED = re.compile(r"(?:(?<=[x×X]10)|(?<=[x×X] 10))(?=[1-9](?![\d.,]))")
# Any other raised figure calls a footnote.
_FOOTNOTE = re.compile(r"(?<=\d)⁽?[¹²³⁴⁵⁶⁷⁸⁹]⁾?(?![⁰¹²³⁴⁵⁶⁷⁸⁹])")
_BARE_POWER = re.compile(r"(?<![\d.,^])(?=10[⁰¹²³⁴⁵⁶⁷⁸⁹⁻])")
_BRACKET = re.compile(r"(.*?) ?\((?!-?\d+\)$)([^()]*)\)")


@lru_cache(maxsize=65536)
def is_unmeasured(cell: str) -> bool:
    return is_blank(cell.strip("_.")) or bool(_NOT_MEASURED.fullmatch(fold(cell)))


@lru_cache(maxsize=65536)
def parse_cell(written: str) -> Cell | None:
    """None if it is not a result.

    >>> parse_cell("Detectable en 100ml (1,600,000 NMP / 100ml)").figure
    '1,600,000'
    >>> parse_cell("< 1,1 x 10²").exponent
    2
    """
    cell = _RAISED.sub("^", _BARE_POWER.sub("1 x ", _RAISED.sub("^", tidy(written))))
    cell = _FOOTNOTE.sub("", _FLATTENED.sub("^", re.sub(r"([x×X] ?10)$", r"\1^1", cell)))
    cell = " ".join(cell.translate(_SUPERSCRIPTS).split()).strip("* ")
    cell = re.sub(r"^\(([^()]*±[^()]*)\)", r"\1", cell)  # (6,2 ± 0,5) mg/L
    if bracket := _BRACKET.fullmatch(cell):
        outside, inside = _unbracketed(bracket[1]), _unbracketed(bracket[2])
        if outside and outside.figure:
            footnote = len(bracket[2]) == 1
            if inside and inside.figure and not (footnote or inside.qualifier or inside.unit):
                return None  # a repeat, or the limit: only the lab can say
            return (
                outside
                if outside.unit or inside or footnote
                else _unbracketed(" ".join(bracket.groups()))
            )
        if outside and inside and inside.figure:
            # In "ND (0.005)" the figure is the limit.
            below = outside.qualifier in ("ND", "absent") and not inside.qualifier
            if _SAMPLE_VOLUME.search(" " + fold(bracket[2])) and inside.unit.lower() in ("ml", "l"):
                return outside
            return Cell("<", inside.figure, inside.exponent, inside.unit) if below else inside
        return outside
    return _unbracketed(cell)


def _unbracketed(cell: str) -> Cell | None:
    if cell == "?":
        return Cell("?")
    words = _SAMPLE_VOLUME.sub("", fold(cell))
    for pattern, meaning in _WORDS:
        if re.fullmatch(pattern, words):
            return meaning
    qualifier: Qualifier = ""
    if bound := _BOUND.match(cell):
        qualifier = "<" if bound["under"] else ">" if bound["over"] else ""
        cell = cell[bound.end() :].strip()
    if qualifier != ">" and (limit := _LIMIT.match(cell)):
        qualifier, cell = "<", cell[limit.end() :]
        if not cell:
            return Cell("ND", quantified=(limit[1] or "d").lower() != "d", spelled_out=True)
    number = _NUMBER.fullmatch(cell)
    if number is None or not is_number(number["figure"]):
        return None
    unit = number["unit"].strip("* ")
    # A range, a date or a second figure is no unit, but a count's "/100 mL" and "0/00" are.
    if re.match(r"(?:[-–/:_x×^]|a |to )? ?[\d_]", unit) and not re.match(r"/ ?100 ?m|0/00", unit):
        return None
    return Cell(qualifier, number["figure"], int(number["exponent"] or 0), unit)


def spelled_out(meaning: str) -> str:
    """The result that a legend's words stand for; empty if they say that there is none.

    >>> spelled_out("no detectado por el método"), spelled_out("no cumple"), spelled_out("sin dato")
    ('no detectado', '?', '')
    """
    if re.search(r"\bo\b|\bor\b|/ ?no\b", meaning):
        return "?"  # "no detectado o no determinado"
    words = fold(meaning).split()
    for start in (" ".join(words[:count]) for count in (3, 2, 1)):
        if is_unmeasured(start):
            return ""
        if (read := parse_cell(start)) and not read.figure:
            return start
    if over := re.search(r"(?i)(?:m[aá]s de|mayor (?:a|de|que)|>) ?(\d+)\b(?![.,]\d)", meaning):
        return f">{over[1]}"
    if re.search(r"(?:menor|inferior|debajo|bajo|below|less).*limit", " ".join(words)):
        return "< LD" if "detec" in meaning.lower() else "< LC"
    return "incontable" if re.search("numeros[oa]s? para|too numerous", " ".join(words)) else "?"


@lru_cache(maxsize=8192)
def verdict_in(cell: str) -> bool | None:
    """Whether the lab says that a result complies; None if the cell is no verdict."""
    verdict = _VERDICT.fullmatch(fold(cell)) if len(cell) < 25 else None
    return None if verdict is None else verdict["no"] is None
