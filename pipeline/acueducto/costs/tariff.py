"""What the system costs to run each month today, and so the least that a household must pay."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from acueducto.campaign.economics import Economics
from acueducto.campaign.power import Power
from acueducto.core.units import SECONDS_PER_DAY
from acueducto.costs.plants import media_spent, place_of
from acueducto.costs.pricing import rows_for, unit_label, verbatim
from acueducto.design.mains.running import DAYS_PER_YEAR
from acueducto.design.plant.model import PlantDesign
from acueducto.design.power.bills import monthly_bill
from acueducto.ingest.prices.keys import Key, parse_key
from acueducto.ingest.prices.reader import PriceRow
from acueducto.system.flows import MainFlows
from acueducto.words import Text, text

MONTHS = 12


@dataclass(frozen=True)
class Service:
    """The village today, and what brings it its water."""

    average_m3s: float
    households: int | None
    flows: MainFlows
    kwh_m3: Mapping[str, float]  # by pumped main
    hypochlorite_kg_m3: Mapping[str, float]  # by chlorinated source
    plants: tuple[PlantDesign, ...] = ()
    power: tuple[Power, ...] = ()
    kw: Mapping[str, float] = field(default_factory=dict)  # by pumped main


@dataclass(frozen=True)
class RunningCost:
    description: Text
    unit: Text
    quantity: float  # in a month
    unit_price: float | None

    @property
    def amount(self) -> float | None:
        return None if self.unit_price is None else self.quantity * self.unit_price


@dataclass(frozen=True)
class Tariff:
    lines: tuple[RunningCost, ...] = ()
    households: int | None = None
    m3_month: float = 0.0

    @property
    def unpriced(self) -> tuple[RunningCost, ...]:
        return tuple(line for line in self.lines if line.unit_price is None)

    @property
    def monthly(self) -> float | None:
        """Of the lines that have a price."""
        amounts = [line.amount for line in self.lines if line.amount is not None]
        return sum(amounts) if amounts else None

    @property
    def per_household(self) -> float | None:
        return (
            self.monthly / self.households if self.monthly is not None and self.households else None
        )

    @property
    def per_m3(self) -> float | None:
        return self.monthly / self.m3_month if self.monthly is not None and self.m3_month else None


def running_costs(
    service: Service,
    economics: Economics | None,
    monthly_costs: Mapping[str, float],
    rows: Sequence[PriceRow],
) -> Tariff:
    """With no demand there is no volume to pump or to charge for, and so no tariff."""
    m3_month = service.average_m3s * SECONDS_PER_DAY * DAYS_PER_YEAR / MONTHS
    if not m3_month or not (service.flows.by_main or service.flows.share_by_tank):
        return Tariff()
    month = text("budget.unit.month")
    lines = list(_consumables(service, m3_month, economics, rows))
    pumped = len(service.kwh_m3)
    if economics and economics.maintenance_per_year and pumped:
        upkeep = pumped * economics.maintenance_per_year / MONTHS
        lines.append(RunningCost(text("budget.running.upkeep"), month, 1, upkeep))
    lines += (RunningCost(verbatim(name), month, 1, cost) for name, cost in monthly_costs.items())
    if not monthly_costs:  # no system runs itself, so the lack is shown
        lines.append(RunningCost(text("budget.running.staff"), month, 1, None))
    return Tariff(tuple(lines), service.households, round(m3_month, 2))


def _consumables(
    service: Service, m3_month: float, economics: Economics | None, rows: Sequence[PriceRow]
) -> Iterator[RunningCost]:
    flows = service.flows
    daily_m3 = flows.carried_m3(service.average_m3s)
    carried_m3 = {main: m3 * DAYS_PER_YEAR / MONTHS for main, m3 in daily_m3.items()}
    price = economics.energy_per_kwh if economics else None
    for main, kwh_m3 in service.kwh_m3.items():
        kwh = round(kwh_m3 * carried_m3[main] * (1 + flows.by_main[main].wash), 2)
        power = next((one for one in service.power if one.main == main), None)
        bill = monthly_bill(main, power, kwh, service.kw.get(main, 0.0), economics)
        yield from (RunningCost(*charge) for charge in bill)
    priced = [row for row in rows if row.price is not None]
    for source, kg_m3 in service.hypochlorite_kg_m3.items():
        dosed = [carried_m3[main.id] for main in flows.scheme.out_of(source)]
        dosed_m3 = sum(dosed) if dosed else m3_month / len(service.hypochlorite_kg_m3)
        offers = rows_for(Key("hypochlorite", place=source.casefold()), priced)
        yield RunningCost(
            text("budget.running.hypochlorite", id=source),
            unit_label("kg"),
            round(kg_m3 * dosed_m3, 2),
            offers[0].price if offers else None,
        )
    for plant in service.plants:
        if plant.pump_kwh_m3 and plant.main:
            kwh = round(plant.pump_kwh_m3 * carried_m3[plant.main], 2)
            name = text("budget.running.energy", id=plant.id)
            yield RunningCost(name, verbatim("kWh"), kwh, price)
        for material, m3 in media_spent(plant):
            if m3 is None:
                name = text("budget.running.no_life", id=plant.id)
                yield RunningCost(name, text("budget.unit.month"), 1, None)
                continue
            offers = rows_for(parse_key(f"filter_media:{material}@{place_of(plant)}"), priced)
            name = text(f"budget.running.{material}", id=plant.id)
            yield RunningCost(
                name, unit_label("m3"), round(m3, 4), offers[0].price if offers else None
            )
