"""What power costs: each month, and in equipment that wears out."""

import math
from collections.abc import Iterator
from dataclasses import replace

from acueducto.campaign.economics import Economics
from acueducto.campaign.power import Power
from acueducto.design.mains.model import MainDesign, Mains
from acueducto.words import Text, text

_USUAL_LITRES_PER_KWH = 0.4


def monthly_bill(
    main: str, power: Power | None, kwh: float, kw: float, economics: Economics | None
) -> Iterator[tuple[Text, Text, float, float | None]]:
    """Description, unit, quantity and price of each charge for a month's pumping."""
    if power and power.kind == "diesel":
        litres = round(kwh * (power.litres_per_kwh or _USUAL_LITRES_PER_KWH), 2)
        yield text("power.bill.fuel", id=main), text("power.unit.l"), litres, power.fuel_per_litre
    elif not power or power.kind == "grid":
        price = economics.energy_per_kwh if economics else None
        yield text("budget.running.energy", id=main), text("power.unit.kwh"), kwh, price
        if economics and (price := economics.demand_per_kw_month):
            yield text("power.bill.demand", id=main), text("power.unit.kw"), round(kw, 2), price
        if economics and (price := economics.fixed_per_month):
            yield text("power.bill.fixed", id=main), text("budget.unit.month"), 1, price


def billed(mains: Mains, power: tuple[Power, ...], economics: Economics | None) -> Mains:
    """With each pump's yearly cost as its own supply charges it."""
    by_main = {one.main: one for one in power}
    return Mains({n: _billed(main, by_main.get(n), economics) for n, main in mains.by_id.items()})


def _billed(main: MainDesign, power: Power | None, economics: Economics | None) -> MainDesign:
    if not (pump := main.pump):
        return main
    bill = list(
        monthly_bill(main.id, power, pump.energy_kwh_year / 12, pump.electric_power_kw, economics)
    )
    amounts = [12 * quantity * price for *_, quantity, price in bill if price is not None]
    pump = replace(pump, energy_cost_year=sum(amounts, 0.0) if len(amounts) == len(bill) else None)
    if power and power.kind != "grid":
        pump = replace(pump, supply=text(f"power.kind.{power.kind}"))
    return replace(main, pump=pump)


def renewals(price: float, life_years: float | None, economics: Economics) -> float:
    """The present value of buying it again, less the life left in the last one at the end.

    >>> renewals(100, 8, Economics(interest_percent=0, years=20, energy_per_kwh=0))
    150.0
    """
    if life_years is None:
        return 0.0
    growth, lives = 1 + economics.interest_percent / 100, economics.years / life_years
    bought = sum(growth ** -(n * life_years) for n in range(1, math.ceil(lives)))
    return float(price * (bought - (math.ceil(lives) - lives) * growth**-economics.years))
