"""Checks of a lab report against itself. A warning here doubts the report, not the water."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date

from acueducto.core.findings import Finding
from acueducto.ingest.lab.model import Result
from acueducto.ingest.lab.parameters import parameters
from acueducto.words import Text, number, text

Span = tuple[float, float]  # the least and the most that a result may be
Lookup = Callable[[str], Span | None]
Check = tuple[str, bool, float | None, Text]  # its name, whether it holds, a figure, the words

_BALANCE_PERCENT = 10.0
_BALANCE_FLOOR_MEQ = 0.2  # in very dilute water, a percentage is all rounding
_HARDNESS_SHARE, _HARDNESS_FLOOR_MGL = 0.10, 2.0
_SOLIDS_PER_CONDUCTIVITY = (0.5, 0.9)
# A sample's analyses are often reported on different days.
_SAME_SAMPLE_DAYS = 31
_CATIONS, _MINOR_CATIONS = ("calcium", "magnesium", "sodium"), ("potassium", "ammonium")
_ANIONS, _MINOR_ANIONS = ("chloride", "sulfate"), ("nitrate", "nitrite", "fluoride")


def samples_of(results: Sequence[Result]) -> list[list[Result]]:
    """One source's results, sample by sample."""
    samples: dict[tuple[str, str], list[Result]] = {}
    for result in results:
        samples.setdefault((result.date, result.sample), []).append(result)
    return list(samples.values())


def check_consistency(subject: str, results: Sequence[Result]) -> tuple[Finding, ...]:
    """One finding for each check that a source's results allow, of the worst sample."""
    usable = [r for r in results if not r.fault and r.value is not None and r.qualifier != ">"]
    sole = _sole(usable)
    worst: dict[str, Finding] = {}
    for sample in samples_of(usable):
        own = _sole(sample)
        near = {
            name: r for name, r in sole.items() if _days_apart(r, sample[0]) <= _SAME_SAMPLE_DAYS
        }
        spans = {name: _span(result) for name, result in (near | own).items()}
        for anchor, checks in _CHECKS:
            for name, holds, figure, words in checks(spans.get) if anchor in own else ():
                day = sample[0].date
                dated = text("water.dated", statement=words, date=day) if day else words
                found = Finding(f"lab.{name}", "pass" if holds else "warn", dated, subject, figure)
                if name not in worst or (not holds and worst[name].status == "pass"):
                    worst[name] = found
    return tuple(worst.values())


def _sole(results: Sequence[Result]) -> dict[str, Result]:
    """The parameters that have just one result."""
    by_name: dict[str, list[Result]] = {}
    for result in results:
        by_name.setdefault(result.parameter, []).append(result)
    return {name: found[0] for name, found in by_name.items() if len(found) == 1}


def _days_apart(one: Result, other: Result) -> float:
    try:
        return abs((date.fromisoformat(one.date) - date.fromisoformat(other.date)).days)
    except ValueError:
        return float("inf")


def _span(result: Result) -> Span:
    return 0.0 if result.qualifier == "<" else result.value or 0.0, result.value or 0.0


def _meq(of: Lookup, *names: str) -> float:
    """Their sum in meq/L; a result under a detection limit counts as half of it."""
    return sum(sum(of(n) or (0, 0)) / 2 / next(iter(parameters()[n].bases.values())) for n in names)


def ion_balance_percent(cations_meq: float, anions_meq: float) -> float:
    """100·(Σ cations − Σ anions)/(Σ cations + Σ anions), in meq/L.

    >>> ion_balance_percent(5.5, 4.5)
    10.0
    """
    return 100 * (cations_meq - anions_meq) / (cations_meq + anions_meq)


def _ion_balance(of: Lookup) -> Iterator[Check]:
    carbon = ("bicarbonate", "carbonate") if of("bicarbonate") else ("alkalinity",)
    if not all(map(of, (*_CATIONS, *_ANIONS, carbon[0]))):
        return
    cations = _meq(of, *_CATIONS, *_MINOR_CATIONS)
    anions = _meq(of, *_ANIONS, *_MINOR_ANIONS, *carbon)
    if cations + anions:
        error = ion_balance_percent(cations, anions)
        holds = abs(error) <= _BALANCE_PERCENT or abs(cations - anions) <= _BALANCE_FLOOR_MEQ
        key = "water.check.balanced" if holds else "water.check.unbalanced"
        yield (
            "ion_balance",
            holds,
            error,
            text(key, cations=cations, anions=anions, error=abs(error)),
        )


def _hardness(of: Lookup) -> Iterator[Check]:
    hardness, calcium, magnesium = of("total_hardness"), of("calcium"), of("magnesium")
    if hardness and calcium and magnesium:
        ca, mg = parameters()["calcium"].bases, parameters()["magnesium"].bases
        least, most = (
            c * ca["CaCO3"] / ca["Ca"] + m * mg["CaCO3"] / mg["Mg"]
            for c, m in zip(calcium, magnesium, strict=True)
        )
        slack = max(_HARDNESS_SHARE * least, _HARDNESS_FLOOR_MGL)
        holds = hardness[1] >= least - slack and hardness[0] <= most + slack
        key = "water.check.hardness_agrees" if holds else "water.check.hardness_differs"
        computed = min(max(hardness[1], least), most)
        reported = ("<" if hardness[0] < hardness[1] else "") + number(hardness[1])
        yield "hardness", holds, hardness[1], text(key, reported=reported, computed=computed)


def _solids(of: Lookup) -> Iterator[Check]:
    solids, conductivity = of("total_dissolved_solids"), of("conductivity")
    if solids and conductivity and solids[0] and conductivity[0]:
        ratio, (low, high) = solids[0] / conductivity[0], _SOLIDS_PER_CONDUCTIVITY
        holds = low <= round(ratio, 2) <= high
        key = "water.check.solids_agree" if holds else "water.check.solids_differ"
        yield "dissolved_solids", holds, ratio, text(key, ratio=ratio, low=low, high=high)


def _coliforms(of: Lookup) -> Iterator[Check]:
    total, faecal = of("total_coliforms"), of("faecal_coliforms") or of("e_coli")
    if total and faecal and faecal[0] > total[1]:
        words = text("water.check.coliforms", faecal=faecal[0], total=total[1])
        yield "coliforms", False, faecal[0], words


# Each runs on the samples that have this parameter.
_CHECKS: tuple[tuple[str, Callable[[Lookup], Iterator[Check]]], ...] = (
    ("sodium", _ion_balance),
    ("total_hardness", _hardness),
    ("total_dissolved_solids", _solids),
    ("total_coliforms", _coliforms),
)
