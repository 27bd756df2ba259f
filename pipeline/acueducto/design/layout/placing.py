"""Pressure breaks for a stated network. They stand on its branches, and no pipe is added."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count

import numpy as np
import shapely
from scipy.spatial import KDTree

from acueducto.core.findings import Finding
from acueducto.design.distribution.cutting import Cut, cut_network, plan_cuts, unused
from acueducto.design.distribution.ground import shares_of
from acueducto.design.distribution.paths import branches_of, routes_of
from acueducto.design.layout.land import STEP_M
from acueducto.design.layout.lay import LayoutTerms
from acueducto.design.layout.limits import HOUSE_VALVE_M, NEVER_M
from acueducto.design.layout.model import Layout
from acueducto.design.layout.plan import Plan, Root
from acueducto.design.layout.zoning import Feed, User, Zoning, choose_zones
from acueducto.hydraulics.network import FLOAT_VALVE_M, Network, Pipe, Reducer
from acueducto.ingest.census.reader import Census
from acueducto.system.profile import Profile, drape_pipes
from acueducto.terrain.surface import Terrain
from acueducto.words import text

_FALL_M = 2.0


def with_breaks(
    layout: Layout, tanks: Sequence[Root], census: Census, terms: LayoutTerms
) -> Layout:
    network, limits = layout.network, terms.limits
    draped = drape_pipes(network, layout.sketched, terms.land.terrain)
    profiles = {name: line.profile for name, line in draped.items() if line.profile.surveyed}
    plan, place_of, on_pipe = _as_plan(network, tanks, profiles)
    branches = branches_of(network, routes_of(network))
    users = defaultdict(list)
    inlets = {r.from_node: r for r in network.reducers}
    for node in network.nodes:
        if reducer := inlets.get(node.id):
            level_m = node.elevation_m + reducer.outlet_pressure_m + FLOAT_VALVE_M
            users[place_of.get(node.id, -1)].append(User(level_m - limits.pressure_min_m, 0.0))
        elif node.kind == "junction" and node.id not in layout.transit:
            users[place_of.get(node.id, -1)].append(User(node.elevation_m, NEVER_M))
    houses = _houses(plan, census, terms.land.terrain) if layout.located else {}
    for place, user in houses.values():
        users[place].append(user)
    fixed = {p for p in plan.parent if p not in on_pipe or on_pipe[p][0] not in branches}
    zoning = Zoning(limits, terms.settings.pressure_break, twins=False)
    zoned = choose_zones(plan, users, zoning, fixed)
    outlets, stated = {}, {pipe.id: pipe for pipe in network.pipes}
    # From the end of each pipe back, so that the part that keeps its id is still to be cut.
    for feed in sorted(zoned.fed_by, key=lambda feed: on_pipe[feed.place], reverse=True):
        name, share = on_pipe[feed.place]
        pipe = next(pipe for pipe in network.pipes if pipe.id == name)
        cut = plan_cuts(network, {name: share * stated[name].length_m / pipe.length_m})[name]
        network = cut_network(network, {name: cut}, {})
        forwards = branches[name] == stated[name].to_node
        network, outlets[feed] = _broken(network, cut, name, forwards, feed, plan.z[feed.place])
    if not outlets:
        return layout
    names = {place: name for name, place in place_of.items()}
    by_zone = defaultdict(list)
    for position, (place, _) in houses.items():
        feed = zoned.arriving[place][0]
        by_zone[outlets.get(feed) or names[feed.place]].append(position)
    words = text("layout.zoned", count=len(outlets), limit=limits.pressure_max_m)
    return replace(
        layout,
        network=network,
        transit=(
            *layout.transit,
            *(end for r in network.reducers if r.placed for end in (r.from_node, r.to_node)),
        ),
        lots_by_zone={zone: tuple(lots) for zone, lots in by_zone.items()},
        lots_by_pipe=_lots(layout, network),
        findings=(*layout.findings, Finding("layout.zones", "pass", words)),
    )


def _as_plan(
    network: Network, tanks: Sequence[Root], profiles: Mapping[str, Profile]
) -> tuple[Plan, dict[str, int], dict[int, tuple[str, float]]]:
    """Its shortest routes as a tree; each node's place; and each other place's pipe and share."""
    plan, nodes = Plan([], [], 0, {}), {node.id: node for node in network.nodes}
    place_of, on_pipe = dict[str, int](), dict[int, tuple[str, float]]()

    def start(root: Root) -> None:
        place_of[root.id] = plan.add(root.xy, root.ground_m)
        plan.roots[place_of[root.id]] = root

    for tank in tanks:
        start(tank)
    for name, (link, above) in routes_of(network).parent.items():
        node, before, last = nodes[name], nodes[above], place_of[above]
        if not isinstance(link, Pipe):
            head_m = node.elevation_m + link.outlet_pressure_m
            start(Root(name, (node.x, node.y), node.elevation_m, head_m, head_m, head_m, False))
            continue
        a, b = nodes[link.from_node], nodes[link.to_node]
        line = shapely.LineString([(a.x, a.y), *link.vertices, (b.x, b.y)])
        steps = max(link.length_m / STEP_M, abs(node.elevation_m - before.elevation_m) / _FALL_M, 2)
        shares = np.linspace(0, 1, math.ceil(steps) + 1)[1:-1][:: 1 if a is before else -1]
        levels_m = np.interp(shares, (0, 1), (a.elevation_m, b.elevation_m))
        if profile := profiles.get(link.id):
            levels_m = np.interp(shares, shares_of(profile), profile.ground_m)
        points = shapely.get_coordinates(
            shapely.line_interpolate_point(line, shares, normalized=True)
        )
        for share, (x, y), level_m in zip(
            shares.tolist(), points.tolist(), levels_m.tolist(), strict=True
        ):
            last = plan.add((x, y), level_m, last)
            on_pipe[last] = link.id, share
        place_of[name] = plan.add((node.x, node.y), node.elevation_m, last)
    return plan, place_of, on_pipe


def _houses(plan: Plan, census: Census, terrain: Terrain) -> dict[int, tuple[int, User]]:
    """By position in the census, each house on known ground with its nearest place."""
    xy, places = census.lots[["x", "y"]].to_numpy(float), list(plan.parent)
    ground = terrain.heights(xy[:, 0], xy[:, 1])
    known = np.flatnonzero(ground.inside)
    nearest = KDTree(np.array(plan.xy)[places]).query(xy[known])[1]
    return {
        at: (places[near], User(float(ground.z[at]), HOUSE_VALVE_M))
        for at, near in zip(known.tolist(), np.atleast_1d(nearest).tolist(), strict=True)
    }


def _broken(
    network: Network, cut: Cut, first: str, forwards: bool, feed: Feed, level_m: float
) -> tuple[Network, str]:
    """With a break at the node of a cut, and the name of its outlet."""
    assert feed.kind is not None
    taken = network.ids
    name = next(f"R{number}" for number in count(1) if f"R{number}" not in taken)
    inlet = replace(network.nodes[-1], elevation_m=round(level_m, 3))
    outlet = replace(inlet, id=unused(f"{name}/b", taken))

    def rejoined(pipe: Pipe) -> Pipe:
        if pipe.id == (cut.rest if forwards else first):
            return (
                replace(pipe, from_node=outlet.id) if forwards else replace(pipe, to_node=outlet.id)
            )
        return pipe

    reducer = Reducer(name, feed.kind, inlet.id, outlet.id, round(feed.head_m - level_m, 1), True)
    nodes, pipes = (*network.nodes[:-1], inlet, outlet), tuple(map(rejoined, network.pipes))
    return replace(
        network, nodes=nodes, pipes=pipes, reducers=(*network.reducers, reducer)
    ), outlet.id


def _lots(layout: Layout, network: Network) -> dict[str, dict[str, float]]:
    """The lots that a cut pipe's row counts, shared among its parts by length."""
    whole_m = {pipe.id: pipe.length_m for pipe in layout.network.pipes}
    return {
        pipe.id: {
            use: n * pipe.length_m / whole_m[name] for use, n in layout.lots_by_pipe[name].items()
        }
        for pipe in network.pipes
        if (name := pipe.part_of or pipe.id) in layout.lots_by_pipe
    }
