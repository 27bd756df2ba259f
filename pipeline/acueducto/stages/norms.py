"""The norms that a campaign is held to.

A pack is read while its stage binds, so the bound argument is the rules themselves: a change to
a pack, shipped or the user's, reruns only what depends on the part that changed.
"""

from functools import partial

from acueducto.campaign.folder import CampaignFolder
from acueducto.campaign.packs import design_pack, water_packs
from acueducto.stages.stage import adopt, stage
from acueducto_rules import Pack


@stage("setup", checks=("norms",))
def design_norm(campaign: CampaignFolder) -> partial[Pack]:
    """One rule per limit or default of the design norm."""
    return partial(adopt, design_pack(campaign.settings.norms.design, campaign.inputs))


@stage("setup", checks=("norms",))
def water_norms(campaign: CampaignFolder) -> partial[tuple[Pack, ...]]:
    """One pack per drinking-water norm, with one rule per parameter."""
    return partial(adopt, water_packs(campaign.settings.norms.water, campaign.inputs))
