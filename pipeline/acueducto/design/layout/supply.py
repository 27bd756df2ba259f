"""The tanks that a layout starts from: where those without a site go, and whom each serves."""

from collections.abc import Mapping, Sequence

import numpy as np

from acueducto.campaign.tanks import Tank
from acueducto.core.arrays import Mask
from acueducto.design.distribution.paths import tanks_of
from acueducto.design.layout.lay import MANY_HOUSES, LayoutTerms, lay
from acueducto.design.layout.limits import ZoneLimits
from acueducto.design.layout.places import Spot
from acueducto.design.layout.plan import Root
from acueducto.design.layout.reach import Village
from acueducto.design.layout.roots import tank_root
from acueducto.design.layout.sectors import Claims, share_out
from acueducto.design.layout.settings import LayoutSettings
from acueducto.design.layout.siting import Neighbours, TankSite, propose_sites
from acueducto.hydraulics.network import Network
from acueducto.ingest.network.model import NetworkTables


def last_tanks(brief: LayoutSettings) -> list[Tank]:
    """A tank that the layout itself proposes is in no scheme."""
    return [t for t in brief.tanks if t.id in brief.scheme.last_tanks] or list(brief.tanks[-1:])


def proposed_sites(
    tables: NetworkTables,
    at: dict[str, Spot],
    brief: LayoutSettings,
    terms: LayoutTerms,
    village: Village | None,
) -> dict[str, Spot]:
    """A site for each tank without one, unless the stated length of its pipe has fixed it."""
    unmeasured = {e for p in tables.pipes if p.length_m is None for e in (p.from_node, p.to_node)}
    tanks = [t for t in brief.tanks if t.id in unmeasured] if tables.pipes else last_tanks(brief)
    sited: dict[str, Spot] = {}
    for tank in (tank for tank in tanks if at[tank.id].xy is None):
        if tables.pipes:
            nodes = [at[node.id] for node in tables.nodes]
            known = np.array([(*s.xy, s.z) for s in nodes if s.xy and s.z is not None]).reshape(
                -1, 3
            )
            around = Neighbours(known[:, :2], known[:, 2], known[:, :2])
            sites = propose_sites(tank, at | sited, brief, terms.limits, around, terms.land)
            sited[tank.id] = sites[0].spot
        elif village:
            sited[tank.id] = _cheapest_site(tank, at | sited, brief, village)
    return sited


def _cheapest_site(
    tank: Tank, at: dict[str, Spot], brief: LayoutSettings, village: Village
) -> Spot:
    """In hills, the network is sketched from each of the likeliest."""
    terms, every = village.terms, village.targets
    own = every.known & np.array([name == tank.id for name in village.stated_tanks])
    free = every.known & np.array([name is None for name in village.stated_tanks])
    targets = every.only(next(mask for mask in (own, free, every.known) if mask.any()))
    around = Neighbours(targets.xy, targets.z, np.r_[every.xy, terms.land.streets.xy])
    sites = propose_sites(tank, at, brief, terms.limits, around, terms.land)
    hilly = np.ptp(targets.z) > terms.limits.pressure_max_m - terms.limits.supply_m
    if len(sites) == 1 or not hilly or len(targets) > MANY_HOUSES:
        return sites[0].spot

    def rank(site: TankSite) -> tuple[int, float]:
        root = tank_root(tank, at | {tank.id: site.spot}, brief, terms.limits, targets.z)
        laid = lay(targets, [root], terms, sketch=True)
        return len(laid.missed), laid.cost_m + site.main_m

    return min(sites, key=rank).spot


def feeding_roots(
    stated: Network,
    at: Mapping[str, Spot],
    brief: LayoutSettings,
    limits: ZoneLimits,
    village: Village | None,
) -> list[Root]:
    """The tanks of a stated network."""
    levels_m = np.array([node.elevation_m for node in stated.nodes if node.kind != "tank"])
    if village:
        levels_m = np.r_[levels_m, village.targets.z[village.targets.known]]
    feeding = tanks_of(stated)
    return [tank_root(t, at, brief, limits, levels_m) for t in brief.tanks if t.id in feeding]


def sectors_of(
    village: Village, at: Mapping[str, Spot], brief: LayoutSettings
) -> list[tuple[Sequence[Root], Mask]]:
    """Each tank with its targets. One that fills another gets no tower for them."""
    targets, limits = village.targets, village.terms.limits
    needed = {tank.id for tank in last_tanks(brief)} | set(filter(None, village.stated_tanks))
    tanks = [
        tank if tank.id in needed else tank.model_copy(update={"max_tower_m": 0.0})
        for tank in brief.tanks
        if tank.id in needed or (tank.is_located and at[tank.id].z is not None)
    ]
    roots = [tank_root(tank, at, brief, limits, targets.z[targets.known]) for tank in tanks]
    chosen = share_out(
        targets, roots, village.stated_tanks, Claims(needed, brief.most_shares), village.terms
    )
    return [
        ([tank_root(tank, at, brief, limits, targets.z[own & targets.known])], own)
        for number, tank in enumerate(tanks)
        if (own := chosen == number).any() or tank.id in needed
    ]
