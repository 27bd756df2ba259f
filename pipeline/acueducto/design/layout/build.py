"""The layout of a campaign: its stated network, the pipes to add to it, and every site."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from acueducto.campaign.network import USUAL_CONNECTION_M
from acueducto.campaign.tanks import Tank
from acueducto.core.arrays import Mask
from acueducto.core.findings import Finding, InputRefused, setting_problem
from acueducto.core.workings import Given
from acueducto.demand.allocation.choice import mostly_located
from acueducto.design.layout.land import Land
from acueducto.design.layout.lay import LayoutTerms
from acueducto.design.layout.limits import ZoneLimits
from acueducto.design.layout.model import Layout
from acueducto.design.layout.perimeters import check_loops, smallest_loops
from acueducto.design.layout.pipe_kinds import USUAL_CATALOG, Kind, as_pipe, kind_of
from acueducto.design.layout.places import Spot, completed, spots
from acueducto.design.layout.placing import with_breaks
from acueducto.design.layout.plan import Root
from acueducto.design.layout.reach import Village, reach
from acueducto.design.layout.roots import network_roots
from acueducto.design.layout.sectors import stated_tanks
from acueducto.design.layout.settings import LayoutSettings
from acueducto.design.layout.stated import drawn_in, levelled, over_ground, stated_network
from acueducto.design.layout.street_graph import node_streets
from acueducto.design.layout.supply import feeding_roots, proposed_sites, sectors_of
from acueducto.design.layout.targets import find_targets
from acueducto.hydraulics.network import Network
from acueducto.ingest.areas import Areas
from acueducto.ingest.census.reader import Census
from acueducto.ingest.crs import is_placed, parse_location
from acueducto.ingest.network.model import XY, NetworkTables, PipeRow, Place
from acueducto.ingest.survey.model import Survey
from acueducto.materials.pipes import Catalogs, catalog_name
from acueducto.terrain.sites import Site, Sites
from acueducto.terrain.surface import Terrain
from acueducto.words import Text, say, text
from acueducto_rules import Pack


@dataclass(frozen=True)
class FieldData:
    """What the field files say of the village."""

    tables: NetworkTables
    survey: Survey
    terrain: Terrain
    sites: Sites
    census: Census
    areas: Areas = field(default_factory=Areas)


def build_layout(
    brief: LayoutSettings, ground: FieldData, catalogs: Catalogs, norm: Pack, limits: ZoneLimits
) -> Layout:
    tables = completed(ground.tables, brief.tanks, ground.survey)
    brief, floors = _with_floors(brief, tables)
    streets, findings = node_streets(tables.streets, ground.survey)
    land = Land.of(ground.terrain, streets, ground.areas.avoid)
    by_houses = brief.network.allocation == "households" or (
        brief.network.allocation is None and mostly_located(ground.census)
    )
    terms = LayoutTerms(land, Network(), brief.network, limits, brief.loads, by_houses)
    village, found = _village(brief, ground, terms)
    findings += found
    if village and not brief.tanks:
        name = say("layout.tank_id", brief.language)
        brief = replace(
            brief, tanks=(Tank(id=f"{name}-1" if name in ground.sites.by_id else name),)
        )
    at, outside = levelled(_spots(tables, brief, ground), ground.terrain)
    proposed = proposed_sites(tables, at, brief, terms, village)
    at |= proposed
    loose = {name for name, spot in at.items() if spot.xy is None}
    links = [(pipe.from_node, pipe.to_node, pipe.length_m) for pipe in tables.pipes]
    links += [(reducer.from_node, reducer.to_node, None) for reducer in tables.reducers]
    mains = [(m.from_id, m.to_id, brief.main_lengths_m[m.id]) for m in brief.scheme.conveyances]
    at, sketched = drawn_in(at, links, mains, _centre(brief, ground))
    network, givens = stated_network(tables, at, brief, catalogs, norm)
    network = replace(network, schematic=any(node.id in loose for node in network.nodes))
    unmeasured = {pipe.id for pipe in tables.pipes if pipe.length_m is None}
    network = over_ground(network, unmeasured, loose, ground.terrain)
    findings += [*outside, *(_site_finding(name, spot) for name, spot in proposed.items())]
    layout = Layout(
        network,
        _sites(at, brief, ground.sites, proposed, loose),
        brief.tanks,
        "stated" if network.pipes else "none",
        tuple(
            end
            for r in network.reducers
            if r.kind == "break_box"
            for end in (r.from_node, r.to_node)
        ),
        streets=tuple(map(tuple, streets)),
        lots_by_pipe={pipe.id: pipe.lots for pipe in tables.pipes if pipe.lots},
        located=not any(n.id in loose for n in network.nodes if n.kind == "junction"),
        sketched=tuple(name for name in at if name in loose),
        givens=(*floors, *givens),
        findings=(*findings, *(sketched if network.schematic else ())),
    )
    if brief.network.place_breaks and network.pipes:
        layout = with_breaks(
            layout, feeding_roots(network, at, brief, limits, village), ground.census, terms
        )
    if village:
        village = replace(village, terms=replace(terms, stated=layout.network))
        layout = _extended(layout, village, at, brief, catalogs, norm)
    loops = smallest_loops(layout.network.pipes)
    return replace(
        layout,
        transit=(*(n.id for n in layout.network.nodes if n.kind == "tank"), *layout.transit),
        loops=tuple(loops),
        findings=(*layout.findings, *check_loops(layout.network.pipes, loops, norm)),
    )


def _with_floors(
    brief: LayoutSettings, tables: NetworkTables
) -> tuple[LayoutSettings, list[Given]]:
    """A tank whose floor the campaign leaves out has the one in its EPANET file."""
    floors = {node.id: node.floor_m for node in tables.nodes if node.floor_m is not None}
    taken = {t.id: floors[t.id] for t in brief.tanks if t.floor_m is None and t.id in floors}
    tanks = (t.model_copy(update={"floor_m": taken.get(t.id, t.floor_m)}) for t in brief.tanks)
    givens = [Given(text("layout.given.floor", tank=n), m, "m", "stated") for n, m in taken.items()]
    return replace(brief, tanks=tuple(tanks)), givens


def _village(
    brief: LayoutSettings, ground: FieldData, terms: LayoutTerms
) -> tuple[Village | None, list[Finding]]:
    """What a network is to be laid out for, if one is."""
    tables, settings, lots = ground.tables, brief.network, ground.census.lots
    located = bool(lots["x"].notna().any())
    # A stated network is extended only to streets or to located households.
    asked = bool(tables.streets or (settings.layout and (located or not tables.pipes)))
    if settings.layout == "none" or (not asked and (tables.pipes or ground.terrain.empty)):
        return None, []
    if ground.terrain.empty:
        raise InputRefused([setting_problem("network.layout", text("layout.no_terrain"))])
    # A survey with no houses on it may well be a main's route, and no guide to a network.
    implied = located or settings.catalog or settings.allocation
    if not (asked or implied or (len(lots) and not brief.scheme.conveyances)):
        not_laid = Finding("layout.basis", "unknown", text("layout.basis.none"))
        return None, [not_laid] if len(lots) else []
    targets = find_targets(ground.census, terms.land.streets, ground.survey, ground.terrain)
    if not targets.known.any():
        raise InputRefused([setting_problem("network.layout", text("layout.nothing_to_reach"))])
    stated = stated_tanks(targets, ground.census, brief.tanks, ground.areas)
    return Village(targets, ground.census, terms, stated), []


def _spots(tables: NetworkTables, brief: LayoutSettings, ground: FieldData) -> dict[str, Spot]:
    """Tanks first, so that a schematic starts at one; then the nodes and the sources."""
    stated = spots(tables, brief.tanks, ground.survey)
    at = {tank.id: stated[tank.id] for tank in brief.tanks} | stated
    for name, site in ground.sites.by_id.items():
        xy = None if site.x is None or site.y is None else (site.x, site.y)
        if name not in at or (xy and any(tank.id == name for tank in brief.tanks)):
            at[name] = Spot(xy, site.elevation_m)
    return at


def _site_finding(name: str, spot: Spot) -> Finding:
    x, y = spot.xy or (0.0, 0.0)
    words = text("layout.proposed_site", tank=name, x=x, y=y, level=spot.z or 0.0)
    return Finding("layout.tank_site", "warn", words, name, spot.z, unit="m", x=x, y=y)


def _centre(brief: LayoutSettings, ground: FieldData) -> XY | None:
    if brief.location and is_placed(brief.crs):
        return parse_location(brief.location, brief.crs)
    points = ground.terrain.points
    return (float(points["x"].median()), float(points["y"].median())) if len(points) else None


def _sites(
    at: dict[str, Spot],
    brief: LayoutSettings,
    stated: Sites,
    proposed: dict[str, Spot],
    loose: set[str],
) -> Sites:
    sites = {}
    tank_ids = [tank.id for tank in brief.tanks]
    for name in dict.fromkeys([*stated.by_id, *tank_ids]):
        site, (x, y) = stated.by_id.get(name, Site(name)), at[name].xy or (None, None)
        if site.elevation_m is None and at[name].z is not None and name in tank_ids:
            site = replace(site, elevation_m=at[name].z, level_from="terrain")
        if site.x is None:
            site = replace(site, x=x, y=y, schematic=name in loose, proposed=name in proposed)
        sites[name] = site
    return Sites(sites)


def _extended(
    layout: Layout,
    village: Village,
    at: dict[str, Spot],
    brief: LayoutSettings,
    catalogs: Catalogs,
    norm: Pack,
) -> Layout:
    stated, settings, limits = layout.network, brief.network, village.terms.limits
    if stated.schematic:
        raise InputRefused([setting_problem("network.layout", text("layout.extends_schematic"))])
    sectors: list[tuple[Sequence[Root], Mask]]
    if stated.pipes:
        roots = network_roots(stated, feeding_roots(stated, at, brief, limits, village))
        sectors = [(roots, np.ones(len(village.targets), np.bool_))]
    else:
        sectors = sectors_of(village, at, brief, layout.sketched)
    row = PipeRow("", "", "", Place(""))
    kind = kind_of(row, catalogs, settings.catalog)
    assert isinstance(kind, Kind)
    model, hazen = as_pipe(row, kind, 0.0, norm)
    taken = {*at, *stated.ids}
    reached = reach(village, sectors, model, taken)
    findings = (*layout.findings, *reached.findings)
    if stated.pipes and reached.network == stated:
        return replace(layout, unserved=reached.unserved, findings=findings)
    shape = settings.layout or "branched"
    chosen = (
        _given("shape", text(f"layout.shape.{shape}"), settings.layout),
        _given("catalog", catalog_name(settings.catalog or USUAL_CATALOG), settings.catalog),
        Given(
            text("layout.given.connection"),
            settings.connection_max_m,
            "m",
            "assumed" if settings.connection_max_m == USUAL_CONNECTION_M else "stated",
        ),
    )
    extra = (hazen,) if hazen and hazen not in layout.givens else ()
    return replace(
        layout,
        network=reached.network,
        origin="streets" if layout.streets else "terrain",
        transit=(*layout.transit, *reached.transit),
        express=reached.express,
        unheld=reached.unheld,
        lots_by_zone=layout.lots_by_zone | reached.lots_by_zone,
        unserved=reached.unserved,
        givens=(*chosen, *limits.givens, *layout.givens, *extra),
        findings=findings,
    )


def _given(label: str, value: str | Text, stated: str | None) -> Given:
    return Given(text(f"layout.given.{label}"), value, "", "stated" if stated else "assumed")
