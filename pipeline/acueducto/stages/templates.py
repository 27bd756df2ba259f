"""The reminder of templates that campaign.toml does not name."""

from functools import partial

from acueducto.campaign.folder import CampaignFolder
from acueducto.outputs.templates.starter import check_blanks, unnamed_blanks
from acueducto.stages.stage import Validation, stage, validate


@stage("validation", checks=("campaign",))
def template_checks(campaign: CampaignFolder) -> partial[Validation]:
    """One finding per template that has been filled in and is not being read."""
    settings = campaign.settings
    stated = (campaign.inputs.pinned, settings.population, settings.sources, settings.tanks)
    return partial(validate, check_blanks, unnamed_blanks(campaign), any(stated))
