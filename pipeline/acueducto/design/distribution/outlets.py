"""Surge in the line that leaves a tank, when a valve at its far end is shut at the peak hour."""

from collections.abc import Iterator

from acueducto.core.findings import Finding, Status
from acueducto.core.units import GRAVITY
from acueducto.design.distribution.model import Distribution
from acueducto.design.distribution.paths import tanks_of, ways_of
from acueducto.hydraulics.network import Pipe
from acueducto.hydraulics.surge import USUAL_CLOSURE_S, surge_head_m, wave_speed_ms
from acueducto.materials.pipes import Catalogs
from acueducto.words import text


def check_outlets(design: Distribution, catalogs: Catalogs) -> Iterator[Finding]:
    """Each runs from its tank to the first node that draws water, branches or breaks pressure."""
    if not (design.peak and design.static):
        return
    ways = ways_of(design.network, reducers=False)
    for tank in tanks_of(design.network):
        for first in ways[tank]:
            line, node = [first[0]], first[1]
            while len(ways[node]) == 2 and not design.demands_m3s.get(node) and node != tank:
                pipe, node = next(way for way in ways[node] if way[0] is not line[-1])
                line.append(pipe)
            pipes = [pipe for pipe in line if isinstance(pipe, Pipe)]
            if node in design.static.head_m and node in design.peak.head_m:
                yield _check(design, tank, node, pipes, catalogs)


def _check(
    design: Distribution, tank: str, end: str, pipes: list[Pipe], catalogs: Catalogs
) -> Finding:
    assert design.peak and design.static
    nodes = {node.id: node for node in design.network.nodes}
    x, y = nodes[end].x, nodes[end].y
    speeds_ms = [speed for pipe in pipes if (speed := _wave_speed_ms(pipe, catalogs))]
    if len(speeds_ms) < len(pipes) or not all(pipe.rating_m for pipe in pipes):
        words = text("surge.outlet.unknown", tank=tank, node=end)
        return Finding("network.outlet_surge", "unknown", words, end, x=x, y=y)
    # In a slow stop pipes in series count as one, with the same travel time and momentum.
    length_m = sum(pipe.length_m for pipe in pipes)
    speed_ms = length_m / sum(p.length_m / a for p, a in zip(pipes, speeds_ms, strict=True))
    velocity_ms = (design.together or design.peak).velocity_ms
    momentum = sum(pipe.length_m * abs(velocity_ms[pipe.id]) for pipe in pipes)

    def static_m(pipe: Pipe) -> float:
        assert design.static
        levels_m = [nodes[name].elevation_m for name in (pipe.from_node, pipe.to_node)]
        profile = design.ground.profiles.get(pipe.id)
        return design.static.head_m[end] - min(*levels_m, *(profile.ground_m if profile else ()))

    tightest = min(pipes, key=lambda pipe: (pipe.rating_m or 0.0) - static_m(pipe))
    rating_m, rest_m = tightest.rating_m or 0.0, float(static_m(tightest))
    # A sudden stop acts on each pipe's own velocity, which in a narrow one is far over the mean.
    pairs = zip(pipes, speeds_ms, strict=True)
    sudden_m = rest_m + max(speed * abs(velocity_ms[pipe.id]) / GRAVITY for pipe, speed in pairs)
    least_s, peak_m = 0.0, sudden_m
    status: Status = "pass"
    if rest_m >= rating_m:
        status, key = "fail", "at_rest"
    elif sudden_m <= rating_m:
        key = "holds"
    else:
        least_s = 2 * momentum / (GRAVITY * (rating_m - rest_m))
        peak_m = rest_m + surge_head_m(length_m, momentum / length_m, speed_ms, USUAL_CLOSURE_S)
        status, key = "pass" if least_s <= USUAL_CLOSURE_S else "warn", "slowly"
    words = text(
        f"surge.outlet.{key}",
        tank=tank,
        node=end,
        length=length_m,
        speed=speed_ms,
        peak=sudden_m,
        rating=rating_m,
        seconds=least_s,
    )
    return Finding("network.outlet_surge", status, words, end, peak_m, rating_m, "m", x=x, y=y)


def _wave_speed_ms(pipe: Pipe, catalogs: Catalogs) -> float | None:
    size = catalogs.find(pipe.catalog, pipe.size) if pipe.catalog and pipe.size else None
    if size is None or size.wall_mm is None or size.elastic_modulus_gpa is None:
        return None
    return wave_speed_ms(size.inner_mm, size.wall_mm, size.elastic_modulus_gpa)
