"""People counted by age band: the columns that, between them, count everybody once."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import TypeAlias

from acueducto.ingest.table.folding import fold

Band: TypeAlias = tuple[float, float]  # the first age and the last, in years

_UNDER = re.compile(r"\b(?:menor(?:es)?|menos|under|less than|below)(?: de| que| a)? (\d+)\b")
_UP_TO = re.compile(r"\b(?:hasta|ate|up to)(?: los)? (\d+)\b")
_BETWEEN = re.compile(r"\b(\d+)(?: anos)?(?: (?:a|to|y|e|and|hasta|ate))? (\d+)\b")
_OVER = re.compile(
    r"\b(?:mayor(?:es)?|maior(?:es)?|mas|mais|acima|over|above)(?: de| que| a)? (\d+)\b"
    r"|\b(\d+)(?: anos| years)?(?: (?:y|o|a|e|ou|and|or|en))? "
    r"(?:mas|mais|over|more|older|above|plus|adelante)\b"
)
_SIGNS = str.maketrans({"<": " menos ", "≤": " hasta ", ">": " mas ", "≥": " mas ", "+": " mas "})
# Bands that have only a name, youngest first.
_STAGES = (
    "bebes?|lactantes?|infantes?|infants?|babies",
    "nin[oa]s?|criancas?|menin[oa]s|children|boys|girls|menores",
    "adolescentes?|adolescents?|teenagers|teens",
    "jovenes|jovens|youths?",
    "adult[oa]s?|adults?",
    "adult[oa]s mayores|ancian[oa]s|tercera edad|idos[oa]s|elderly|seniors",
)
_CHILDREN, _ADULTS = 1, 4
_MALE = re.compile(r"\b(?:hombres?|varones|homens|masculino|masc|men|males?|boys|h|v)\b")
_FEMALE = re.compile(
    r"\b(?:mujer(?:es)?|mulheres|femenino|feminino|fem|women|females?|girls|f"
    r"|ninas|meninas|adultas|ancianas|idosas)\b"
)
_PLAIN = re.compile(
    rf"{'|'.join(reversed(_STAGES))}|{_MALE.pattern}|{_FEMALE.pattern}"
    r"|\b(?:anos?|years?|old|edad(?:es)?|idades?|ages?d?|de|del|la|el|en|y|e|and|of|in|the|entre|por"
    r"|between|rangos?|grupos?|etarios?|faixa|etaria|n|no|nro|num|numero|number|cantidad|total|m"
    r"|personas|pessoas|habitantes|poblacion|miembros|people|persons|members|mayores|mas|cuant[oa]s"
    r"|quant[oa]s|how|many|hay|viven|moram|live|casa|vivienda|hogar|familia|household|esta|su)\b"
)


def counting_everybody(headers: Iterable[str]) -> list[str]:
    """The headers of bands that run from birth to old age with no gap; none if there are no such.

    >>> counting_everybody(["Lote", "<5", "0 a 14 años", "15-64", "65+", "Mujeres 15-49"])
    ['0 a 14 años', '15-64', '65+']
    >>> counting_everybody(["Menores de 5", "Mayores de 60"])
    []
    """
    aged: dict[Band, list[str]] = defaultdict(list)
    named: dict[int, list[str]] = defaultdict(list)
    headers = list(headers)
    for header in headers:
        if (band := band_of(header)) is not None:
            aged[band].append(header)
        elif (stage := _stage_of(header)) is not None:
            named[stage].append(header)
        if f"{header} (2)" in headers and (band or _stage_of(header) is not None):
            return []  # the same band twice, and no telling of whom
    if aged:
        whole = {band: found for band, some in aged.items() if (found := _both_sexes(some))}
        return _from_age(0, whole)
    stages = [_both_sexes(some) for some in named.values()]
    complete = _CHILDREN in named and _ADULTS in named and all(stages)
    return [header for found in stages for header in found] if complete else []


def band_of(header: str) -> Band | None:
    """None if it has no ages, or counts only some of that age, such as those at school.

    >>> band_of("Niños (0-5)"), band_of("edad_60_mas"), band_of("De 6 a 12 que estudian")
    ((0, 5), (60, inf), None)
    """
    words = _words(header)
    for pattern in (_BETWEEN, _UNDER, _UP_TO, _OVER):
        if (found := pattern.search(words)) and _is_plain(words.replace(found[0], " ")):
            ages = [int(age) for age in found.groups() if age]
            if pattern is _OVER:
                return ages[0], math.inf
            first, last = (0, *ages)[-2:]
            return (first, math.inf if last >= 99 else last) if first <= last < 130 else None
    return None


def _words(header: str) -> str:
    question = re.sub(r"^[\w/]+/(?=\w+_)", "", header).replace("<=", "≤")  # less a form's groups
    question = re.sub(r"(?i)(?<=[a-z])(?=\d)|(?<=\d)(?=[a-z])", " ", question)
    return fold(question.translate(_SIGNS))


def _is_plain(words: str) -> bool:
    return not _PLAIN.sub("", words).strip()


def _stage_of(header: str) -> int | None:
    words = _words(header)
    stages = [n for n, names in enumerate(_STAGES) if re.search(rf"\b(?:{names})\b", words)]
    return stages[-1] if stages and _is_plain(words) else None


def _both_sexes(headers: list[str]) -> list[str]:
    """Of one band's columns, one for each sex, or else the one for both."""
    words = {header: _words(header) for header in headers}
    women = [h for h in headers if _FEMALE.search(words[h]) and not _says_both(words[h])]
    men = [h for h in headers if _MALE.search(words[h]) and not _says_both(words[h])]
    lettered = [h for h in headers if "m" in words[h].split()]  # mujeres by H, masculino by F
    rest = [h for h in headers if h not in (*women, *men, *lettered)]
    pair = [*men, *women, *lettered]
    if len(pair) == 2 and len(men) < 2 and len(women) < 2:
        return pair
    # Beside niñas, niños are the boys.
    if pair == women and len(pair) == len(rest) == 1 and re.search(r"\w{3}os\b", words[rest[0]]):
        return [*rest, *pair]
    return rest if len(rest) == 1 else []


def _says_both(words: str) -> bool:
    return bool(re.search(r"\w (?:y|e|and) (?:ninas|ninos|mujeres|mulheres|girls|women)\b", words))


def _from_age(age: float, bands: dict[Band, list[str]]) -> list[str]:
    """Forms write both `0-5, 6-14` and `0-5, 5-14`."""
    for first, last in sorted(bands):
        if first in (age, age + 1 if age else 0) and last > age:
            older = [] if last == math.inf else _from_age(last, bands)
            if older or last == math.inf:
                return [*bands[first, last], *older]
    return []
