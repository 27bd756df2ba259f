"""Pipe catalogues, the mains that fill the tanks, and their alternatives."""

from dataclasses import replace
from functools import partial

from acueducto.campaign.folder import CampaignFolder
from acueducto.campaign.mains import Main, MainKeys
from acueducto.campaign.model import Campaign
from acueducto.campaign.power import Power, dull_days_of
from acueducto.demand.conveyance import convey
from acueducto.demand.duty import Duty
from acueducto.demand.flows import Demand
from acueducto.design.alternatives import Alternatives, compare
from acueducto.design.layout.model import Layout
from acueducto.design.mains.conditions import Conditions, ends_of
from acueducto.design.mains.model import Mains
from acueducto.design.mains.routes import Routes, trace_routes
from acueducto.design.mains.system import design_mains
from acueducto.design.mains.validation import Stock
from acueducto.design.power.bills import billed
from acueducto.design.running_flows import RunningFlows, work_out_running
from acueducto.design.tanks import Tanks
from acueducto.design.variants import check_mains
from acueducto.hydraulics.friction import Friction
from acueducto.ingest.areas import Areas
from acueducto.ingest.catalogs import read_catalogs
from acueducto.ingest.curves import PumpCurves, read_curves
from acueducto.ingest.routes import RouteLines, read_routes
from acueducto.ingest.sunshine import Sunshine
from acueducto.ingest.survey.model import Survey
from acueducto.materials.pipes import Catalogs
from acueducto.source.assessment import SourceAssessments
from acueducto.source.train import Trains
from acueducto.stages.power import power_inputs
from acueducto.stages.stage import Validation, stage, validate
from acueducto.system.flows import MainFlows
from acueducto.system.scheme import Scheme
from acueducto.terrain.surface import Terrain
from acueducto_rules import Pack


@stage("field", checks=("catalog",))
def catalogs(campaign: CampaignFolder) -> partial[Catalogs]:
    """One row per size of each pipe catalogue: the shipped ones and the campaign's own."""
    return partial(read_catalogs, campaign.inputs.each(campaign.settings.files.catalogs))


@stage("field", checks=("curve",))
def pump_curves(campaign: CampaignFolder) -> partial[PumpCurves]:
    """One row per point of each pump's curve."""
    pumps = (main.pump for main in _all_mains(campaign.settings))
    specs = tuple(pump.curve for pump in pumps if pump and pump.curve)
    return partial(read_curves, campaign.inputs.each(specs))


@stage("field", checks=("route",))
def route_lines(campaign: CampaignFolder) -> partial[RouteLines]:
    """One line per file that holds the route of a main."""
    specs = tuple(main.route_file for main in _all_mains(campaign.settings) if main.route_file)
    return partial(read_routes, campaign.inputs.each(specs), campaign.settings.crs)


@stage("validation")
def main_checks(
    campaign: CampaignFolder,
    scheme: Scheme,
    catalogs: Catalogs,
    pump_curves: PumpCurves,
    survey: Survey,
) -> partial[Validation]:
    """One finding per setting of a main or an alternative that cannot be used."""
    settings = campaign.settings
    stock = Stock(
        scheme,
        catalogs,
        pump_curves,
        survey,
        settings.files.dem is not None,
        settings.hydraulics.headloss,
    )
    return partial(validate, check_mains, settings.mains, settings.alternatives, stock)


@stage("terrain", checks=("main",))
def routes(
    campaign: CampaignFolder, survey: Survey, terrain: Terrain, route_lines: RouteLines
) -> partial[Routes]:
    """One row per point of each main's route, with its ground level."""
    routed = tuple(
        MainKeys(id=main.id, route=main.route, route_file=main.route_file)
        for main in _all_mains(campaign.settings)
        if main.route or main.route_file
    )
    return partial(trace_routes, routed, survey, terrain, route_lines)


@stage("demand", checks=("main",))
def main_flows(campaign: CampaignFolder, design_norm: Pack, duty: Duty) -> partial[MainFlows]:
    """One row per main: the flow that it delivers, and for how many hours a day."""
    duty = replace(duty, dull_days=dull_days_of(campaign.settings.power))
    return partial(convey, campaign.settings.mains, duty, design_norm)


@stage("design", checks=("main", "pump", "well", "pipe", "ram"))
def mains(
    campaign: CampaignFolder,
    design_norm: Pack,
    catalogs: Catalogs,
    pump_curves: PumpCurves,
    routes: Routes,
    terrain: Terrain,
    main_flows: MainFlows,
    sources: SourceAssessments,
    tanks: Tanks,
    layout: Layout,
    areas: Areas,
    trains: Trains,
) -> partial[Mains]:
    """One row per main: its pipes, profile, pump or ram, surge and fittings."""
    settings = campaign.settings
    conditions = _conditions(
        settings,
        design_norm,
        catalogs,
        pump_curves,
        routes,
        terrain,
        sources,
        tanks,
        layout,
        areas,
        trains,
    )
    flows = replace(main_flows, findings=())
    return partial(_design_and_bill, settings.mains, flows, conditions, settings.power)


def _design_and_bill(
    mains: tuple[Main, ...], flows: MainFlows, conditions: Conditions, power: tuple[Power, ...]
) -> Mains:
    return billed(design_mains(mains, flows, conditions), power, conditions.economics)


@stage("design", checks=("source",))
def running_flows(
    demand: Demand, main_flows: MainFlows, sources: SourceAssessments, mains: Mains
) -> partial[RunningFlows]:
    """One row per main and source: the rate and hours at which it really runs or is drawn on."""
    return partial(work_out_running, main_flows, mains, sources.by_id, demand.max_day_m3s)


@stage("design", checks=("alternative",))
def alternatives(
    campaign: CampaignFolder,
    design_norm: Pack,
    catalogs: Catalogs,
    pump_curves: PumpCurves,
    routes: Routes,
    terrain: Terrain,
    duty: Duty,
    sources: SourceAssessments,
    tanks: Tanks,
    layout: Layout,
    areas: Areas,
    trains: Trains,
    sunshine: Sunshine,
) -> partial[Alternatives]:
    """One row per alternative: whether it works, its capital, running cost and present value."""
    settings = campaign.settings
    conditions = _conditions(
        settings,
        design_norm,
        catalogs,
        pump_curves,
        routes,
        terrain,
        sources,
        tanks,
        layout,
        areas,
        trains,
    )
    site = power_inputs(settings, sunshine, duty.flows.max_day_m3s, sources)
    return partial(
        compare, settings.alternatives, settings.mains, duty, conditions, settings.power, site
    )


def _all_mains(settings: Campaign) -> tuple[MainKeys, ...]:
    return (*settings.mains, *(main for other in settings.alternatives for main in other.mains))


def _conditions(
    settings: Campaign,
    norm: Pack,
    catalogs: Catalogs,
    curves: PumpCurves,
    routes: Routes,
    terrain: Terrain,
    sources: SourceAssessments,
    tanks: Tanks,
    layout: Layout,
    areas: Areas,
    trains: Trains,
) -> Conditions:
    heads_m = {p.id: trains.passages[p.id].head_m for p in settings.plants if not p.source}
    ends = ends_of(settings.sources, sources, tanks, layout.sites, heads_m)
    friction = Friction(settings.hydraulics.headloss, settings.hydraulics.water_temperature_c)
    return Conditions(
        ends,
        routes,
        terrain,
        curves,
        catalogs,
        norm,
        friction,
        settings.economics,
        layout.streets,
        areas.avoid,
        trains.passages,
    )
