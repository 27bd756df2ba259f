"""How the choice of sizes and tank levels came out, and what is still short of head."""

from collections.abc import Iterator, Mapping, Sequence

from acueducto.core.findings import Finding, Status, some
from acueducto.design.distribution.between_nodes import dry_places
from acueducto.design.distribution.choosing import Chosen
from acueducto.design.distribution.model import Distribution, SizingReport
from acueducto.design.distribution.paths import zones_of
from acueducto.design.distribution.supply import HeadRange
from acueducto.words import number, text


def _lacks_m(design: Distribution) -> dict[str, float]:
    """By node or pipe, the most head that it lacks at peak hour or in a fire; the worst first."""
    pressure_m = design.served_pressures_m(design.peak) if design.peak else {}
    lacks_m = {node: -m for node, m in (design.suction_m | design.crest_suction_m).items()}
    lacks_m |= {node: design.min_pressure_m - m for node, m in pressure_m.items()}
    for case in design.fire:
        if case.critical_node is not None and case.min_pressure_m is not None:
            lack_m = design.min_pressure_m - case.min_pressure_m
            lacks_m[case.critical_node] = max(lack_m, lacks_m.get(case.critical_node, 0.0))
    return dict(sorted(((n, m) for n, m in lacks_m.items() if m > 0), key=lambda pair: -pair[1]))


def _listed(lacks_m: Mapping[str, float]) -> list[str]:
    return [f"{node} ({number(lack_m, 3)} m)" for node, lack_m in lacks_m.items()]


def _dry_under(design: Distribution, tank: str, lower_m: float) -> dict[str, float]:
    """The places that are dry once the tank's zone has so much less head."""
    zone, head_m = zones_of(design.network), design.peak.head_m if design.peak else {}
    return dry_places(design, {n: m - lower_m * (zone[n] == zone[tank]) for n, m in head_m.items()})


def supply_findings(
    design: Distribution,
    supplies: Sequence[HeadRange],
    depths_m: Mapping[str, float],
    supply_head_m: float | None,
    *,
    sized: bool,
) -> Iterator[Finding]:
    lacks_m = _lacks_m(design)
    for supply in supplies:
        tank = supply.tank
        overflow_m = design.floors_m[tank] + depths_m.get(tank, 0.0)
        if supply_head_m is not None and supply_head_m > overflow_m + 0.005:
            words = text(
                "distribution.head_too_high", head=supply_head_m, tank=tank, top=overflow_m
            )
            status: Status = "warn"
            if dry_m := _dry_under(design, tank, supply_head_m - overflow_m):
                words = text("distribution.head_hides", finding=words, places=some(_listed(dry_m)))
                status = "fail"
            yield Finding(
                "network.supply_head", status, words, tank, supply_head_m, overflow_m, "m"
            )
        if lacks_m and not sized and supply.free and design.heads_m[tank] > supply.highest_m - 0.02:
            tower_m = supply.highest_m - supply.ground_m
            nodes = some(_listed(lacks_m))
            words = text("distribution.tower_too_low", tank=tank, tower=tower_m, nodes=nodes)
            needed_m = tower_m + max(lacks_m.values())
            yield Finding("network.tower", "fail", words, tank, needed_m, tower_m, "m")


def sizing_report(
    design: Distribution, chosen: Chosen, supplies: Sequence[HeadRange], findings: Sequence[Finding]
) -> SizingReport:
    towers = [
        s.tower_price_per_m * (design.heads_m[s.tank] - s.ground_m)
        for s in supplies
        if s.free and s.tower_price_per_m is not None and chosen.candidates.basis == "price"
    ]
    too_fast = any(
        f.check == "network.velocity_max" and f.status == "fail" and f.subject in design.costs
        for f in findings
    )
    feasible = design.flows and not _lacks_m(design) and not too_fast
    return SizingReport(
        len(chosen.sizes),
        chosen.candidates.basis,
        sum(design.costs.values()),
        sum(towers) if towers else None,
        feasible,
        feasible and chosen.proven_optimal,
        len(chosen.reductions),
    )


def sizing_findings(
    design: Distribution, chosen: Chosen, supplies: Sequence[HeadRange]
) -> Iterator[Finding]:
    report, lacks_m = design.sizing, _lacks_m(design)
    assert report is not None
    if report.feasible:
        words = text(
            f"distribution.sized_by_{report.basis}",
            count=report.pipes,
            cost=report.pipe_cost,
            proof=text(
                "distribution.proven" if report.proven_optimal else "distribution.best_found"
            ),
        )
        yield Finding("network.sizing", "pass", words, value=report.pipe_cost)
    elif lacks_m:
        words = text("distribution.infeasible", nodes=some(_listed(lacks_m)))
        node, lack_m = next(iter(lacks_m.items()))
        yield Finding("network.sizing", "fail", words, node, lack_m, 0.0, "m")
    else:
        yield Finding("network.sizing", "fail", text("distribution.too_narrow"))
    if chosen.out_of_reach_m:
        worst_first = dict(sorted(chosen.out_of_reach_m.items(), key=lambda pair: -pair[1]))
        node, lack_m = next(iter(worst_first.items()))
        words = text("distribution.out_of_reach", nodes=some(_listed(worst_first)))
        yield Finding("network.reach", "fail", words, node, lack_m, 0.0, "m")
    for supply in supplies:
        if supply.free and supply.tower_price_per_m is not None and report.basis == "weight":
            words = text("distribution.tower_unweighed", tank=supply.tank)
            yield Finding("network.sizing", "warn", words, supply.tank)
