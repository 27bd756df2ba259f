"""One unit sized for a flow, or taken as stated; and held to practice and to the norm."""

import math
from dataclasses import replace

from acueducto.campaign.plants import PlantUnit
from acueducto.core.calculation import Calculation
from acueducto.core.findings import Status
from acueducto.core.norms import bound, check
from acueducto.core.units import SECONDS_PER_HOUR
from acueducto.core.workings import Given
from acueducto.design.plant.model import Unit
from acueducto.source.processes import (
    LEAST_BED_CONTACT_MIN,
    PRACTICE,
    SERIES_GRAINS_MM,
    Layer,
    horizontal_lengths_m,
)
from acueducto.source.train import Step
from acueducto.words import Text, text

_LEAST_SIDE_M = 0.6  # that a mason can plaster and an operator can clean
_LARGEST_M2 = {"slow_filtration": 100.0, "settler": 100.0, "arsenic_removal": 2.6}
_USUAL_LARGEST_M2 = 25.0
_VESSELS_IN = (10, 12, 14, 16, 18, 21, 24, 30, 36, 42, 48, 63, 72)
_M_PER_INCH = 0.0254
_JUST = 1 + 1e-9


def built(metres: float) -> float:
    """Up to the next decimetre.

    >>> built(3.68), built(4.0000000001)
    (3.7, 4.0)
    """
    return math.ceil(round(metres * 10, 6)) / 10


def unit_for(step: Step, flow_m3s: float, turbidity_ntu: float, record: Calculation) -> Unit:
    stated, usual = step.stated or PlantUnit(process=step.process), PRACTICE[step.process]
    flow_m3h, name = flow_m3s * SECONDS_PER_HOUR, text(f"plant.unit.{step.process}")
    if not stated.sized:
        stated = _sized(step, stated, flow_m3h, turbidity_ntu, record)
    assert stated.count and stated.depth_m
    count, depth_m = stated.count, stated.depth_m
    length_m, width_m = (m or stated.diameter_m or 0.0 for m in (stated.length_m, stated.width_m))
    area_m2 = length_m * width_m * (math.pi / 4 if stated.diameter_m else 1)
    across_m2 = width_m * depth_m if step.process == "horizontal_filter" else area_m2
    rate_mh, terms = flow_m3h / (count * across_m2), {"Q": flow_m3h, "N": count, "A": across_m2}
    if step.stage < 2:  # the others in a series are alike
        record.work("rate", "v = {Q} / ({N} × {A})", rate_mh, "m/h", name, **terms)
    minutes = 60 * count * area_m2 * depth_m / flow_m3h
    if not usual.layers or step.process == "arsenic_removal":
        equation = "t = 60 × {N} × {A} × {h} / {Q}"
        record.work("retention", equation, minutes, "min", name, h=depth_m, **terms)
    unit = Unit(
        step.process,
        count,
        length_m,
        width_m,
        bool(stated.diameter_m),
        area_m2,
        depth_m,
        _layers(step, depth_m),
        usual.water_m,
        rate_mh,
        rate_mh * count / (count - 1) if count > 1 else None,
        minutes,
        usual.head_m,
        step.stage,
        stated.media_life_months,
    )
    _check_practice(unit, step, turbidity_ntu, record)
    _check_norm(unit, flow_m3s, record)
    return unit


def _layers(step: Step, depth_m: float) -> tuple[Layer, ...]:
    usual = PRACTICE[step.process]
    bed = [layer for layer in usual.layers if not layer.support]
    if step.stage:
        bed = [Layer("gravel", usual.depth_m, SERIES_GRAINS_MM[step.stage - 1])]
    elif step.catalytic:
        bed = [Layer("catalytic", usual.depth_m)]
    scaled = (replace(one, depth_m=one.depth_m * depth_m / usual.depth_m) for one in bed)
    return (*scaled, *(layer for layer in usual.layers if layer.support))


def _compartments_m(turbidity_ntu: float) -> list[float]:
    """Of a horizontal filter. Microbes and colour need each gravel, even in clear water."""
    return [max(_LEAST_SIDE_M, m) for m in horizontal_lengths_m(turbidity_ntu)]


def _sized(
    step: Step, stated: PlantUnit, flow_m3h: float, turbidity_ntu: float, record: Calculation
) -> PlantUnit:
    process, usual = step.process, PRACTICE[step.process]
    name = text(f"plant.unit.{process}")

    def within(rule: str, unit: str, wanted: float) -> float:
        limit = record.norm.limit(f"treatment.{rule}", process=process)
        least, most = bound(limit, "min", unit), bound(limit, "max", unit)
        held = least if least and wanted < least.value else None
        if held := held or (most if most and wanted > most.value else None):
            record.keep(held.given(text(f"plant.given.{rule}", unit=name)))
        return held.value if held else wanted

    depth_m = stated.depth_m or within("bed_depth", "m", usual.depth_m)
    wanted_mh = step.rate_mh or usual.rate_mh
    if (rate_mh := within("rate", "m/h", wanted_mh)) == wanted_mh and not step.minutes:
        record.keep(Given(text("plant.given.rate", unit=name), rate_mh, "m/h", "assumed"))
    if step.minutes:
        record.keep(
            Given(text("plant.given.retention", unit=name), step.minutes, "min", "designed")
        )
    minutes = within("retention", "min", step.minutes or 60 * depth_m / rate_mh)
    area_m2 = flow_m3h / min(rate_mh, 60 * depth_m / minutes)
    fewest = max(usual.count, math.ceil(area_m2 / _LARGEST_M2.get(process, _USUAL_LARGEST_M2)))
    count = stated.count or math.ceil(within("units", "-", fewest))
    each_m2 = area_m2 / count
    if step.stage < 2:
        terms = {"Q": flow_m3h, "N": count, "v": flow_m3h / area_m2}
        record.work("area", "A = {Q} / ({N} × {v})", each_m2, "m²", name, **terms)
    if process == "arsenic_removal":
        least_m = math.sqrt(4 * each_m2 / math.pi)
        sold_m = (inches * _M_PER_INCH for inches in _VESSELS_IN)
        sides = {"diameter_m": next((m for m in sold_m if m >= least_m), built(least_m))}
    elif process == "horizontal_filter":
        length_m = sum(map(built, _compartments_m(turbidity_ntu)))
        sides = {"length_m": length_m, "width_m": max(_LEAST_SIDE_M, built(each_m2 / depth_m))}
    else:
        # The proportion of beds in a row that takes least wall.
        ratio = usual.length_to_width or 2 * count / (count + 1)
        if process == "settler":  # as near to six depths long as six widths allow
            ratio = min(6.0, max(ratio, (6 * depth_m) ** 2 / each_m2))
        width_m = max(_LEAST_SIDE_M, built(math.sqrt(each_m2 / ratio)))
        sides = {"length_m": max(width_m, built(each_m2 / width_m)), "width_m": width_m}
    return stated.model_copy(update={"count": count, "depth_m": depth_m, **sides})


def _check_practice(unit: Unit, step: Step, turbidity_ntu: float, record: Calculation) -> None:
    usual = PRACTICE[unit.process]
    most_mh = min(usual.most_mh, step.rate_mh or math.inf)
    least_min = LEAST_BED_CONTACT_MIN if unit.process == "arsenic_removal" else step.minutes or 0.0
    least_m = sum(_compartments_m(turbidity_ntu)) * (unit.process == "horizontal_filter")
    faults: list[tuple[Status, Text]] = []
    if unit.rate_mh > most_mh * _JUST:
        area_m2 = unit.area_m2 * unit.rate_mh / most_mh
        faults.append(("fail", text("plant.fault.fast", most=most_mh, area=built(area_m2))))
    elif unit.one_out_mh and unit.one_out_mh > (usual.one_out_mh or math.inf) * _JUST:
        faults.append(("warn", text("plant.fault.one_out", most=usual.one_out_mh or 0.0)))
    if unit.count < usual.count:
        faults.append(("warn", text("plant.fault.alone")))
    if unit.minutes * _JUST < least_min:
        faults.append(("fail", text("plant.fault.brief", minutes=unit.minutes, least=least_min)))
    if unit.depth_m < usual.least_depth_m:
        faults.append(("fail", text("plant.fault.shallow", least=usual.least_depth_m)))
    if unit.length_m * _JUST < least_m:
        faults.append(("fail", text("plant.fault.short", least=built(least_m))))
    words = text("plant.rate", name=unit.name, count=unit.count, size=unit.size, rate=unit.rate_mh)
    if unit.one_out_mh:
        words = text("plant.one_out", statement=words, rate=unit.one_out_mh)
    for _, more in faults:
        words = text("water.then", statement=words, more=more)
    statuses = {status for status, _ in faults}
    status: Status = "fail" if "fail" in statuses else "warn" if statuses else "pass"
    limit = most_mh if math.isfinite(most_mh) else None
    record.find("treatment.unit", status, words, unit.rate_mh, limit, "m/h")


def _check_norm(unit: Unit, flow_m3s: float, record: Calculation) -> None:
    figures = {
        "rate": unit.rate_mh,
        "units": unit.count,
        "bed_depth": unit.depth_m,
        "retention": unit.minutes,
        "flow_velocity": flow_m3s / (unit.count * unit.width_m * unit.depth_m),
    }
    for rule, value in figures.items():
        for found in check(record.norm, f"treatment.{rule}", "", value, process=unit.process):
            what = text("finding.of", what=found.text.values["what"], subject=unit.name)
            words = replace(found.text, values=found.text.values | {"what": what})
            record.findings.append(replace(found, subject=record.subject, text=words))
