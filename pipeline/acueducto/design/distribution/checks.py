"""A solved network held against its norm, and against physics where there is no norm."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from acueducto.core.findings import Finding, Status, some
from acueducto.core.norms import check, check_rule, cite
from acueducto.core.units import LITRES_PER_M3
from acueducto.design.distribution.limits import BURIED_M, LEVEL_M, NetworkLimits
from acueducto.design.distribution.model import Distribution, FireCase
from acueducto.design.distribution.paths import ways_of, zones_of
from acueducto.design.distribution.supply import TRICKLE_M3S
from acueducto.hydraulics.epanet.steady import Solution
from acueducto.hydraulics.network import FLOAT_VALVE_M, FLOAT_VALVE_MAX_M, Network, Pipe, Reducer
from acueducto.materials.pipes import strongest_m
from acueducto.words import text
from acueducto_rules import judge


def check_each(limits: NetworkLimits, rule_id: str, values: Mapping[str, float]) -> list[Finding]:
    """A finding for each offender or, with none, one pass for the nearest to its limit."""
    rule = limits.rule(rule_id)
    if not values:
        return []
    if rule is None:
        return list(check(limits.norm, rule_id, "", None, **limits.facts))
    verdicts = {name: judge(rule, value) for name, value in values.items()}
    named = [name for name, verdict in verdicts.items() if verdict.status != "pass"]
    nearest = min(values, key=lambda name: abs(values[name] - verdicts[name].limit))
    return [check_rule(rule, name, values[name]) for name in named or [nearest]]


def check_sizes(
    network: Network, hydrants: Sequence[str], limits: NetworkLimits
) -> Iterator[Finding]:
    def nominal_mm(pipe: Pipe) -> float:
        return pipe.nominal_mm or pipe.inner_mm or 0.0

    sizes = {pipe.id: nominal_mm(pipe) for pipe in network.pipes}
    yield from check_each(limits, "network.diameter_min", sizes)
    ways = ways_of(network, reducers=False)
    feeds = {
        node: max((sizes[pipe.id] for pipe, _ in ways[node]), default=0.0) for node in hydrants
    }
    yield from check_each(limits, "network.hydrant_diameter", feeds)


def check_peak(design: Distribution, peak: Solution, limits: NetworkLimits) -> Iterator[Finding]:
    if peak.cut_off:
        words = text("distribution.cut_off", nodes=some(peak.cut_off))
        yield Finding("network.solution", "fail", words, peak.cut_off[0])
    if sucking := design.suction_m:
        nodes = list(sucking)
        words = text("distribution.negative", nodes=some(nodes), lowest=sucking[nodes[0]])
        yield Finding("network.solution", "fail", words, nodes[0], sucking[nodes[0]], 0.0, "m")
    grazing = [node for node, m in peak.pressure_m.items() if m < -LEVEL_M and node not in sucking]
    if grazing:
        words = text("distribution.grazing", nodes=some(grazing), depth=BURIED_M)
        yield Finding("network.solution", "warn", words, grazing[0])
    elif design.flows:
        yield Finding("network.solution", "pass", text("distribution.solved"))
    served_m = design.served_pressures_m(peak)
    if limits.rule("network.pressure_min") is None:
        yield from _pressure_without_norm(served_m | sucking, design.min_pressure_m)
    else:
        yield from check_each(limits, "network.pressure_min", served_m | sucking)
    yield from check_each(limits, "network.pressure_max", served_m)
    speeds_ms = {pipe.id: peak.velocity_ms[pipe.id] for pipe in design.network.pipes}
    yield from check_each(limits, "network.velocity_max", speeds_ms)
    for finding in check_each(limits, "network.velocity_min", speeds_ms):
        slow = finding.status in ("warn", "fail")
        remedy = text("distribution.slow", fault=finding.text)
        yield replace(finding, text=remedy) if slow else finding
    for tank in design.heads_m:
        if (inflow_m3s := peak.demand_m3s.get(tank, 0.0)) > TRICKLE_M3S:
            words = text("distribution.tank_fills", tank=tank, flow=inflow_m3s * LITRES_PER_M3)
            yield Finding(
                "network.tank_inflow", "warn", words, tank, inflow_m3s * LITRES_PER_M3, 0.0, "L/s"
            )


def unsolved() -> Iterator[Finding]:
    yield Finding("network.solution", "fail", text("distribution.unsolved"))
    yield Finding("network.pressure_min", "fail", text("distribution.no_pressures"))


def check_static(
    design: Distribution, static: Solution, limits: NetworkLimits
) -> Iterator[Finding]:
    pressure_m = design.served_pressures_m(static)
    findings = check_each(limits, "network.static_pressure_max", pressure_m)
    yield from findings
    if findings and limits.rule("network.pressure_max") is None:
        # The static limit is then the norm's only maximum.
        worst = max(findings, key=lambda finding: finding.value or 0.0)
        yield replace(worst, check="network.pressure_max")
    yield from _too_much_relief(design, limits)


def _too_much_relief(design: Distribution, limits: NetworkLimits) -> Iterator[Finding]:
    """A zone whose ground falls so far that no level of its supply meets both static limits."""
    most_m = limits.most("network.static_pressure_max", "m")
    if most_m is None:
        return
    room_m, zone = most_m - design.min_pressure_m, zones_of(design.network)
    ground_m = {node.id: node.elevation_m for node in design.network.nodes}
    members: dict[int, list[str]] = {}
    for node in sorted(design.served, key=ground_m.__getitem__):
        members.setdefault(zone[node], []).append(node)
    for low, high in ((nodes[0], nodes[-1]) for nodes in members.values()):
        if (relief_m := ground_m[high] - ground_m[low]) > room_m:
            words = text("distribution.relief", high=high, low=low, relief=relief_m, room=room_m)
            yield Finding("network.zones", "warn", words, low, relief_m, room_m, "m")


def check_fires(
    cases: Sequence[FireCase], least_m: float, limits: NetworkLimits
) -> Iterator[Finding]:
    def lowest_m(case: FireCase) -> float:
        return -float("inf") if case.min_pressure_m is None else case.min_pressure_m

    rule = limits.rule("network.pressure_min")
    failed = [case for case in cases if lowest_m(case) < least_m]
    for case in failed or sorted(cases, key=lowest_m)[:1]:
        if case.min_pressure_m is None:
            words = text("distribution.fire_unsolved", hydrant=case.hydrant)
        else:
            words = text(
                "distribution.fire_fails" if failed else "distribution.fire_holds",
                hydrant=case.hydrant,
                node=case.critical_node or "",
                pressure=case.min_pressure_m,
                least=least_m,
            )
        finding = Finding(
            "network.fire_flow",
            "fail" if failed else "pass",
            words,
            case.hydrant,
            case.min_pressure_m,
            least_m,
            "m",
        )
        yield cite(finding, rule) if rule else finding


def _pressure_without_norm(pressure_m: Mapping[str, float], usual_m: float) -> Iterator[Finding]:
    for node, value in pressure_m.items():
        if value < usual_m:
            words = text("distribution.low", node=node, pressure=value, usual=usual_m)
            status: Status = "fail" if value < 0 else "warn"
            yield Finding("network.pressure_min", status, words, node, value, usual_m, "m")


def check_ratings(pipes: Sequence[Pipe], loads_m: Mapping[str, float]) -> Iterator[Finding]:
    rated = [
        (pipe.id, loads_m[pipe.id], pipe.rating_m or strongest_m(pipe.material))
        for pipe in pipes
        if pipe.id in loads_m and (pipe.rating_m or loads_m[pipe.id] > strongest_m(pipe.material))
    ]
    burst = [(name, load_m, rating_m) for name, load_m, rating_m in rated if load_m > rating_m]
    for name, load_m, rating_m in burst or sorted(rated, key=lambda r: r[2] - r[1])[:1]:
        key = "distribution.over_rating" if burst else "distribution.within_rating"
        words = text(key, pipe=name, pressure=load_m, rating=rating_m)
        yield Finding(
            "network.pressure_rating",
            "fail" if burst else "pass",
            words,
            name,
            load_m,
            rating_m,
            "m",
        )
    if unrated := [pipe for pipe in pipes if pipe.rating_m is None]:
        load_m = max(loads_m.get(pipe.id, 0.0) for pipe in unrated)
        words = text("distribution.unrated", pipes=some(p.id for p in unrated), pressure=load_m)
        yield Finding("network.pressure_rating", "unknown", words, value=load_m, unit="m")


def check_reducers(design: Distribution) -> Iterator[Finding]:
    if design.peak is None or design.static is None:
        return
    peak_m, static_m = design.peak.pressure_m, design.static.pressure_m
    for reducer in (r for r in design.network.reducers if r.from_node in peak_m):
        if reducer.kind == "break_box":
            yield _check_box(reducer, peak_m[reducer.from_node], static_m[reducer.from_node])
        elif static_m[reducer.from_node] <= reducer.outlet_pressure_m:
            yield _idle_valve(reducer, static_m[reducer.from_node])


def _check_box(box: Reducer, inlet_m: float, static_m: float) -> Finding:
    """Whether the water reaches its float valve, and whether that valve can hold it."""
    status: Status = "pass"
    key, value_m, limit_m = "box_fills", inlet_m, box.outlet_pressure_m + FLOAT_VALVE_M
    if inlet_m < limit_m - LEVEL_M:
        status, key = "fail" if inlet_m < box.outlet_pressure_m - LEVEL_M else "warn", "box_starves"
    elif static_m > FLOAT_VALVE_MAX_M:
        status, key, value_m, limit_m = "warn", "box_strained", static_m, FLOAT_VALVE_MAX_M
    words = text(f"distribution.{key}", box=box.id, inlet=inlet_m, static=static_m, limit=limit_m)
    return Finding("network.break_box", status, words, box.id, value_m, limit_m, "m")


def _idle_valve(valve: Reducer, static_m: float) -> Finding:
    setting_m = valve.outlet_pressure_m
    words = text("distribution.idle_valve", valve=valve.id, setting=setting_m, static=static_m)
    return Finding("network.reducing_valve", "warn", words, valve.id, setting_m, static_m, "m")
