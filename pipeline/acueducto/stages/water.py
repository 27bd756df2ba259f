"""The lab's results, the verdict on each source's water, and its treatment."""

from functools import partial

from acueducto.campaign.folder import CampaignFolder
from acueducto.campaign.model import Campaign
from acueducto.demand.flows import Demand
from acueducto.design.running_flows import RunningFlows
from acueducto.ingest.lab.likely import GUIDELINE_PACK
from acueducto.ingest.lab.model import Lab
from acueducto.ingest.lab.reader import read_labs
from acueducto.source.train import Trains, choose_trains
from acueducto.source.treatment import Treatment, abstractions, plan_treatment
from acueducto.source.water import Sampled, WaterQuality, assess_water, check_lab_sources
from acueducto.stages.stage import Validation, stage, validate
from acueducto.system.scheme import Scheme
from acueducto_rules import Pack, load_pack


@stage("field", checks=("lab",))
def lab(campaign: CampaignFolder) -> partial[Lab]:
    """One row per result: a parameter in one sample of one source."""
    return partial(read_labs, campaign.inputs.each(campaign.settings.files.lab))


@stage("validation", checks=("lab",))
def lab_checks(campaign: CampaignFolder, scheme: Scheme, lab: Lab) -> partial[Validation]:
    """One finding if the lab's results name sources that the campaign does not have."""
    return partial(validate, check_lab_sources, lab.results, _sampled(campaign.settings, scheme))


@stage("source", checks=("water", "lab"))
def water_quality(
    campaign: CampaignFolder, scheme: Scheme, lab: Lab, water_norms: tuple[Pack, ...]
) -> partial[WaterQuality]:
    """One row per source and parameter, with its worst sample under each norm."""
    sampled = _sampled(campaign.settings, scheme)
    return partial(assess_water, lab.results, sampled, water_norms, load_pack(GUIDELINE_PACK))


@stage("source")
def trains(
    campaign: CampaignFolder,
    scheme: Scheme,
    water_quality: WaterQuality,
    water_norms: tuple[Pack, ...],
) -> partial[Trains]:
    """One row per water that needs a plant, and per unit of its train."""
    stated = campaign.settings.plants, campaign.settings.treatment.blended
    norms = water_norms, load_pack(GUIDELINE_PACK)
    return partial(choose_trains, water_quality.by_source, scheme, *stated, *norms)


@stage("source", checks=("treatment",))
def treatment(
    campaign: CampaignFolder,
    water_quality: WaterQuality,
    water_norms: tuple[Pack, ...],
    design_norm: Pack,
    demand: Demand,
    running_flows: RunningFlows,
) -> partial[Treatment]:
    """One row per source and process that it needs, and the chlorine dose of each source."""
    supplies = abstractions(running_flows.flows, demand.max_day_m3s)
    settings = campaign.settings.treatment
    return partial(
        plan_treatment, water_quality.by_source, supplies, settings, water_norms, design_norm
    )


def _sampled(settings: Campaign, scheme: Scheme) -> tuple[Sampled, ...]:
    return tuple(
        Sampled(s.id, s.lab_names, s.id in scheme.sources_in_use, s.kind == "river")
        for s in settings.sources
    )
