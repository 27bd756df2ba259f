"""The last look at a design: an independent inspection, and what in the input had no effect."""

from functools import partial

from acueducto.campaign.folder import CampaignFolder
from acueducto.costs.quantities import Takeoff
from acueducto.demand.flows import Demand
from acueducto.demand.population import Population
from acueducto.design.distribution.limits import NetworkLimits
from acueducto.design.distribution.model import Distribution
from acueducto.design.doubtful_rules import check_doubtful_rules
from acueducto.design.layout.model import Layout
from acueducto.design.mains.model import Mains
from acueducto.design.plant.model import Plants
from acueducto.design.running_flows import RunningFlows
from acueducto.design.storage.model import Storage
from acueducto.design.tanks import Tanks
from acueducto.design.unused_settings import check_effect
from acueducto.inspection.report import inspect_works
from acueducto.inspection.works import FinishedWorks
from acueducto.materials.pipes import Catalogs
from acueducto.source.assessment import SourceAssessments
from acueducto.source.treatment import Treatment
from acueducto.stages.stage import Validation, findings_of, stage, validate
from acueducto.system.flows import MainFlows
from acueducto.terrain.surface import Terrain
from acueducto_rules import Pack


@stage("inspection", checks=("campaign", "network"))
def unused_settings(
    campaign: CampaignFolder,
    design_norm: Pack,
    catalogs: Catalogs,
    demand: Demand,
    layout: Layout,
    distribution: Distribution,
) -> partial[Validation]:
    """One finding per setting or priced size that was accepted and had no effect."""
    settings, laid_out = campaign.settings, layout.laid_out
    limits = NetworkLimits.of(design_norm, demand.facts, settings.waivers)
    return partial(validate, check_effect, settings, distribution, catalogs, limits, laid_out)


@stage("inspection", checks=("norms",))
def doubtful_rules(
    campaign: CampaignFolder,
    design_norm: Pack,
    population: Population,
    demand: Demand,
    main_flows: MainFlows,
    tanks: Tanks,
    distribution: Distribution,
) -> partial[Validation]:
    """One finding that lists the unverified rules by which the works were sized."""
    of_mains = (given for flow in main_flows.by_main.values() for given in flow.givens)
    givens = (*population.givens, *demand.givens, *of_mains)
    limits = NetworkLimits.of(design_norm, demand.facts, campaign.settings.waivers)
    return partial(validate, check_doubtful_rules, givens, tanks, distribution, limits)


@stage("inspection", checks=("inspection",))
def inspection(
    terrain: Terrain,
    layout: Layout,
    demand: Demand,
    sources: SourceAssessments,
    treatment: Treatment,
    main_flows: MainFlows,
    storage: Storage,
    tanks: Tanks,
    distribution: Distribution,
    household_pressures: Validation,
    mains: Mains,
    running_flows: RunningFlows,
    takeoff: Takeoff,
    plants: Plants,
) -> partial[Validation]:
    """One finding per place at which the finished design, worked out again, does not hold."""
    steps = (main_flows, storage, distribution, household_pressures, mains, running_flows)
    works = FinishedWorks(
        distribution,
        mains.by_id,
        tanks.by_id,
        running_flows.flows,
        demand.flows,
        {name: source.yield_m3s for name, source in sources.by_id.items()},
        tuple(treatment.dosings),
        distribution.ground.houses,
        layout.sketched,
        takeoff,
        terrain,
        tuple(finding for step in steps for finding in findings_of(step)),
        plants.built,
    )
    return partial(validate, inspect_works, works)
