"""Small campaigns of sources, mains and tanks, written to a folder and run as a user's would be."""

import json
import math
from functools import cache

import pytest

from acueducto.core.findings import InputRefused, worst
from acueducto.stages.graph import all_stages
from acueducto.system.flows import MainFlow, MainFlows
from acueducto.system.scheme import Conveyance, Facility, Scheme
from acueducto.words import LANGUAGES
from support import GEODATA, run_stages

G = 9.80665
ECONOMICS = {"interest_percent": 10, "years": 20, "energy_per_kwh": 0.2}


def hazen_m(flow_lps, length_m, inner_mm, hazen_c=150):
    return 10.667 * length_m * (flow_lps / 1000 / hazen_c) ** 1.852 / (inner_mm / 1000) ** 4.871


def speed_ms(flow_lps, inner_mm):
    return flow_lps / 1000 / (math.pi * (inner_mm / 1000) ** 2 / 4)


def tank(name, outlet_m, **keys):
    """A ground tank that overflows at `outlet_m`."""
    floor_m = outlet_m - 2
    return {"id": name, "elevation_m": floor_m, "floor_m": floor_m, "water_depth_m": 2, **keys}


def spring(level_m, name="s", **keys):
    return {"id": name, "kind": "spring", "elevation_m": level_m, **keys}


def main(kind, start="s", end="t", name="m", **keys):
    return {"id": name, "kind": kind, "from": start, "to": end, **keys}


def scheme_of(*mains, tanks=(), **kinds):
    """Of (id, kind, from, to). What a main fills is a tank, and where one starts a well."""
    joins = tuple(Conveyance(*main) for main in mains)
    places = {join.from_id: "well" for join in joins} | kinds
    places |= dict.fromkeys([*tanks, *(join.to_id for join in joins)], "tank")
    return Scheme(tuple(Facility(*place) for place in places.items()), joins)


def flows_of(*mains, shares=None, tanks=(), **keys):
    """Of (from, to, L/s, hours) or (from, to, L/s, hours, kind), each named `from-to`."""
    joins = [(f"{a}-{b}", kind[0] if kind else "pumped", a, b) for a, b, _, _, *kind in mains]
    flows = {f"{a}-{b}": MainFlow(lps / 1000, hours, **keys) for a, b, lps, hours, *_ in mains}
    return MainFlows(scheme_of(*joins, tanks=tanks), shares or {}, flows, flows)


def surveyed(points):
    """The settings and file of a route through (x, z) or (x, y, z), named P0, P1 and so on."""
    places = [point if len(point) == 3 else (point[0], 0, point[1]) for point in points]
    rows = "".join(f"P{n},{1000 + x},{1000 + y},{z}\n" for n, (x, y, z) in enumerate(places))
    return {"survey.csv": "id,x,y,z\n" + rows}, [f"P0..P{len(points) - 1}"]


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f'"{key}" = {_toml(item)}' for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value)


def run(folder, tables=None, **settings):
    """The results of the stages up to the mains and their alternatives."""
    return _results(written(folder, tables, **settings))


def written(folder, tables=None, **settings):
    """A campaign's folder, from its files' texts and its settings."""
    folder.mkdir(exist_ok=True)
    settings = {"format": 1, "name": "test", "crs": "local", **settings}
    for name, content in (tables or {}).items():
        (folder / name).write_text(content, "utf-8")
    if "survey.csv" in (tables or {}):
        settings["files"] = {"survey": "survey.csv", **settings.get("files", {})}
    lines = (f"{key} = {_toml(value)}\n" for key, value in settings.items())
    (folder / "campaign.toml").write_text("".join(lines), "utf-8")
    return folder


def designed(folder, tables=None, **settings):
    return run(folder, tables, **settings)["mains"].by_id["m"]


def refusal(folder, tables=None, **settings):
    with pytest.raises(InputRefused) as refused:
        run(folder, tables, **settings)
    assert all(finding.message("es") for finding in refused.value.findings)
    return str(refused.value)


@cache
def example(name):
    return _results(GEODATA / name)


def _results(folder):
    """Whatever a test designs must also be declared, and worded in every language."""
    results = run_stages(folder, "main_checks", "mains", "alternatives")
    for name in ("routes", "main_flows", "mains", "alternatives"):
        for finding in results[name].findings:
            assert finding.family in all_stages()[name].checks
            assert all(finding.message(language) for language in LANGUAGES)
    for design in results["mains"].by_id.values():
        labels = [item.label for item in (*design.givens, *design.workings, *design.fittings)]
        labels += [row.rejected for row in design.comparison if row.rejected]
        assert all(label.say("es") for label in labels)
        assert all(working.in_numbers() for working in design.workings)
    return results


def status(result, check):
    statuses = [finding.status for finding in result.findings if finding.check == check]
    return worst(statuses) if statuses else "absent"


def said(result, check):
    return " ".join(finding.message("en") for finding in result.findings if finding.check == check)


def placed(design, kind):
    return [fitting for fitting in design.fittings if fitting.kind == kind]
