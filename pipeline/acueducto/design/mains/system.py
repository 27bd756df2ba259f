"""Every main of a campaign."""

from dataclasses import replace

from acueducto.campaign.mains import Main
from acueducto.core.findings import Finding, InputRefused
from acueducto.core.units import SECONDS_PER_HOUR
from acueducto.core.workings import Given
from acueducto.design.mains.conditions import Conditions, End
from acueducto.design.mains.delivery import design_ram_main
from acueducto.design.mains.gravity import design_gravity
from acueducto.design.mains.inputs import prepare, refuse_without_levels
from acueducto.design.mains.model import MainDesign, Mains, PlantOnMain
from acueducto.design.mains.pumped import design_pumped
from acueducto.design.tanks import LOWEST_TOWER_M
from acueducto.system.flows import MainFlows
from acueducto.system.passage import Passage
from acueducto.words import text


def design_mains(mains: tuple[Main, ...], flows: MainFlows, conditions: Conditions) -> Mains:
    """Tanks part the mains from one another, so each is designed alone."""
    refuse_without_levels(mains, conditions.ends)
    designs: dict[str, MainDesign] = {}
    problems: list[Finding] = []
    for main in mains:
        try:
            designs[main.id] = _with_plant(main, flows, conditions, designs)
        except InputRefused as refusal:
            problems += refusal.findings
    if problems:
        raise InputRefused(problems)
    return Mains(designs)


def _with_plant(
    main: Main, flows: MainFlows, conditions: Conditions, earlier: dict[str, MainDesign]
) -> MainDesign:
    """A plant on a main stands near its end, so the main must arrive that much higher."""
    passage = conditions.passages.get(main.from_id)
    if not passage or flows.scheme.treated_as(main.from_id, main.to_id) != main.from_id:
        return _design(main, flows, conditions, earlier)
    end = conditions.ends[main.to_id]
    assert end.high_m is not None
    outlet_m, pump_m = _arrival(main, passage, end)
    ends = conditions.ends | {main.to_id: replace(end, high_m=outlet_m)}
    design = _design(main, flows, replace(conditions, ends=ends), earlier)
    head = Given(text("mains.given.plant_head"), passage.head_m, "m", "designed")
    givens = design.givens if pump_m else (*design.givens, head)
    delivery_m = end.high_m + (main.residual_head_m or 0.0)
    plant = PlantOnMain(delivery_m, pump_m, outlet_m == end.high_m)
    return replace(design, plant=plant, givens=givens)


def _arrival(main: Main, passage: Passage, end: End) -> tuple[float, float]:
    """The level that the main must reach, and the head of the plant's own pump, if it has one."""
    assert end.high_m is not None and end.ground_m is not None
    lift_m = end.high_m - end.ground_m
    if passage.spares(main):
        return end.high_m, passage.head_m if passage.closed else max(passage.head_m, lift_m)
    on_tower = (end.low_m or end.ground_m) - end.ground_m >= LOWEST_TOWER_M
    if main.kind == "pumped" and passage.heavy and on_tower:
        return end.ground_m + passage.head_m, lift_m
    return end.high_m + passage.head_m, 0.0


def _design(
    main: Main,
    flows: MainFlows,
    conditions: Conditions,
    earlier: dict[str, MainDesign],
) -> MainDesign:
    flow, start = flows.by_main[main.id], conditions.ends[main.from_id]
    flow = replace(flow, flow_m3s=flow.raw_m3s, wash=0.0)
    if main.kind != "ram":
        inputs = prepare(main, flow, conditions, start)
        return design_pumped(inputs) if main.kind == "pumped" else design_gravity(inputs)
    inflow_m3 = sum(flows.by_main[feed.id].m3_day for feed in flows.scheme.into(main.from_id))
    running_s = flow.hours_per_day * SECONDS_PER_HOUR
    available_m3s = inflow_m3 / running_s or start.yield_m3s
    for other in flows.scheme.out_of(main.from_id):
        if available_m3s is not None and other.id != main.id:
            drawn = flows.by_main[other.id]
            ram = earlier[other.id].ram if other.id in earlier else None
            taken_m3s = ram.plant.drive_flow_m3s if ram and ram.plant else drawn.flow_m3s
            # A tank evens out the hours of its mains; a spring or a river does not.
            taken_m3s *= drawn.hours_per_day / flow.hours_per_day if inflow_m3 else 1.0
            available_m3s = max(0.0, available_m3s - taken_m3s)
    return design_ram_main(main, flow, conditions, available_m3s)
