"""Pipes cut in two, for a change of size or a pressure break."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import shapely
from shapely.ops import substring

from acueducto.design.distribution.ground import NetworkGround, shares_of
from acueducto.hydraulics.network import Network, Node, Pipe
from acueducto.system.profile import Profile


@dataclass(frozen=True)
class Cut:
    share: float  # of the way from the pipe's start
    node: str  # the new one
    rest: str  # the pipe after it; the one before keeps its id


def plan_cuts(network: Network, shares: Mapping[str, float]) -> dict[str, Cut]:
    """Pipe T5 becomes T5 and T5b, which meet at node T5/b."""
    taken = network.ids
    cuts = {}
    for pipe, share in shares.items():
        cuts[pipe] = Cut(share, unused(f"{pipe}/b", taken), unused(f"{pipe}b", taken))
        taken |= {cuts[pipe].node, cuts[pipe].rest}
    return cuts


def unused(name: str, taken: Container[str]) -> str:
    while name in taken:
        name += "b"
    return name


def cut_network(
    network: Network, cuts: Mapping[str, Cut], profiles: Mapping[str, Profile]
) -> Network:
    """A new node has the level of its pipe's profile, or else of the slope between its ends."""
    at = {node.id: node for node in network.nodes}
    nodes, pipes = list(network.nodes), list[Pipe]()
    for pipe in network.pipes:
        if (cut := cuts.get(pipe.id)) is None:
            pipes.append(pipe)
            continue
        start, end, profile = at[pipe.from_node], at[pipe.to_node], profiles.get(pipe.id)
        level_m = start.elevation_m + cut.share * (end.elevation_m - start.elevation_m)
        if profile:
            level_m = float(np.interp(cut.share, shares_of(profile), profile.ground_m))
        line = shapely.LineString([(start.x, start.y), *pipe.vertices, (end.x, end.y)])
        before, after = (_course(line, *part) for part in ((0, cut.share), (cut.share, 1)))
        nodes.append(Node(cut.node, round(level_m, 3), *after[0]))
        first_m = round(cut.share * pipe.length_m, 2)
        first = replace(pipe, to_node=cut.node, length_m=first_m, vertices=before[1:-1])
        rest = replace(pipe, id=cut.rest, from_node=cut.node, vertices=after[1:-1])
        rest = replace(rest, part_of=pipe.part_of or pipe.id)
        pipes += (
            replace(first, minor_k=cut.share * pipe.minor_k),
            replace(rest, length_m=pipe.length_m - first_m, minor_k=(1 - cut.share) * pipe.minor_k),
        )
    return replace(network, nodes=tuple(nodes), pipes=tuple(pipes))


def _course(line: shapely.LineString, start: float, end: float) -> tuple[tuple[float, float], ...]:
    part = substring(line, start, end, normalized=True) if line.length else line
    return tuple((x, y) for x, y in shapely.get_coordinates(part).round(3).tolist())


def cut_ground(ground: NetworkGround, cuts: Mapping[str, Cut]) -> NetworkGround:
    """The profiles and the houses, each on its own part."""
    if not cuts:
        return ground
    parts = [ground.points[~ground.points["pipe"].isin(list(cuts))]]
    for pipe in (pipe for pipe in cuts if pipe in ground.profiles):
        profile, cut = ground.profiles[pipe], cuts[pipe]
        at_m, own_m = cut.share * profile.length_m, profile.chainage_m
        pieces = (
            (pipe, np.r_[own_m[own_m < at_m], at_m]),
            (cut.rest, np.r_[at_m, own_m[own_m > at_m]]),
        )
        for name, along_m in pieces:
            read = {
                column: np.interp(along_m, own_m, getattr(profile, column))
                for column in ("x", "y", "ground_m", "known")
            }
            read |= {"chainage_m": along_m - along_m[0], "known": read["known"] == 1}
            parts.append(pd.DataFrame({"pipe": name, **read}))
    houses = ground.houses
    share = houses["pipe"].map({pipe: cut.share for pipe, cut in cuts.items()}).astype(float)
    past, along = houses["along"] > share, houses["along"]
    rests = houses["pipe"].map({pipe: cut.rest for pipe, cut in cuts.items()})
    houses = houses.assign(
        pipe=houses["pipe"].mask(past, rests),
        along=(along / share.fillna(1.0)).mask(past, (along - share) / (1 - share)),
    )
    points = pd.concat(parts, ignore_index=True).astype(ground.points.dtypes.to_dict())
    return replace(ground, points=points, houses=houses)


def cut_counts(by_pipe: Mapping[str, float], cuts: Mapping[str, Cut]) -> dict[str, float]:
    """What is counted along each pipe, shared between its parts by length."""
    counts = dict(by_pipe)
    for pipe in (pipe for pipe in cuts if pipe in by_pipe):
        counts[pipe] = cuts[pipe].share * by_pipe[pipe]
        counts[cuts[pipe].rest] = by_pipe[pipe] - counts[pipe]
    return counts
