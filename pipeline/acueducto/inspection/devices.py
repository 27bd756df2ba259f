"""Each device that the calculation relies on is among the quantities, and so gets built."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator

from acueducto.inspection.works import Disagreement, FinishedWorks
from acueducto.words import text

_NETWORK = "network"
_TOWER_M = 1.0


def devices_listed(works: FinishedWorks) -> Iterator[Disagreement]:
    listed: Counter[tuple[str, str]] = Counter()
    lengths_m: dict[str, float] = defaultdict(float)
    for quantity in works.takeoff.quantities:
        kind = quantity.key.partition("@")[0].partition(":")[0]
        listed[quantity.place, kind] += round(quantity.measures.get("each", 1))
        lengths_m[quantity.place] += quantity.measures["m"] if kind == "pipe" else 0.0
    for (place, kind), count in Counter(_assumed(works)).items():
        if listed[place, kind] < count:
            words = text(
                "inspection.unlisted",
                kind=kind,
                place=place,
                count=count,
                listed=listed[place, kind],
            )
            yield Disagreement(place, words)
    laid_m = {_NETWORK: sum(p.length_m for p in works.network.network.pipes if not p.existing)}
    for main in works.mains.values():
        laid_m[main.id] = laid_m.get(main.id, 0.0) + (
            0.0 if main.existing else main.stretches[-1].end_m
        )
    for place, length_m in laid_m.items():
        if lengths_m[place] < length_m - 0.1:
            yield Disagreement(
                place,
                text("inspection.unpaid", place=place, laid=length_m, listed=lengths_m[place]),
            )


def _assumed(works: FinishedWorks) -> Iterator[tuple[str, str]]:
    """The place and kind of each."""
    network = works.network.network
    new = {end for p in network.pipes if not p.existing for end in (p.from_node, p.to_node)}
    for reducer in (r for r in network.reducers if r.placed or {r.from_node, r.to_node} & new):
        yield _NETWORK, reducer.kind
        if reducer.kind == "break_box":
            yield _NETWORK, "float_valve"
    yield from ((_NETWORK, "hydrant") for case in works.network.fire if case.hydrant in new)
    valved = (found for found in works.reported if found.check == "households.reducing_valve")
    yield from ((_NETWORK, "reducing_valve") for _ in valved)
    listed_boxes: set[str] = set()
    for main in works.mains.values():
        if not main.keeps_equipment and (main.pump or main.ram):
            yield main.id, "pump" if main.pump else "ram"
        if main.existing:
            continue
        if main.pump:
            yield main.id, "check_valve"
        yield from ((main.id, d.kind) for d in (main.protection.devices if main.protection else ()))
        if main.kind == "gravity":
            boxes = len({station.static_head_m for station in main.profile}) - 1
            yield from [(main.id, "break_box")] * boxes + [(main.id, "float_valve")] * (
                boxes + (main.to_id in works.tanks)
            )
        for end in {main.from_id, main.to_id} - works.tanks.keys() - works.yields_m3s.keys():
            if end not in listed_boxes and end not in works.flows.scheme.plants:
                listed_boxes.add(end)
                yield end, "box"
    for tank in (tank for tank in works.tanks.values() if not tank.existing):
        yield tank.id, "tank"
        if (tank.floor_m or 0.0) - (tank.ground_m or math.inf) > _TOWER_M:
            yield tank.id, "tower"
    if works.tanks:
        for plant in (plant for plant in works.plants if not plant.existing):
            place = plant.sources[0] if len(plant.sources) == 1 else plant.id
            machines = sum(unit.count for unit in plant.units) + bool(plant.pump_head_m)
            yield from [(place, "treatment")] * machines
        yield from ((source, "chlorinator") for source in works.chlorinated)
