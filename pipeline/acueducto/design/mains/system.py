"""Every main of a campaign."""

from acueducto.campaign.mains import Main
from acueducto.core.findings import Finding, InputRefused
from acueducto.core.units import SECONDS_PER_HOUR
from acueducto.demand.conveyance import MainFlow
from acueducto.design.mains.delivery import design_ram_main
from acueducto.design.mains.gravity import design_gravity
from acueducto.design.mains.job import prepare, refuse_without_levels
from acueducto.design.mains.model import MainDesign, Mains
from acueducto.design.mains.pumped import design_pumped
from acueducto.design.mains.setting import Setting


def design_mains(mains: tuple[Main, ...], flows: dict[str, MainFlow], setting: Setting) -> Mains:
    """Tanks part the mains from one another, so each is designed alone."""
    refuse_without_levels(mains, setting.ends)
    designs: dict[str, MainDesign] = {}
    problems: list[Finding] = []
    for main in mains:
        try:
            designs[main.id] = _design(main, mains, flows, setting, designs)
        except InputRefused as refusal:
            problems += refusal.findings
    if problems:
        raise InputRefused(problems)
    return Mains(designs)


def _design(
    main: Main,
    mains: tuple[Main, ...],
    flows: dict[str, MainFlow],
    setting: Setting,
    earlier: dict[str, MainDesign],
) -> MainDesign:
    flow, start = flows[main.id], setting.ends[main.from_id]
    if main.kind != "ram":
        job = prepare(main, flow, setting, start)
        return design_pumped(job) if main.kind == "pumped" else design_gravity(job)
    inflow_m3 = sum(flows[feed.id].m3_day for feed in mains if feed.to_id == main.from_id)
    running_s = flow.hours_per_day * SECONDS_PER_HOUR
    available_m3s = inflow_m3 / running_s or start.yield_m3s
    for other in mains:
        if available_m3s is not None and other.from_id == main.from_id and other.id != main.id:
            drawn = flows[other.id]
            ram = earlier[other.id].ram if other.id in earlier else None
            taken_m3s = ram.plant.drive_flow_m3s if ram and ram.plant else drawn.flow_m3s
            # A tank evens out the hours of its mains; a spring or a river does not.
            taken_m3s *= drawn.hours_per_day / flow.hours_per_day if inflow_m3 else 1.0
            available_m3s = max(0.0, available_m3s - taken_m3s)
    return design_ram_main(main, flow, setting, available_m3s)
