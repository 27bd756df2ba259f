"""The survey, the terrain made from it, and the sites of sources and tanks."""

from functools import partial

import numpy as np

from acueducto.campaign.folder import CampaignFolder
from acueducto.campaign.model import Campaign
from acueducto.ingest.census.reader import Census
from acueducto.ingest.dem import read_dem
from acueducto.ingest.dem_model import Bounds, Dem
from acueducto.ingest.network.model import NetworkTables
from acueducto.ingest.survey.blunders import Known
from acueducto.ingest.survey.model import Survey
from acueducto.ingest.survey.reader import read_survey
from acueducto.stages.stage import Validation, stage, validate
from acueducto.terrain.contours import Contours, trace_contours
from acueducto.terrain.sites import Placing, Sites, check_sites, locate_sites
from acueducto.terrain.surface import Terrain, bounds_of, build_terrain, widened

_DETOUR_M = 250.0  # more ground is drawn where a main may have to go round a ridge


@stage("field", checks=("survey",))
def survey(campaign: CampaignFolder) -> partial[Survey]:
    """One row per surveyed point, in the campaign's CRS, with the blunders found among them."""
    settings = campaign.settings
    known = Known(
        tuple(placing.point for placing in _placings(settings) if placing.point),
        tuple((w.check, w.subject) for w in settings.waivers if w.check.startswith("survey.")),
    )
    return partial(read_survey, campaign.inputs.each(settings.files.survey), settings.crs, known)


@stage("field", checks=("dem",))
def dem(
    campaign: CampaignFolder, survey: Survey, census: Census, network_tables: NetworkTables
) -> partial[Dem]:
    """One row per cell of the elevation raster round the village."""
    settings = campaign.settings
    file = campaign.inputs.optional(settings.files.dem)
    works = _works(settings, survey, census, network_tables) if file else None
    return partial(read_dem, file, settings.crs, works)


@stage("validation")
def site_checks(campaign: CampaignFolder, survey: Survey) -> partial[Validation]:
    """One finding per source or tank that cannot be located, and for a faulty CRS or location."""
    settings = campaign.settings
    return partial(
        validate,
        check_sites,
        _placings(settings),
        survey,
        settings.crs,
        settings.location,
        settings.files.dem is not None,
    )


@stage("terrain", checks=("terrain",))
def terrain(campaign: CampaignFolder, survey: Survey, dem: Dem) -> partial[Terrain]:
    """One row per sound survey point with a height, and the elevation raster beyond them."""
    return partial(build_terrain, survey.points, dem, campaign.settings.crs)


@stage("terrain")
def contours(terrain: Terrain) -> partial[Contours]:
    """One row per contour line."""
    return partial(trace_contours, terrain)


@stage("terrain", checks=("terrain",))
def sites(campaign: CampaignFolder, survey: Survey, terrain: Terrain) -> partial[Sites]:
    """One site per source and tank: its coordinates and ground level, where they are known."""
    return partial(locate_sites, _placings(campaign.settings), survey, terrain)


def _placings(settings: Campaign) -> tuple[Placing, ...]:
    return (
        *(Placing.of("sources", source) for source in settings.sources),
        *(Placing.of("boxes", box) for box in settings.boxes),
        *(Placing.of("tanks", tank) for tank in settings.tanks),
    )


def _works(
    settings: Campaign, survey: Survey, census: Census, network: NetworkTables
) -> Bounds | None:
    """The bounds of all that is located, to cut a raster down to."""
    sound = survey.points[~survey.points["suspect"]]
    places = [
        *((sited.x, sited.y) for sited in _placings(settings)),
        *((node.x, node.y) for node in network.nodes),
        *(vertex for pipe in network.pipes for vertex in pipe.vertices),
        *(vertex for street in network.streets for vertex in street.vertices),
    ]
    x, y = (
        np.array([*sound[axis], *census.lots[axis], *(place[at] for place in places)], dtype=float)
        for at, axis in enumerate("xy")
    )
    bounds = bounds_of(x, y)
    unrouted = any(m.kind == "gravity" and not (m.route or m.route_file) for m in settings.mains)
    return widened(bounds, _DETOUR_M) if bounds and unrouted else bounds
