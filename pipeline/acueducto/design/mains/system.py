"""Every main of a campaign."""

from acueducto.campaign.mains import Main
from acueducto.core.findings import Finding, InputRefused
from acueducto.core.units import SECONDS_PER_HOUR
from acueducto.design.mains.conditions import Conditions
from acueducto.design.mains.delivery import design_ram_main
from acueducto.design.mains.gravity import design_gravity
from acueducto.design.mains.inputs import prepare, refuse_without_levels
from acueducto.design.mains.model import MainDesign, Mains
from acueducto.design.mains.pumped import design_pumped
from acueducto.system.flows import MainFlows


def design_mains(mains: tuple[Main, ...], flows: MainFlows, conditions: Conditions) -> Mains:
    """Tanks part the mains from one another, so each is designed alone."""
    refuse_without_levels(mains, conditions.ends)
    designs: dict[str, MainDesign] = {}
    problems: list[Finding] = []
    for main in mains:
        try:
            designs[main.id] = _design(main, flows, conditions, designs)
        except InputRefused as refusal:
            problems += refusal.findings
    if problems:
        raise InputRefused(problems)
    return Mains(designs)


def _design(
    main: Main,
    flows: MainFlows,
    conditions: Conditions,
    earlier: dict[str, MainDesign],
) -> MainDesign:
    flow, start = flows.by_main[main.id], conditions.ends[main.from_id]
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
