"""The delivery pipe of a ram, laid and checked like any other main."""

from dataclasses import replace

from acueducto.campaign.mains import Main
from acueducto.design.mains.assembly import assemble
from acueducto.design.mains.conditions import Conditions
from acueducto.design.mains.economic import Size, classed, sizes_offered
from acueducto.design.mains.inputs import MainInputs, prepare
from acueducto.design.mains.leg import holds, lifting_heads_m
from acueducto.design.mains.model import MainDesign
from acueducto.design.mains.options import bulk, options_of
from acueducto.design.mains.ram import design_ram
from acueducto.hydraulics.pumps import atmospheric_head_m
from acueducto.system.flows import MainFlow
from acueducto.words import text

_FRICTION_SHARE = 0.05  # of the lift; every metre lost is paid for in drive water


def design_ram_main(
    main: Main, flow: MainFlow, conditions: Conditions, available_m3s: float | None
) -> MainDesign:
    supply, outlet_m = conditions.ends[main.from_id], conditions.ends[main.to_id].high_m
    # A tank is kept full for its ram; a source is counted on at its lowest.
    level_m = supply.high_m if supply.kind == "tank" else supply.low_m
    assert level_m is not None and outlet_m is not None
    ram_m = level_m - main.fall_m if main.fall_m else outlet_m - (main.lift_m or 0.0)
    inputs = prepare(
        main, flow, conditions, replace(supply, ground_m=ram_m, low_m=ram_m, high_m=ram_m)
    )
    sizes = tuple(_size(inputs, section) for section in range(len(inputs.options)))
    leg = classed(inputs, sizes, inputs.flow_m3s)
    top_m = float(lifting_heads_m(inputs, leg.schedule, 0.0)[0])
    drive = (
        list(options_of(main.drive_pipe, conditions.catalogs, conditions.norm))
        if main.drive_pipe
        else []
    )
    ram = design_ram(
        main,
        inputs.flow_m3s,
        rise_m=top_m - level_m,
        delivery_length_m=inputs.line.length_m,
        delivery_loss_m=lambda flow: float(lifting_heads_m(inputs, leg.schedule, flow)[0]) - top_m,
        drive_pipe=drive[0] if len(drive) == 1 else None,
        catalogs=conditions.catalogs,
        friction=conditions.friction,
        atmospheric_m=atmospheric_head_m(ram_m),
        available_m3s=available_m3s,
    )
    inputs.record.findings += ram.findings
    free = any(len(options) > 1 for options in inputs.options)
    basis = text("mains.basis.ram" if free else "mains.basis.stated")
    return replace(
        assemble(inputs, (leg,), (leg,), basis),
        total_head_m=float(leg.head_m[0]) - ram_m,
        ram=ram,
        equipment_cost=main.equipment_price,
    )


def _size(inputs: MainInputs, section: int) -> Size:
    """The lightest that holds the lift and loses little of it; else the widest."""
    lift_m = inputs.outlet_m - inputs.low_m
    most_gradient = _FRICTION_SHARE * lift_m / inputs.line.length_m
    sizes = sizes_offered(inputs, section)
    fit = [
        size
        for size in sizes
        if inputs.line.gradient(size[-1], section, inputs.flow_m3s, inputs.conditions.friction)
        <= most_gradient
        and holds(size[-1], lift_m * (1 + _FRICTION_SHARE))
        and not inputs.too_fast(size[-1])
    ]
    return min(fit, key=lambda size: bulk(size[0]), default=sizes[-1])
