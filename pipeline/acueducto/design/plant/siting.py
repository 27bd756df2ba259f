"""Where on its main a plant can stand."""

import math
from dataclasses import replace

import numpy as np

from acueducto.core.calculation import Calculation
from acueducto.core.findings import Status
from acueducto.design.mains.model import MainDesign
from acueducto.design.plant.model import Place
from acueducto.system.passage import Passage
from acueducto.words import joined, text

_FROM_TANK_M = 10.0
_MARGIN_M = 1.0  # for the pipe that leaves it, where the main has that to spare
_PLINTH_M = 0.5


def place_on(main: MainDesign, passage: Passage, record: Calculation) -> tuple[Place, float]:
    """An open plant loses the main's pressure, so it goes on the last ground that is high enough.

    The main arrives with the plant's head in hand. So wherever the outlet is level with what the
    rest of the main needs, the water reaches the inlet too. Also gives the head of the
    plant's own pump from that place.
    """
    assert main.plant
    column_m = sum(stretch.length_m for stretch in main.stretches if stretch.column)
    last = main.profile[-1]
    leg = [
        station
        for station in main.profile
        if station.static_head_m == last.static_head_m and station.chainage_m >= column_m
    ]
    leg = leg if len(leg) > 1 else list(main.profile[-2:])
    chainages, xs, ys, grounds, heads = (
        np.array([getattr(station, name) for station in leg])
        for name in ("chainage_m", "x", "y", "ground_m", "head_m")
    )
    at_m = last.chainage_m - min(_FROM_TANK_M, (last.chainage_m - chainages[0]) / 2)
    spare_m = last.head_m - main.plant.delivery_m - passage.head_m
    outlets = heads - last.head_m + main.plant.delivery_m + min(_MARGIN_M, max(0.0, spare_m))
    pump_m = main.plant.pump_head_m
    by_gravity = not (passage.closed or pump_m)
    if by_gravity and len(high := np.flatnonzero((over := grounds - outlets)[:-1] >= 0)):
        first = int(high[-1])
        share = over[first] / (over[first] - over[first + 1]) if over[first + 1] < 0 else 1.0
        at_m = min(at_m, chainages[first] + share * (chainages[first + 1] - chainages[first]))
    x, y, ground_m, outlet_m, head_m = (
        float(np.interp(at_m, chainages, figures)) for figures in (xs, ys, grounds, outlets, heads)
    )
    ahead = min(int(np.searchsorted(chainages, at_m, "right")), len(leg) - 1)
    heading = math.atan2(ys[ahead] - ys[ahead - 1], xs[ahead] - xs[ahead - 1])
    place = Place(x, y, ground_m, None, heading, float(at_m), main.schematic)
    if by_gravity:
        raised_m = outlet_m - ground_m
        place = replace(place, outlet_m=outlet_m, raised_m=raised_m * (raised_m > _PLINTH_M))
    elif not passage.closed:
        place = replace(place, outlet_m=ground_m)
        pump_m = max(pump_m, outlet_m - ground_m)
        main = replace(main, plant=replace(main.plant, pump_head_m=pump_m))
    _tell(place, main, passage, max(head_m, last.static_head_m) - ground_m, record)
    return place, pump_m


def _tell(
    place: Place, main: MainDesign, passage: Passage, pressure_m: float, record: Calculation
) -> None:
    assert main.plant and place.x is not None and place.y is not None
    status: Status = "pass"
    sentences = [
        text(
            "plant.site.on",
            main=main.id,
            chainage=place.chainage_m or 0.0,
            ground=place.ground_m or 0.0,
            head=passage.head_m,
        )
    ]
    if place.outlet_m is None:
        sentences.append(text("plant.site.vessels", pressure=pressure_m + main.plant.pump_head_m))
    else:
        levels = {"inlet": place.outlet_m + passage.head_m, "outlet": place.outlet_m}
        sentences.append(text("plant.site.levels", **levels))
        if main.profile_assumed and not main.plant.pump_head_m:
            status = "unknown"
            sentences.append(text("plant.site.assumed"))
    if main.plant.pump_head_m:
        status, why = "warn", "booster" if main.plant.unaltered else "relift"
        sentences.append(text(f"plant.site.{why}", head=main.plant.pump_head_m))
    elif place.raised_m:
        status = "warn"
        sentences.append(text("plant.site.raised", height=place.raised_m))
    if not main.works:
        status = "unknown"
        sentences.append(text("plant.site.dry"))
    record.find("treatment.site", status, joined(sentences), at=(place.x, place.y))
