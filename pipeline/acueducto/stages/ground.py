"""The survey, the terrain made from it, and the sites of sources and tanks."""

from functools import partial

from acueducto.campaign.folder import CampaignFolder
from acueducto.campaign.model import Campaign
from acueducto.ingest.census import Census
from acueducto.ingest.dem import read_dem
from acueducto.ingest.dem_model import Bounds, Dem
from acueducto.ingest.survey.blunders import Known
from acueducto.ingest.survey.model import Survey
from acueducto.ingest.survey.reader import read_survey
from acueducto.stages.stage import Validation, stage, validate
from acueducto.terrain.contours import Contours, trace_contours
from acueducto.terrain.sites import Placing, Sites, check_sites, locate_sites
from acueducto.terrain.surface import Terrain, bounds_of, build_terrain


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
def dem(campaign: CampaignFolder, survey: Survey, census: Census) -> partial[Dem]:
    """One row per cell of the elevation raster round the village."""
    settings = campaign.settings
    file = campaign.inputs.optional(settings.files.dem)
    return partial(read_dem, file, settings.crs, _works(settings, survey, census))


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
def terrain(campaign: CampaignFolder, survey: Survey, dem: Dem, census: Census) -> partial[Terrain]:
    """One row per sound survey point with a height, and the elevation raster beyond them."""
    settings = campaign.settings
    return partial(
        build_terrain, survey.points, dem, settings.crs, _works(settings, survey, census)
    )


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
        *(Placing.of("tanks", tank) for tank in settings.tanks),
    )


def _works(settings: Campaign, survey: Survey, census: Census) -> Bounds | None:
    """The bounds of all that is located. Only a raster needs them, to be cut down to size."""
    if settings.files.dem is None:
        return None
    sound = survey.points[~survey.points["suspect"]]
    x, y = (
        [*sound[axis], *census.lots[axis], *(getattr(p, axis) for p in _placings(settings))]
        for axis in "xy"
    )
    return bounds_of(x, y)
