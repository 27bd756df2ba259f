"""What the system costs to run each month today, and so the least that a household must pay."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from acueducto.campaign.economics import Economics
from acueducto.core.units import SECONDS_PER_DAY
from acueducto.costs.pricing import rows_for, unit_label, verbatim
from acueducto.design.mains.running import DAYS_PER_YEAR
from acueducto.ingest.prices.keys import Key
from acueducto.ingest.prices.reader import PriceRow
from acueducto.words import Text, text

MONTHS = 12


@dataclass(frozen=True)
class Carrier:
    """A main, as far as its running goes."""

    id: str
    from_id: str
    to_id: str
    delivered_m3_day: float  # by design
    drawn_m3_day: float  # more than that, for a ram
    kwh_m3: float | None  # None if it has no pump


@dataclass(frozen=True)
class Dosing:
    source: str
    kg_m3: float  # of hypochlorite


@dataclass(frozen=True)
class Service:
    """The village today, and what brings it its water."""

    average_m3s: float
    households: int | None
    share_by_tank: Mapping[str, float]
    mains: tuple[Carrier, ...]
    dosings: tuple[Dosing, ...]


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
    if not m3_month or not (service.mains or service.share_by_tank):
        return Tariff()
    month = text("budget.unit.month")
    lines = list(_consumables(service, m3_month, economics, rows))
    pumped = sum(main.kwh_m3 is not None for main in service.mains)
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
    carried = shares_carried(service.mains, service.share_by_tank)
    for main in service.mains:
        if main.kwh_m3 is not None:
            kwh = round(main.kwh_m3 * carried[main.id] * m3_month, 2)
            price = economics.energy_per_kwh if economics else None
            yield RunningCost(
                text("budget.running.energy", id=main.id), verbatim("kWh"), kwh, price
            )
    priced = [row for row in rows if row.price is not None]
    for dosing in service.dosings:
        drawn = [carried[m.id] * _spill(m) for m in service.mains if m.from_id == dosing.source]
        share = sum(drawn) if drawn else 1 / len(service.dosings)
        offers = rows_for(Key("hypochlorite", place=dosing.source.casefold()), priced)
        yield RunningCost(
            text("budget.running.hypochlorite", id=dosing.source),
            unit_label("kg"),
            round(dosing.kg_m3 * share * m3_month, 2),
            offers[0].price if offers else None,
        )


def shares_carried(
    mains: Sequence[Carrier], share_by_tank: Mapping[str, float]
) -> dict[str, float]:
    """What each main delivers for each m³ that the village uses.

    A tank passes on its share of the village and all that other mains draw from it; the mains
    that fill it divide that as they do their design flows.
    """
    if not share_by_tank:
        ends = [main for main in mains if all(other.from_id != main.to_id for other in mains)]
        total = sum(main.delivered_m3_day for main in ends) or 1.0
        share_by_tank = {main.to_id: _inflow(ends, main.to_id) / total for main in ends}

    def carried(main: Carrier, passed: frozenset[str]) -> float:
        onward = (m for m in mains if m.from_id == main.to_id and m.id not in passed)
        drawn = sum(carried(other, passed | {other.id}) * _spill(other) for other in onward)
        part = main.delivered_m3_day / (_inflow(mains, main.to_id) or 1.0)
        return part * (share_by_tank.get(main.to_id, 0.0) + drawn)

    return {main.id: carried(main, frozenset({main.id})) for main in mains}


def _inflow(mains: Sequence[Carrier], tank: str) -> float:
    return sum(main.delivered_m3_day for main in mains if main.to_id == tank)


def _spill(main: Carrier) -> float:
    return main.drawn_m3_day / main.delivered_m3_day if main.delivered_m3_day else 1.0
