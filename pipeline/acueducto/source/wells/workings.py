"""The arithmetic by which a reviewer can check a pump test's figures against its plot."""

import math
from collections.abc import Iterator

from acueducto.core.units import LITRES_PER_M3, SECONDS_PER_DAY
from acueducto.core.workings import Working
from acueducto.source.wells.analysis import Analysis
from acueducto.words import text

_STRAIGHT_LINES = ("cooper-jacob", "recovery")


def pump_test_workings(analysis: Analysis) -> Iterator[Working]:
    """A straight line's slope per log cycle is Δs = ln 10 × Q / (4πT), at a constant rate."""
    rates_m3s = [step.flow_m3s for step in analysis.steps if step.flow_m3s]
    for fit in analysis.fits if len(rates_m3s) == 1 else ():
        if fit.model in _STRAIGHT_LINES:
            flow_m3d, found = rates_m3s[0] * SECONDS_PER_DAY, fit.transmissivity_m2d.value
            terms = {"Q": flow_m3d, "Δs": math.log(10) * flow_m3d / (4 * math.pi * found)}
            label = text("pump_test.working.slope", model=text(f"pump_test.model.{fit.model}"))
            yield Working(label, "T", "2.303 × {Q} / (4 × π × {Δs})", terms, found, "m²/d")
    if analysis.specific_capacity_lps_m and analysis.tested_drawdown_m:
        terms = {"Q": analysis.tested_m3s * LITRES_PER_M3, "s": analysis.tested_drawdown_m}
        label = text("pump_test.working.capacity")
        yield Working(label, "qe", "{Q} / {s}", terms, analysis.specific_capacity_lps_m, "L/s/m")
