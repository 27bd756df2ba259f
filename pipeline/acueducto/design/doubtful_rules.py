"""The unverified rules from which the design took a figure that sizes it."""

import math
from collections.abc import Iterator

from acueducto.core.findings import Finding
from acueducto.core.workings import Given
from acueducto.design.distribution.limits import NetworkLimits
from acueducto.design.distribution.model import Distribution
from acueducto.design.tanks import Tanks
from acueducto.words import text


def check_doubtful_rules(
    givens: tuple[Given, ...], tanks: Tanks, design: Distribution, limits: NetworkLimits
) -> tuple[Finding, ...]:
    """`givens` are those of the people, their demand and the mains' flows."""
    new = [tank for tank in tanks.by_id.values() if not tank.existing]
    if not (new or design.sizing):
        return ()
    sized_by = [
        *givens,
        *(given for tank in new for given in tank.givens),
        *_binding(design, limits),
    ]
    doubted = {repr(given.label): given for given in sized_by if given.evidence == "unverified"}
    if not doubted:
        return ()
    rules = tuple(
        text("unused.rule", what=g.label, value=g.value, unit=f" {g.unit}".rstrip(" -"))
        for g in doubted.values()
    )
    return (
        Finding("norms.doubtful", "warn", text("unused.doubtful", rules=rules), value=len(rules)),
    )


def _binding(design: Distribution, limits: NetworkLimits) -> Iterator[Given]:
    """A limit drives the cost only where the sizing rests against it."""
    if not (design.sizing and design.peak):
        return
    lowest_m = min(design.served_pressures_m(design.peak).values(), default=math.inf)
    if lowest_m < 1.5 * design.min_pressure_m:
        yield limits.given("network.pressure_min", design.min_pressure_m, "m")
    least_mm = limits.min_diameter_mm or 0.0
    sizes_mm = (p.nominal_mm or p.inner_mm or 0.0 for p in design.network.pipes if not p.existing)
    if min(sizes_mm, default=math.inf) < 1.2 * least_mm:  # within one commercial size of it
        yield limits.given("network.diameter_min", least_mm, "mm")
