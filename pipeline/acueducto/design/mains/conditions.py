"""All that a main is designed against, besides its own settings."""

from dataclasses import dataclass, field

from acueducto.campaign.economics import Economics
from acueducto.campaign.sources import Source
from acueducto.design.mains.routes import Routes
from acueducto.design.tanks import Tanks
from acueducto.hydraulics.friction import Friction
from acueducto.hydraulics.network import BOX_WATER_M
from acueducto.ingest.curves import PumpCurves
from acueducto.ingest.network.model import XY
from acueducto.materials.pipes import Catalogs
from acueducto.source.assessment import SourceAssessments
from acueducto.system.passage import Passage
from acueducto.terrain.sites import Site, Sites
from acueducto.terrain.surface import Terrain
from acueducto_rules import Pack


@dataclass(frozen=True)
class End:
    """A source, a box or a tank, as a main meets it."""

    site: Site
    kind: str  # "tank", "box", "plant", or the kind of source
    ground_m: float | None
    low_m: float | None  # the lowest water level, which mains draw from
    high_m: float | None  # the highest, which sets static pressure; a tank's overflow
    yield_m3s: float | None = None
    casing_in: float | None = None
    pressures: tuple[tuple[float, float], ...] = ()  # of a connection: (psi, head in m)
    surface_m2: float | None = None  # of a tank's water
    pump_setting_m: float | None = None  # in a well, under the ground


@dataclass(frozen=True)
class Conditions:
    ends: dict[str, End]
    routes: Routes
    terrain: Terrain
    curves: PumpCurves
    catalogs: Catalogs
    norm: Pack
    friction: Friction
    economics: Economics | None
    streets: tuple[tuple[XY, ...], ...] = ()
    avoid: str | None = None  # as well-known text
    passages: dict[str, Passage] = field(default_factory=dict)  # by plant, or by its source


def ends_of(
    stated: tuple[Source, ...],
    sources: SourceAssessments,
    tanks: Tanks,
    sites: Sites,
    plant_heads_m: dict[str, float],
) -> dict[str, End]:
    ends = {}
    for source in stated:
        found = sources.by_id[source.id]
        levels = (found.level_m, found.static_level_m, *found.pressure_levels_m)
        ends[source.id] = End(
            sites.by_id[source.id],
            source.kind,
            found.ground_m,
            found.level_m,
            max((level for level in levels if level is not None), default=None),
            found.yield_m3s,
            source.casing_in,
            tuple(zip(source.pressures_psi, found.pressure_levels_m, strict=False)),
            pump_setting_m=source.works.pump_setting_m if source.works else None,
        )
    for name, tank in tanks.by_id.items():
        ground_m = tank.floor_m if tank.ground_m is None else tank.ground_m
        levels_m = ground_m, tank.floor_m, tank.overflow_m
        ends[name] = End(sites.by_id[name], "tank", *levels_m, surface_m2=tank.area_m2)
    for name, site in sites.by_id.items():
        if name in plant_heads_m:  # it gives its water back at the ground
            level_m = site.elevation_m
            inlet_m = None if level_m is None else level_m + plant_heads_m[name]
            ends[name] = End(site, "plant", level_m, level_m, inlet_m)
        elif name not in ends:
            water_m = None if site.elevation_m is None else site.elevation_m + BOX_WATER_M
            ends[name] = End(site, "box", site.elevation_m, water_m, water_m)
    return ends
