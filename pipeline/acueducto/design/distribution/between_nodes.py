"""Each pipe of a solved network held against the ground between its nodes."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from acueducto.core.findings import Finding, some
from acueducto.design.distribution.control_points import ControlPoint, crests, houses
from acueducto.design.distribution.ground import NetworkGround, pressures_along
from acueducto.design.distribution.limits import BURIED_M, LEVEL_M, NetworkLimits
from acueducto.design.distribution.model import Distribution
from acueducto.hydraulics.epanet.steady import Solution
from acueducto.hydraulics.network import Network, Pipe
from acueducto.system.profile import Profile
from acueducto.words import text

_TERRAIN_ERROR_M = 0.5  # of a level read between survey points


def crest_suction_m(network: Network, ground: NetworkGround, peak: Solution) -> dict[str, float]:
    """By pipe: its lowest pressure, where that is suction and lies between its nodes."""
    found = {}
    for pipe, profile in _profiled(network, ground):
        pressure_m = pressures_along(pipe, profile, peak.head_m)
        if (lowest_m := float(pressure_m.min())) < min(-BURIED_M, *pressure_m[[0, -1]]):
            found[pipe.id] = lowest_m
    return dict(sorted(found.items(), key=lambda pair: pair[1]))


def check_profiles(design: Distribution) -> Iterator[Finding]:
    """A failure for each pipe under suction, and how much of the ground could be checked."""
    if design.peak is None:
        return
    ground, pipes = design.ground, {pipe.id: pipe for pipe in design.network.pipes}
    for name, lowest_m in design.crest_suction_m.items():
        profile = ground.profiles[name]
        at = int(pressures_along(pipes[name], profile, design.peak.head_m).argmin())
        (x, y), chainage_m, top_m = profile.place(at), profile.chainage_m[at], profile.ground_m[at]
        words = text(
            "distribution.crest",
            pipe=name,
            node=pipes[name].from_node,
            chainage=chainage_m,
            level=top_m,
            lack=-lowest_m,
        )
        yield Finding("network.profile", "fail", words, name, lowest_m, -BURIED_M, "m", x=x, y=y)
    unchecked = [name for name, pipe in pipes.items() if not _is_known(pipe, ground)]
    if unchecked:
        key = "distribution.nodes_only" if not ground.profiles else "distribution.some_nodes_only"
        yield Finding("network.profile", "unknown", text(key, pipes=some(unchecked)))
    if ground.mismatch_m:
        gap_m = max(ground.mismatch_m.values())
        words = text("distribution.other_ground", pipes=some(ground.mismatch_m), gap=gap_m)
        yield Finding("network.profile", "unknown", words, value=gap_m, unit="m")
    elif not unchecked and design.flows:
        yield Finding("network.profile", "pass", text("distribution.clear"))


def check_service_between(
    design: Distribution, feeders: Collection[str], limits: NetworkLimits
) -> Iterator[Finding]:
    """With no house located, any place along a pipe in service may have one. So it only warns."""
    ground = design.ground
    if not (design.flows and design.peak and design.static) or len(ground.houses):
        return
    served, most_m = set(design.served), limits.max_static_m
    for solution, sign, limit_m, key in (
        (design.peak, -1, design.min_pressure_m, "low"),
        (design.static, 1, most_m, "high"),
    ):
        for pipe, profile in _profiled(design.network, ground):
            ends = pipe.from_node, pipe.to_node
            if any(node in feeders and node not in served for node in ends):
                continue
            excess_m = sign * (pressures_along(pipe, profile, solution.head_m) - limit_m)
            # What a served node breaks is in that node's own finding.
            told_m = [m for node, m in zip(ends, excess_m[[0, -1]], strict=True) if node in served]
            if excess_m[at := int(excess_m.argmax())] > max([0.0, *told_m]) + _TERRAIN_ERROR_M:
                (x, y), pressure_m = profile.place(at), limit_m + sign * float(excess_m[at])
                words = text(
                    f"distribution.{key}_between", pipe=pipe.id, pressure=pressure_m, limit=limit_m
                )
                yield Finding(
                    "network.profile", "warn", words, pipe.id, pressure_m, limit_m, "m", x=x, y=y
                )


def _profiled(network: Network, ground: NetworkGround) -> Iterator[tuple[Pipe, Profile]]:
    return ((p, ground.profiles[p.id]) for p in network.pipes if p.id in ground.profiles)


def _is_known(pipe: Pipe, ground: NetworkGround) -> bool:
    profile = ground.profiles.get(pipe.id)
    return profile is not None and profile.is_known and profile.could_be(pipe.length_m)


def dry_places(design: Distribution, head_m: Mapping[str, float]) -> dict[str, float]:
    """What each dry node, and each pipe with a dry house or crest, lacks at these heads."""
    lived_in = houses(design.network, design.ground, 0.0)
    return _lacking_m(design, head_m, set(design.served), lived_in)


def sucking_places(design: Distribution, head_m: Mapping[str, float]) -> dict[str, float]:
    """The same for the pipes alone: the nodes and crests at which they are over the water."""
    return _lacking_m(design, head_m, (), ())


def _lacking_m(
    design: Distribution,
    head_m: Mapping[str, float],
    served: Collection[str],
    lived_in: Sequence[ControlPoint],
) -> dict[str, float]:
    """The worst comes first. Where nobody draws, the pipe's depth counts in its favour."""
    lacks_m = {
        node.id: node.elevation_m - head_m[node.id] - (0.0 if node.id in served else BURIED_M)
        for node in design.network.nodes
        if node.kind == "junction" and node.id in head_m
    }
    for point in (*crests(design.network, design.ground), *lived_in):
        lack_m = -point.pressure_m(head_m) - (0.0 if point.house else BURIED_M)
        lacks_m[point.pipe] = max(lacks_m.get(point.pipe, 0.0), lack_m)
    dry = sorted((name for name, m in lacks_m.items() if m > LEVEL_M), key=lacks_m.__getitem__)
    return {name: lacks_m[name] for name in reversed(dry)}
