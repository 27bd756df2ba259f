"""Whole systems, from source to house, for the tests of what is said about a design."""

import random
from itertools import pairwise

import numpy as np

from acueducto.core.findings import worst
from support import run_stages
from waterworks import main, written

VILLAGE = {  # a mean day of 1 L/s, a peak day of 1.5 and a peak hour of 2.5
    "language": "en",
    "norms": {"design": "nton-09001-99"},
    "population": {"present": 864, "base_year": 2020, "design_year": 2040, "growth_percent": 0},
    "demand": {"per_capita_lpd": 100, "losses_percent": 0},
}


def strip(*levels):
    """A survey of ground that runs through each (x, z) and is the same 40 m to either side."""
    along, heights = zip(*levels, strict=True)
    stations = sorted({*along, *range(along[0], along[-1], 100)})
    rows = (
        f"{x}/{y},{x},{y},{np.interp(x, along, heights):.2f}\n"
        for x in stations
        for y in (-40, 0, 40)
    )
    return "id,x,y,z\n" + "".join(rows)


def table(header, *rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows), ""])


def system(folder, tables, **settings):
    """`tables` are by their key under [files]."""
    files = {key: f"{key}.csv" for key in tables}
    contents = {files[key]: content for key, content in tables.items()}
    return written(folder, contents, **VILLAGE | {"files": files} | settings)


def reviewed(folder):
    """Every stage's result, up to the summary."""
    return run_stages(folder, "summary")


def found(results, check, subject=None):
    every = results["findings"].every
    assert all(finding.message("es") for finding in every)
    return [f for f in every if f.check == check and subject in (None, f.subject)]


def status_of(results, check, subject=None):
    statuses = [finding.status for finding in found(results, check, subject)]
    return worst(statuses) if statuses else "absent"


def random_system(folder, seed, split=False):
    """Any kind of supply and of network, on a slope with a hump or a hollow; not all can work.

    `split` cuts each stated pipe in two, at a node that draws nothing.
    """
    chance = random.Random(seed)
    supply = ("spring", "well", "two_stages", "two_springs", "ram", "connection", "none")[seed % 7]
    network = ("sized", "unsized", "laid_out", "sized", "none")[seed % 5]
    fall_m = chance.uniform(18, 42)
    levels = [(-600, 1040), (-300, 1020 + chance.uniform(-30, 24)), (0, 1000), (200, 1000 - fall_m)]
    levels += [(500, 1000 - fall_m + chance.choice([0, 8, 22, 45, -20, -90])), (800, 996 - fall_m)]
    tables = {"survey": strip(*levels)}
    settings = _supply(supply, chance)
    settings["hydraulics"] = {"headloss": chance.choice(["hazen-williams", "darcy-weisbach"])}
    size = chance.choice(["1 1/2", "2", "3"]) if network == "sized" else ""
    if network in ("sized", "unsized"):
        settings["tanks"][-1] |= chance.choice([{"floor_m": 1000}, {"floor_m": 1006}, {}])
        at = {"t": 0, "a": 200, "b": 800} | (
            {"c": chance.randrange(20, 180), "d": chance.choice([350, 500, 640])} if split else {}
        )
        nodes = [(name, x, 0, int(name in "ab")) for name, x in at.items() if name != "t"]
        pipes = [(*ends, size) for ends in pairwise(sorted(at, key=at.get))]
        tables |= {
            "nodes": table("node,x,y,weight", *nodes),
            "pipes": table("from,to,size", *pipes),
        }
    elif network == "laid_out":
        lots = [(f"L{n}", chance.randint(150, 790), chance.randint(-35, 35), 30) for n in range(28)]
        tables["census"] = table("lot,x,y,people", *lots)
        settings["population"] = {k: v for k, v in VILLAGE["population"].items() if k != "present"}
    else:
        settings["network"] = {"layout": "none"}
    return system(folder, tables, **settings)


def _supply(kind, chance):
    tank = {"id": "t", "x": 0, "y": 0} | chance.choice(
        [{}, {}, {"volume_m3": 36, "existing": False}]
    )
    hours = {"hours_per_day": chance.choice([6, 10, 16])}
    gives = {"yield_lps": chance.choice([1, 12, 40])}
    high = {"id": "s", "kind": "spring", "x": -600, "y": 0} | gives
    well = {"id": "s", "kind": "well", "x": 800, "y": 40, "dynamic_depth_m": 25} | gives
    sump = {"id": "sump", "x": 200, "y": 40}
    tap = {"id": "s", "kind": "connection", "x": 200, "y": 40, "pressures_psi": [20, 35]} | gives
    sources, mains, tanks = {
        "spring": ([high], [main("gravity", **chance.choice([{}, hours]))], [tank]),
        "well": ([well], [main("pumped", **hours)], [tank]),
        "two_stages": (
            [well],
            [main("pumped", end="sump"), main("pumped", "sump", name="n", **hours)],
            [sump, tank],
        ),
        "two_springs": (
            [high, high | {"id": "r", "y": 40}],
            [main("gravity"), main("gravity", "r", name="n")],
            [tank],
        ),
        "ram": ([high | {"x": 200}], [main("ram", fall_m=12)], [tank]),
        "connection": ([tap], [main("pumped", flow_lps=5)], [tank]),
        "none": ([], [], [tank]),
    }[kind]
    return {"sources": sources, "mains": mains, "tanks": tanks}
