"""The lab's results, the verdict on each source's water, and its treatment."""

from functools import partial

from acueducto.campaign.folder import CampaignFolder
from acueducto.campaign.model import Campaign
from acueducto.demand.conveyance import MainFlow, MainFlows
from acueducto.demand.flows import Demand
from acueducto.ingest.lab.model import Lab
from acueducto.ingest.lab.reader import read_labs
from acueducto.source.assessment import shares_of
from acueducto.source.treatment import Abstraction, Treatment, plan_treatment
from acueducto.source.water import Sampled, WaterQuality, assess_water, check_lab_sources
from acueducto.stages.stage import Validation, stage, validate
from acueducto_rules import Pack, load_pack

# Held against what the campaign's own norms do not limit.
_GUIDELINE = "who"


@stage("field", checks=("lab",))
def lab(campaign: CampaignFolder) -> partial[Lab]:
    """One row per result: a parameter in one sample of one source."""
    return partial(read_labs, campaign.inputs.each(campaign.settings.files.lab))


@stage("validation", checks=("lab",))
def lab_checks(campaign: CampaignFolder, lab: Lab) -> partial[Validation]:
    """One finding if the lab's results name sources that the campaign does not have."""
    return partial(validate, check_lab_sources, lab.results, _sampled(campaign.settings))


@stage("source", checks=("water", "lab"))
def water_quality(
    campaign: CampaignFolder, lab: Lab, water_norms: tuple[Pack, ...]
) -> partial[WaterQuality]:
    """One row per source and parameter, with its worst sample under each norm."""
    sampled = _sampled(campaign.settings)
    return partial(assess_water, lab.results, sampled, water_norms, load_pack(_GUIDELINE))


@stage("source", checks=("treatment",))
def treatment(
    campaign: CampaignFolder,
    water_quality: WaterQuality,
    water_norms: tuple[Pack, ...],
    design_norm: Pack,
    demand: Demand,
    main_flows: MainFlows,
) -> partial[Treatment]:
    """One row per source and process that it needs, and the chlorine dose of each source."""
    sources, draws = campaign.settings.sources, main_flows.delivered_by_source
    shares, supplies = shares_of(sources, draws), {}
    for source in sources:
        if source.id in shares:
            max_day_m3s = shares[source.id] * demand.max_day_m3s or None
            draw = draws.get(source.id) or (MainFlow(max_day_m3s, 24.0) if max_day_m3s else None)
            supplies[source.id] = Abstraction(source.kind, draw, max_day_m3s)
    settings = campaign.settings.treatment
    return partial(
        plan_treatment, water_quality.by_source, supplies, settings, water_norms, design_norm
    )


def _sampled(settings: Campaign) -> tuple[Sampled, ...]:
    """Until a main is drawn from one, any source may be the supply."""
    drawn = {main.from_id for main in settings.mains} & {source.id for source in settings.sources}
    return tuple(Sampled(s.id, s.lab_names, s.id in drawn or not drawn) for s in settings.sources)
