"""Small networks and norms, and a short way to design them."""

from acueducto.campaign.network import NetworkSettings
from acueducto.campaign.tanks import Tank
from acueducto.design.distribution.design import design_distribution
from acueducto.design.distribution.inputs import NetworkInputs
from acueducto.design.distribution.limits import NetworkLimits
from acueducto.hydraulics.friction import Friction
from acueducto.hydraulics.network import Network, Node, Pipe
from acueducto.materials.pipes import shipped_catalogs
from acueducto.system.flows import DesignFlows
from acueducto_rules import Pack, Rule
from acueducto_rules.vocabulary import vocabulary

PRICES = {"1": 2.0, "1 1/2": 3.5, "2": 5.0, "2 1/2": 7.5, "3": 11.0, "4": 18.0, "6": 38.0}
DEPTH_M = 3.0


def norm(**bounds):
    """`pressure_min=10` gives the rule network.pressure_min."""
    least = ("pressure_min", "velocity_min", "diameter_min", "hydrant_diameter")
    rules = (
        Rule(
            f"network.{name}",
            vocabulary().terms[f"network.{name}"].units[0],
            "test",
            **{"min" if name in least else "max": limit},
        )
        for name, limit in bounds.items()
    )
    return Pack("test", rules=tuple(rules))


def pipe(start, end, length_m=500.0, inner_mm=None, **more):
    catalog = None if inner_mm else "pvc-sdr26"
    return Pipe(
        f"{start}-{end}", start, end, length_m, inner_mm, 150, 0.0015, catalog=catalog, **more
    )


def network(levels_m, *pipes, reducers=()):
    """Nodes stand in a row. Those whose names begin with `tank` are tanks."""
    nodes = tuple(
        Node(name, level_m, 100.0 * i, 0.0, "tank" if name.startswith("tank") else "junction")
        for i, (name, level_m) in enumerate(levels_m.items())
    )
    return Network(nodes, pipes, reducers)


def designed(
    net, peak_lps, pack=None, tank=None, fire_lps=0.0, waived=False, stated=None, **settings
):
    """`tank` holds the keys of every tank. The peak day is half the peak hour.

    Every pipe is the campaign's own, unless `stated` says which are.
    """
    tanks = tuple(Tank(id=node.id, **(tank or {})) for node in net.nodes if node.kind == "tank")
    peak_m3s = {node: lps / 1000 for node, lps in peak_lps.items()}
    inputs = NetworkInputs(
        peak_m3s,
        DesignFlows(max_day_m3s=sum(peak_m3s.values()) / 2, fire_m3s=fire_lps / 1000),
        tanks,
        {tank.id: DEPTH_M for tank in tanks},
        shipped_catalogs(),
        NetworkSettings(**settings),
        Friction(),
        NetworkLimits(pack or norm(pressure_min=10), {}, waived),
        dict.fromkeys(p.id for p in net.pipes) if stated is None else stated,
    )
    return design_distribution(net, inputs)


def statuses(result, check):
    """By subject. Every finding is worded on the way, in both languages."""
    assert all(f.message(language) for f in result.findings for language in ("es", "en"))
    return {f.subject: f.status for f in result.findings if f.check == check}


def message(result, check):
    return next(f.message("en") for f in result.findings if f.check == check)
