"""The delivery pipe of a ram, laid and checked like any other main."""

from dataclasses import replace

from acueducto.campaign.mains import Main
from acueducto.demand.conveyance import MainFlow
from acueducto.design.mains.assembly import assemble
from acueducto.design.mains.economic import Size, classed, sizes_offered
from acueducto.design.mains.job import Job, prepare
from acueducto.design.mains.leg import holds, lifting_heads_m
from acueducto.design.mains.model import MainDesign
from acueducto.design.mains.options import bulk, options_of
from acueducto.design.mains.ram import design_ram
from acueducto.design.mains.setting import Setting
from acueducto.hydraulics.pumps import atmospheric_head_m
from acueducto.words import text

_FRICTION_SHARE = 0.05  # of the lift; every metre lost is paid for in drive water


def design_ram_main(
    main: Main, flow: MainFlow, setting: Setting, available_m3s: float | None
) -> MainDesign:
    supply, outlet_m = setting.ends[main.from_id], setting.ends[main.to_id].high_m
    # A tank is kept full for its ram; a source is counted on at its lowest.
    level_m = supply.high_m if supply.kind == "tank" else supply.low_m
    assert level_m is not None and outlet_m is not None
    ram_m = level_m - main.fall_m if main.fall_m else outlet_m - (main.lift_m or 0.0)
    job = prepare(main, flow, setting, replace(supply, ground_m=ram_m, low_m=ram_m, high_m=ram_m))
    sizes = tuple(_size(job, section) for section in range(len(job.options)))
    leg = classed(job, sizes, job.flow_m3s)
    top_m = float(lifting_heads_m(job, leg.laid, 0.0)[0])
    drive = (
        list(options_of(main.drive_pipe, setting.catalogs, setting.norm)) if main.drive_pipe else []
    )
    ram = design_ram(
        main,
        job.flow_m3s,
        rise_m=top_m - level_m,
        delivery_length_m=job.line.length_m,
        delivery_loss_m=lambda flow: float(lifting_heads_m(job, leg.laid, flow)[0]) - top_m,
        drive_pipe=drive[0] if len(drive) == 1 else None,
        catalogs=setting.catalogs,
        friction=setting.friction,
        atmospheric_m=atmospheric_head_m(ram_m),
        available_m3s=available_m3s,
    )
    job.notes.findings += ram.findings
    free = any(len(options) > 1 for options in job.options)
    basis = text("mains.basis.ram" if free else "mains.basis.stated")
    return replace(
        assemble(job, (leg,), (leg,), basis),
        total_head_m=float(leg.head_m[0]) - ram_m,
        ram=ram,
        equipment_cost=main.equipment_price,
    )


def _size(job: Job, section: int) -> Size:
    """The lightest that holds the lift and loses little of it; else the widest."""
    lift_m = job.outlet_m - job.low_m
    most_gradient = _FRICTION_SHARE * lift_m / job.line.length_m
    sizes = sizes_offered(job, section)
    fit = [
        size
        for size in sizes
        if job.line.gradient(size[-1], section, job.flow_m3s, job.setting.friction) <= most_gradient
        and holds(size[-1], lift_m * (1 + _FRICTION_SHARE))
        and not job.too_fast(size[-1])
    ]
    return min(fit, key=lambda size: bulk(size[0]), default=sizes[-1])
