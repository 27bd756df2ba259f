"""The scheme of the system, which every later stage asks what feeds what."""

from functools import partial

from acueducto.campaign.folder import CampaignFolder
from acueducto.stages.stage import adopt, stage
from acueducto.system.scheme import Scheme


@stage("setup")
def scheme(campaign: CampaignFolder) -> partial[Scheme]:
    """One row per source and tank, and per main between them."""
    return partial(adopt, Scheme.of(campaign.settings))
