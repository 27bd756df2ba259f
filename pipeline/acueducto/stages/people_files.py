"""The field files that say who and what needs water."""

from functools import partial

from acueducto.campaign.folder import CampaignFolder
from acueducto.ingest.census.reader import Census, read_census
from acueducto.ingest.fixtures import Fixtures, read_fixtures
from acueducto.stages.stage import stage


@stage("field", checks=("census",))
def census(campaign: CampaignFolder) -> partial[Census]:
    """One row per lot: its use, its status, its people and where it is. No names."""
    settings = campaign.settings
    allowances = settings.demand.per_capita_lpd
    uses = tuple(allowances) if isinstance(allowances, dict) else ()
    lots = tuple(lot for tank in settings.tanks for lot in tank.serves)
    file = campaign.inputs.optional(settings.files.census)
    return partial(read_census, file, settings.crs, uses, lots)


@stage("field", checks=("fixtures",))
def fixtures(campaign: CampaignFolder) -> partial[Fixtures]:
    """One row per building: its node and its count of each plumbing fixture."""
    return partial(read_fixtures, campaign.inputs.optional(campaign.settings.files.fixtures))
