"""The tanks that a layout starts from: where those without a site go, and whom each serves."""

import math
from collections.abc import Collection, Mapping, Sequence

import numpy as np
from scipy.cluster.vq import kmeans, vq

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

_LEVEL_WEIGHT = 6.0  # a metre of level, against one of distance, in grouping houses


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
    tanks = [t for t in brief.tanks if t.id in unmeasured] if tables.pipes else _serving(brief, at)
    tanks = [tank for tank in tanks if at[tank.id].xy is None]
    quarters = _quarters(tanks, at, brief, village) if village and not tables.pipes else {}
    sited: dict[str, Spot] = {}
    for tank in tanks:
        if tables.pipes:
            nodes = [at[node.id] for node in tables.nodes]
            known = np.array([(*s.xy, s.z) for s in nodes if s.xy and s.z is not None]).reshape(
                -1, 3
            )
            around = Neighbours(known[:, :2], known[:, 2], known[:, :2])
            sites = propose_sites(tank, at | sited, brief, terms.limits, around, terms.land)
            sited[tank.id] = sites[0].spot
        elif village:
            sited[tank.id] = _cheapest_site(tank, quarters[tank.id], at | sited, brief, village)
    return sited


def _serving(brief: LayoutSettings, at: Mapping[str, Spot]) -> list[Tank]:
    """The last tanks, after any with no stated level that fills them by gravity. Upstream first."""
    scheme, last = brief.scheme, last_tanks(brief)
    upper = [
        tank
        for tank in brief.tanks
        if tank not in last
        and (at[tank.id].z, tank.floor_m) == (None, None)
        and all(main.kind == "gravity" for main in scheme.out_of(tank.id))
    ]
    order = scheme.downstream_first()
    return sorted(upper, key=lambda t: -order.index(t.id) if t.id in order else -len(order)) + last


def _quarters(
    tanks: Sequence[Tank], at: Mapping[str, Spot], brief: LayoutSettings, village: Village
) -> dict[str, Mask]:
    """The targets that each of these is sited for: its own, or else a cluster by place and level.

    Tanks that have a site take the clusters nearest to them, and the rest go from the top down.
    """
    targets, stated = village.targets, np.array(village.stated_tanks, dtype=object)
    own = {tank.id: targets.known & (stated == tank.id) for tank in tanks}
    free = targets.known & ~stated.astype(bool)
    free = free if free.any() else targets.known
    open_ = [tank.id for tank in tanks if not own[tank.id].any()]
    spots = [at[t.id] for t in brief.tanks if t not in tanks and t.id not in village.stated_tanks]
    others = [
        (*s.xy, s.z - village.terms.limits.supply_m) for s in spots if s.xy and s.z is not None
    ]
    top_m = max((level_m for _, _, level_m in others), default=-np.inf)
    others = [place for place in others if place[2] >= targets.z[free].min()]
    count = len(open_) + len(others)
    places = np.c_[targets.xy, _LEVEL_WEIGHT * targets.z]
    if count < 2 or len(np.unique(places[free], axis=0)) < count:
        return own | dict.fromkeys(open_, free)
    by_level = np.array_split(places[free][np.argsort(targets.z[free])], count)
    centres, _ = kmeans(places[free], np.array([part.mean(axis=0) for part in by_level]))
    cluster, left = vq(places, centres)[0], np.argsort(-centres[:, 2]).tolist()
    for x, y, level_m in others[: max(len(left) - len(open_), 0)]:
        left.remove(min(left, key=lambda n: math.dist(centres[n], (x, y, _LEVEL_WEIGHT * level_m))))
    for rank, name in enumerate(open_):
        # The first must also command whatever is too high for the others.
        high = (targets.z > top_m) & bool(others) & (rank == 0)
        own[name] = free & ((cluster == left[rank % len(left)]) | high)
    return {name: mask if mask.any() else free for name, mask in own.items()}


def _cheapest_site(
    tank: Tank, own: Mask, at: dict[str, Spot], brief: LayoutSettings, village: Village
) -> Spot:
    """In hills, the network is sketched from each of the likeliest."""
    terms, targets = village.terms, village.targets.only(own)
    around = Neighbours(targets.xy, targets.z, np.r_[village.targets.xy, terms.land.streets.xy])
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
    village: Village, at: Mapping[str, Spot], brief: LayoutSettings, sketched: Collection[str]
) -> list[tuple[Sequence[Root], Mask]]:
    """Each tank with its targets. One that fills another gets no tower for them."""
    targets, limits = village.targets, village.terms.limits
    needed = {tank.id for tank in last_tanks(brief)} | set(filter(None, village.stated_tanks))
    tanks = [
        tank if tank.id in needed else tank.model_copy(update={"max_tower_m": 0.0})
        for tank in brief.tanks
        if tank.id in needed or (tank.id not in sketched and at[tank.id].z is not None)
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
