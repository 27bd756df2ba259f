"""The static pressure on each pipe, and the pipes that took a stronger class for it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from acueducto.core.findings import Finding, some
from acueducto.design.distribution.ground import NetworkGround
from acueducto.design.distribution.inputs import NetworkInputs
from acueducto.hydraulics.epanet.steady import Solution
from acueducto.hydraulics.network import Network
from acueducto.materials.pipes import catalog_name
from acueducto.words import text


def static_loads_m(network: Network, static: Solution, ground: NetworkGround) -> dict[str, float]:
    """By pipe that water reaches: its pressure at rest where its ground is lowest."""
    level_m = {node.id: node.elevation_m for node in network.nodes}
    loads_m = {}
    for pipe in network.pipes:
        if pipe.from_node in static.head_m:
            ends, profile = (pipe.from_node, pipe.to_node), ground.profiles.get(pipe.id)
            lowest_m = (
                float(profile.ground_m.min()) if profile else min(map(level_m.__getitem__, ends))
            )
            loads_m[pipe.id] = max(static.head_m[node] for node in ends) - lowest_m
    return loads_m


def class_findings(
    before: Network, sized: Network, loads_m: Mapping[str, float], inputs: NetworkInputs
) -> Iterator[Finding]:
    """The pipes that went outside the catalogues on offer, by the one that they took."""
    names = {p.catalog for p in before.pipes if p.catalog} | {*inputs.settings.other_catalogs}
    offered = {(s.catalog, s.size) for n in names for s in inputs.catalogs.with_small_sizes(n)}
    stated = {pipe.id for pipe in before.pipes if pipe.inner_mm is not None}
    stronger = defaultdict(list)
    for pipe in sized.pipes:
        if pipe.id not in stated and (pipe.catalog, pipe.size) not in offered:
            stronger[pipe.catalog or ""].append(pipe.id)
    for catalog, pipes in stronger.items():
        load_m, series = max(loads_m.get(pipe, 0.0) for pipe in pipes), catalog_name(catalog)
        words = text("distribution.stronger", pipes=some(pipes), pressure=load_m, catalog=series)
        yield Finding("network.pipe_class", "warn", words, pipes[0], load_m, unit="m")
