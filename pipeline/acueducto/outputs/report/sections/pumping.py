"""The tables of a main that lifts water: its diameters compared, and its pumps or rams."""

from collections.abc import Iterator

from acueducto.design.mains.model import MainDesign, PumpDuty
from acueducto.design.mains.ram_model import RamPlant
from acueducto.outputs.report.blocks import (
    NOT_KNOWN,
    Block,
    Cell,
    Column,
    Words,
    fact,
    facts,
    figure_column,
    fixed,
    litres,
    money,
    rounded,
    table,
    text_column,
)
from acueducto.words import Text, text


def comparison(main: MainDesign, currency: str) -> Iterator[Block]:
    """Only the sections that had more than one pipe to choose from."""
    sections = [option.section for option in main.comparison]
    options = [option for option in main.comparison if sections.count(option.section) > 1]
    several = len({option.section for option in options}) > 1
    return table(
        text("report.caption.diameters", id=main.id),
        (
            text_column("section", 0.7),
            text_column("pipe", 1.8),
            figure_column("velocity", "m/s"),
            figure_column("total_head", "m", 0.8),
            figure_column("power", "kW", 0.9),
            *(figure_column(name, currency) for name in ("pipe_cost", "pump_cost", "energy_year")),
            figure_column("present_value", currency, 1.1),
            text_column("outcome", 1.4),
        ),
        (
            (
                str(option.section) if several else "",
                option.pipe.name,
                fixed(option.velocity_ms),
                fixed(option.total_head_m),
                fixed(option.shaft_power_kw),
                *map(_whole, (option.pipe_cost, option.pump_cost, option.energy_per_year)),
                _whole(option.present_value),
                _outcome(option.chosen, option.rejected),
            )
            for option in options
        ),
    )


def pump_tables(main: MainDesign, currency: str) -> Iterator[Block]:
    if main.pump is None:
        return
    yield from table(
        text("report.caption.pumps", id=main.id),
        (
            text_column("model", 1.8),
            figure_column("flow", "L/s"),
            figure_column("total_head", "m"),
            figure_column("efficiency", "%"),
            figure_column("energy", "kWh/m³"),
            figure_column("price", currency),
            figure_column("present_value", currency),
            text_column("outcome", 1.6),
        ),
        (
            (
                option.model,
                litres(option.flow_m3s),
                fixed(option.head_m),
                fixed(option.efficiency and 100 * option.efficiency, 0),
                fixed(option.kwh_per_m3, 3),
                _whole(option.price),
                _whole(option.present_value),
                _outcome(option.chosen, option.rejected),
            )
            for option in main.pump.options
        ),
    )
    yield from facts(text("report.caption.pump", id=main.id), _duty(main, main.pump, currency))
    yield from table(
        text("report.caption.bypass", id=main.id),
        (figure_column("pressure", "psi"), figure_column("flow", "L/s"), figure_column("enough")),
        (
            (
                rounded(at.pressure_psi),
                litres(at.flow_m3s),
                text("report.yes" if at.enough else "report.no"),
            )
            for at in main.bypass
        ),
    )


def _duty(main: MainDesign, pump: PumpDuty, currency: str) -> Iterator[tuple[Words, Words]]:
    yield fact("model", pump.model or NOT_KNOWN)
    yield fact("pumps", f"{pump.duty_pumps} + {pump.standby_pumps}")
    yield fact("design_point", _point(main.flow_m3s, main.total_head_m))
    yield fact("operating_point", _point(pump.operating_flow_m3s, pump.operating_head_m))
    yield fact("motor", rounded(pump.motor_hp, "hp"))
    yield fact("electric_power", fixed(pump.electric_power_kw, 2, "kW"))
    yield fact("supply", pump.supply)
    yield fact("npsh_available", fixed(pump.npsh_available_m, 2, "m"))
    yield fact("npsh_required", fixed(pump.npsh_required_m, 2, "m"))
    yield fact("energy_cost", money(pump.energy_cost_year, currency))


def ram_tables(main: MainDesign) -> Iterator[Block]:
    if main.ram is None:
        return
    named = (("as_stated", main.ram.plant), ("proposed", main.ram.proposal))
    plants = {name: dict(_ram(plant)) for name, plant in named if plant}
    titles = (Column(text(f"report.column.{name}")) for name in plants)
    yield from table(
        text("report.caption.ram", id=main.id),
        (text_column("item", 1.5), *titles),
        (
            (text(f"report.fact.{name}"), *(plant[name] for plant in plants.values()))
            for name in next(iter(plants.values()), {})
        ),
    )


def _ram(plant: RamPlant) -> Iterator[tuple[str, Words]]:
    yield "rams", str(plant.rams)
    yield "drive_flow", litres(plant.drive_flow_m3s, "L/s")
    yield "delivery", litres(plant.delivery_m3s, "L/s")
    yield "efficiency", fixed(100 * plant.efficiency, 0, "%")
    yield "drive_pipe", plant.drive_pipe.name
    yield "drive_length", fixed(plant.drive_length_m, 1, "m")
    yield "drive_velocity", fixed(plant.drive_velocity_ms, 2, "m/s")
    yield "peak_head", fixed(plant.peak_head_m, 1, "m")
    yield "chamber", litres(plant.chamber_m3, "L", 1)
    yield "fatigue", fixed(plant.fatigue_factor)
    yield (
        "delivery_pipe",
        plant.delivery_pipe.name if plant.delivery_pipe else text("report.unchanged"),
    )


def _point(flow_m3s: float | None, head_m: float | None) -> str:
    if flow_m3s is None or head_m is None:
        return NOT_KNOWN
    return f"{litres(flow_m3s, 'L/s')} · {fixed(head_m, 2, 'm')}"


def _whole(amount: float | None) -> str:
    return NOT_KNOWN if amount is None else f"{amount:,.0f}"


def _outcome(chosen: bool, rejected: Text | None) -> Words | Cell:
    if chosen:
        return Cell(text("report.chosen"), "total", rejected or "")
    return Cell(rejected, "muted") if rejected else ""
