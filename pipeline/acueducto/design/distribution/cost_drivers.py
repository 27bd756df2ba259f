"""What makes a network dear: the norm's least diameter, and houses far from the rest."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from acueducto.core.findings import Finding
from acueducto.core.norms import cite
from acueducto.design.distribution.candidates import with_sizes
from acueducto.design.distribution.choosing import Chosen, LoadCases, offers_for
from acueducto.design.distribution.inputs import NetworkInputs
from acueducto.design.distribution.lengths import Flowing, cheapest_lengths
from acueducto.design.distribution.limits import NetworkLimits
from acueducto.design.distribution.model import Distribution
from acueducto.design.distribution.paths import branches_of, routes_of
from acueducto.design.distribution.supply import HeadRange
from acueducto.hydraulics.epanet.steady import open_network
from acueducto.hydraulics.network import Network, Pipe
from acueducto.words import text

_NOTABLE_RATIO = 1.1
_MOST_CASES = 5  # the peak hour, the taps and the farthest fires
_OUT_OF_PROPORTION = 5.0  # times the middling house
_FAR_M = 250.0  # of pipe to a house's account; less is never worth a remark


def cost_without_minimum(
    network: Network,
    supplies: Sequence[HeadRange],
    asked: LoadCases,
    chosen: Chosen,
    inputs: NetworkInputs,
) -> float | None:
    """Of the same layout, tanks and flows. None where the norm has no minimum, or it is waived."""
    if inputs.limits.min_diameter_mm is None:
        return None
    waived = replace(inputs, limits=replace(inputs.limits, diameter_waived=True))
    candidates = offers_for(network, supplies, asked, waived, chosen.heads_m)
    if candidates == chosen.candidates:
        return None
    sized, heads_m = with_sizes(network, chosen.sizes), chosen.heads_m
    with open_network(sized, heads_m, inputs.friction) as solver:
        cases = chosen.loadings[:_MOST_CASES]
        loads = [Flowing(case, solver.solve(case.demands_m3s).flow_m3s) for case in cases]
    if not all(load.flow_m3s for load in loads):
        return None
    fixed = [replace(s, lowest_m=heads_m[s.tank], highest_m=heads_m[s.tank]) for s in supplies]
    lengths = cheapest_lengths(network, candidates, fixed, loads, inputs.friction)
    return lengths.cost if lengths else None


def check_minimum_cost(design: Distribution, limits: NetworkLimits) -> Iterator[Finding]:
    report, rule = design.sizing, limits.rule("network.diameter_min")
    if not (report and rule and report.cost_without_minimum):
        return
    if (ratio := report.pipe_cost / report.cost_without_minimum) >= _NOTABLE_RATIO:
        words = text(
            f"distribution.minimum_by_{report.basis}",
            least=limits.min_diameter_mm or 0.0,
            ratio=ratio,
            cost=report.pipe_cost,
            waived=report.cost_without_minimum,
        )
        yield cite(Finding("network.minimum_cost", "warn", words, value=ratio), rule)


def costly_houses(design: Distribution) -> Iterator[Finding]:
    """Each new branch is shared equally among the located houses beyond it."""
    network, report = design.network, design.sizing
    lots = design.ground.houses[design.ground.houses["served"]]
    if report is None or lots.empty:
        return
    routes = routes_of(network)
    branches = branches_of(network, routes)
    node_of = {pipe.id: branches.get(pipe.id, pipe.from_node) for pipe in network.pipes}
    nodes = lots["pipe"].map(node_of)
    beyond = routes.beyond(Counter(nodes))
    cost, length_m = defaultdict[str, float](float), defaultdict[str, float](float)
    for node, (link, above) in routes.parent.items():
        cost[node], length_m[node] = cost[above], length_m[above]
        if isinstance(link, Pipe) and link.id in branches and link.id in design.costs:
            cost[node] += design.costs[link.id] / max(beyond[node], 1)
            length_m[node] += link.length_m / max(beyond[node], 1)
    usual = max(float(nodes.map(cost).median()), report.pipe_cost / len(lots) / 2)
    for lot, node, x, y in zip(lots["lot"], nodes, lots["x"], lots["y"], strict=True):
        if cost[node] > _OUT_OF_PROPORTION * usual and length_m[node] > _FAR_M:
            words = text(
                f"distribution.costly_by_{report.basis}",
                lot=lot,
                length=length_m[node],
                cost=cost[node],
                times=cost[node] / usual,
            )
            yield Finding("network.costly_house", "warn", words, lot, cost[node], x=x, y=y)
