"""The pressure at each house, which may stand well above the pipe that serves it."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from acueducto.core.findings import Finding, some
from acueducto.core.norms import cite
from acueducto.hydraulics.network import Pipe
from acueducto.terrain.surface import Terrain
from acueducto.words import text
from acueducto_rules import Rule

TERRAIN_ERROR_M = 0.5  # of a level read off the terrain between survey points


def check_households(
    households: pd.DataFrame,
    pipes: tuple[Pipe, ...],
    head_m: Mapping[str, float],
    terrain: Terrain,
    minimum: Rule | None,
) -> tuple[Finding, ...]:
    """At peak hour: a failure for each house left dry, and one warning for those served weakly.

    The norm's minimum is set for the pipe in the street, so a house short of it only warns.
    """
    served = households[households["served"]]
    if served.empty or not head_m or terrain.empty:
        return ()
    ground = terrain.heights(served["x"], served["y"])
    houses = served.assign(pressure_m=house_heads_m(served, pipes, head_m) - ground.z)
    findings = []
    if outside := houses["lot"][~ground.inside].tolist():
        words = text("layout.houses_outside", count=len(outside), lots=some(outside))
        findings.append(Finding("households.outside_survey", "warn", words, value=len(outside)))
    houses = houses.dropna(subset="pressure_m").sort_values("pressure_m", kind="stable")
    dry = houses["pressure_m"] <= 0
    for house in houses[dry].to_dict("records"):
        words = text("layout.dry", lot=house["lot"], pipe=house["pipe"], lack=-house["pressure_m"])
        place = {"x": house["x"], "y": house["y"]}
        found = Finding("households.pressure", "fail", words, house["lot"], **place)
        findings.append(replace(found, value=house["pressure_m"], limit=0.0, unit="m"))
    return (*findings, *_weak(houses[~dry], minimum, any_dry=bool(dry.any())))


def house_heads_m(
    households: pd.DataFrame, pipes: tuple[Pipe, ...], head_m: Mapping[str, float]
) -> "pd.Series[float]":
    """The head where each house joins its pipe; NaN if it joins none, or that pipe is dry."""
    start, end = (
        households["pipe"]
        .map({pipe.id: head_m.get(getattr(pipe, side), np.nan) for pipe in pipes})
        .astype(float)
        for side in ("from_node", "to_node")
    )
    return start + households["along"] * (end - start)


def _weak(houses: pd.DataFrame, minimum: Rule | None, *, any_dry: bool) -> list[Finding]:
    if houses.empty:
        return []
    lot, lowest_m = str(houses["lot"].iloc[0]), float(houses["pressure_m"].iloc[0])
    if minimum and minimum.min is not None:
        weak = houses["lot"][houses["pressure_m"] < minimum.min - TERRAIN_ERROR_M].tolist()
        if weak:
            words = text("layout.weak", lots=some(weak), limit=minimum.min, lowest=lowest_m)
            found = Finding("households.pressure", "warn", words, lot, lowest_m, minimum.min)
            return [cite(found, minimum)]
    words = text("layout.all_wet", lot=lot, lowest=lowest_m)
    return (
        [] if any_dry else [Finding("households.pressure", "pass", words, lot, lowest_m, unit="m")]
    )
