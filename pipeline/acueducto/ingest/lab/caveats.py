"""What a report says in words against its own table: an erratum, a repeat, a verdict."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

from acueducto.ingest.lab.blocks import Entry, Scan
from acueducto.ingest.lab.evidence import parameters_in
from acueducto.ingest.lab.headers import names_limits
from acueducto.ingest.lab.likely import guideline, is_range
from acueducto.ingest.lab.model import BEYOND_ANY_LIMIT, Result
from acueducto.ingest.lab.notes import Notes
from acueducto.ingest.lab.parameters import identify, parameters
from acueducto.ingest.table.folding import fold
from acueducto.words import Text, text

_VOID = re.compile(
    r"confluen|\binvalid|no valid|anulad|no (?:fue|es) posible|no se pudo|interferen|dudos"
    r"|repetir|errata|debe decir|subestim|sin (?:aplicar|corregir)|multiplicar"
    r"|valor correcto|(?:mayor|superior|fuera|sobre) \w{2,3} rango (?:del equipo|de med)"
)
_FOUND = re.compile(
    r"(?<!no )(?<!sin )\b(?:se (?:detect|encontr|observ|hall)\w+|presencia de|positiv)"
)
_UNFIT = re.compile(
    r"\b(?:agua|muestra|conclusion|dictamen|concepto)\b.*\bno (?:es )?(?:apta|potable)"
)
_MEASURE = re.compile(r"(?i)(?<![<\d.,])(?<!< )\d+(?:[.,]\d+)? ?(?:[mµμu]g ?/ ?l|pp[mb]|ufc|nmp)")
_OF_THE_METHOD = re.compile(r"\b(?:l ?[dcq]m?|rango|incertidumbre|sensibilidad)\b")
_LONGEST = 120


@lru_cache(maxsize=4096)
def casts_doubt(remark: str, written: str = "") -> bool:
    """Whether a remark voids a result, or gives another figure than the one `written`."""
    folded = fold(remark)
    if _VOID.search(folded):
        return True
    bounds = names_limits(remark) or is_range(remark) or _OF_THE_METHOD.search(folded)
    others = (figure for figure in _MEASURE.findall(remark) if not (written and written in figure))
    return not bounds and any(others)


def with_own_caveats(result: Result, entry: Entry, notes: Notes) -> Result:
    """Held against the remarks on its row and the footnotes that it calls."""
    for remark in (*entry.remarks, *notes.on(entry.name), *notes.on(entry.cell)):
        if casts_doubt(remark, entry.cell):
            result = doubted(result, text("lab.caveat", remark=remark[:_LONGEST]))
    return result


def with_caveats(results: Sequence[Result], scan: Scan, sheet: str) -> list[Result]:
    """No result passes that a sentence contradicts, and one that only a sentence gives is kept."""
    kept = list(results)
    remarks = dict.fromkeys(remark for entry in scan.entries for remark in entry.remarks)
    notes = [note for note, _ in scan.notes.sentences] + [
        r for r in remarks if _FOUND.search(fold(r))
    ]
    for sentence in (part for note in notes for part in re.split(r"(?<!\bE)[.;] ", note)):
        words = text("lab.caveat", remark=sentence[:_LONGEST])
        found = bool(_FOUND.search(fold(sentence)))
        for name in _named(sentence):
            own = [i for i, result in enumerate(kept) if result.parameter == name]
            if not own and (found or casts_doubt(sentence)):
                kept.append(
                    Result("", name, "?", None, "", fault="value", sheet=sheet, doubt=words)
                )
            # The sentence may only repeat what one sample of the table shows.
            elif all(_contradicts(sentence, found, kept[i]) for i in own):
                for index in own:
                    kept[index] = doubted(kept[index], words)
        if _UNFIT.search(fold(sentence)) and not any(map(_is_suspect, kept)):
            remark = sentence[:_LONGEST]
            kept.append(
                Result("", remark, "?", None, "", fault="parameter", sheet=sheet, doubt=words)
            )
    sources = {result.source for result in results}
    source = sources.pop() if len(sources) == 1 else ""
    return [*kept[: len(results)], *(replace(r, source=source) for r in kept[len(results) :])]


def doubted(result: Result, words: Text) -> Result:
    if result.value is not None:
        return replace(result, otherwise=BEYOND_ANY_LIMIT, doubt=words)
    shown = result.fault or result.qualifier in ("present", "objectionable")
    return result if shown else replace(result, qualifier="?", fault="value", doubt=words)


def _contradicts(sentence: str, found: bool, result: Result) -> bool:
    absent = result.qualifier in ("<", "ND", "absent") or result.value == 0
    return (found and absent) or casts_doubt(sentence, result.written)


def _named(sentence: str) -> list[str]:
    pairs = (identify(" ".join(pair)) for pair in pairwise(fold(sentence).split()))
    long = {found[0].id for found in pairs if found and found[0].counted}
    return sorted(long | parameters_in(sentence))


def _is_suspect(result: Result) -> bool:
    """Whether it could be why the lab calls the water unfit."""
    if result.fault or result.qualifier == "present":
        return True
    parameter = parameters()[result.parameter]
    limit = 0.0 if parameter.counted else guideline(parameter)
    return limit is not None and result.qualifier in ("", ">") and (result.value or 0) > limit
