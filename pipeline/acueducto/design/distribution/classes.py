"""A stronger class of pipe wherever the usual one would not stand its static pressure."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from acueducto.core.findings import Finding, some
from acueducto.design.distribution.ground import NetworkGround
from acueducto.hydraulics.epanet.steady import Solution
from acueducto.hydraulics.network import Network, Pipe
from acueducto.materials.pipes import Catalogs, catalog_name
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


def stronger_classes(
    sized: Sequence[Pipe], free: Collection[str], loads_m: Mapping[str, float], catalogs: Catalogs
) -> dict[str, str]:
    """By overloaded pipe among the `free`: the weakest catalogue that stands its pressure in every
    size, of the same material and with its size on offer. With none, the pipe is left to fail."""
    found = {}
    for pipe in sized:
        load_m = loads_m.get(pipe.id, 0.0)
        if pipe.id not in free or pipe.rating_m is None or load_m <= pipe.rating_m:
            continue
        fit = {
            name: min(size.rating_m or 0.0 for size in catalogs.sizes(name))
            for name in catalogs.names
            if (same := catalogs.find(name, pipe.size or "")) and same.material == pipe.material
        }
        if strong := [name for name, rating_m in fit.items() if rating_m >= load_m]:
            found[pipe.id] = min(strong, key=fit.__getitem__)
    return found


def with_classes(network: Network, classes: Mapping[str, str]) -> Network:
    pipes = (replace(p, catalog=classes[p.id]) if p.id in classes else p for p in network.pipes)
    return replace(network, pipes=tuple(pipes))


def class_findings(
    network: Network, classes: Mapping[str, str], loads_m: Mapping[str, float]
) -> Iterator[Finding]:
    for catalog in dict.fromkeys(classes.values()):
        pipes = [pipe for pipe in network.pipes if classes.get(pipe.id) == catalog]
        load_m = max(loads_m[pipe.id] for pipe in pipes)
        names = some(pipe.id for pipe in pipes)
        series = catalog_name(catalog)
        words = text("distribution.stronger", pipes=names, pressure=load_m, catalog=series)
        yield Finding("network.pipe_class", "warn", words, pipes[0].id, load_m, unit="m")
