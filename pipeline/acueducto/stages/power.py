"""Sunshine, what drives each pump, and the well that it hangs in."""

from functools import partial

from acueducto.campaign.folder import CampaignFolder
from acueducto.campaign.model import Campaign
from acueducto.costs.power import PricedPumps, check_priced_pumps
from acueducto.demand.flows import Demand
from acueducto.design.mains.model import Mains
from acueducto.design.power.solar import impossible_months
from acueducto.design.power.supply import PowerInputs, PowerSupplies, supply_power
from acueducto.design.running_flows import RunningFlows
from acueducto.ingest.prices.reader import PriceList
from acueducto.ingest.sunshine import Sunshine, read_sunshine
from acueducto.source.assessment import SourceAssessments
from acueducto.source.well_works import WellChecks, check_wells
from acueducto.stages.stage import Validation, stage, validate
from acueducto.system.flows import MainFlows


@stage("field", checks=("sun",))
def sunshine(campaign: CampaignFolder) -> partial[Sunshine]:
    """One row per month: its irradiation and its air temperature."""
    sun = campaign.settings.sun
    return partial(read_sunshine, sun, campaign.inputs.optional(sun.file if sun else None))


@stage("validation")
def sun_checks(sunshine: Sunshine) -> partial[Validation]:
    """One finding per month with more or less sun than its latitude can have."""
    return partial(validate, impossible_months, sunshine)


@stage("design", checks=("pump", "main"))
def power(
    campaign: CampaignFolder,
    sunshine: Sunshine,
    demand: Demand,
    sources: SourceAssessments,
    main_flows: MainFlows,
    mains: Mains,
) -> partial[PowerSupplies]:
    """One row per stated power supply: its array and water by month, its cable and efficiency."""
    inputs = power_inputs(campaign.settings, sunshine, demand.max_day_m3s, sources)
    return partial(supply_power, campaign.settings.power, mains, main_flows, inputs)


@stage("design", checks=("well", "source"))
def well_works(
    campaign: CampaignFolder, sources: SourceAssessments, running_flows: RunningFlows
) -> partial[WellChecks]:
    """One finding per check of a well's screen, seal and pump setting."""
    return partial(check_wells, campaign.settings.sources, sources, running_flows.flows)


@stage("costs", checks=("budget",))
def priced_pumps(mains: Mains, prices: PriceList) -> partial[PricedPumps]:
    """One finding per pump of the price list that is not the designed one."""
    return partial(check_priced_pumps, mains, prices.rows)


def power_inputs(
    settings: Campaign, sun: Sunshine, max_day_m3s: float, sources: SourceAssessments
) -> PowerInputs:
    yields_m3s = {name: source.yield_m3s for name, source in sources.by_id.items()}
    settings_m = {s.id: s.works.pump_setting_m for s in settings.sources if s.works}
    return PowerInputs(sun, max_day_m3s, yields_m3s, settings_m, settings.crs)
