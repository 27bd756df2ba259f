"""The budget: priced items by chapter, the mark-ups and the total."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from acueducto.campaign.budget import BudgetSettings
from acueducto.core.findings import Finding
from acueducto.core.workings import Given, Working
from acueducto.costs.pricing import Item, price_items
from acueducto.costs.quantities import Takeoff
from acueducto.costs.tariff import Tariff
from acueducto.ingest.prices.reader import PriceList
from acueducto.words import Text, text

_NAMED_UNPRICED = 4


@dataclass(frozen=True)
class Chapter:
    name: Text
    items: tuple[Item, ...]

    @property
    def amount(self) -> float | None:
        return _priced_sum(self.items)


@dataclass(frozen=True)
class Budget:
    """Sums are of the priced items alone, and None where there is none. Nothing is rounded."""

    items: tuple[Item, ...] = ()
    currency: str = ""
    overhead_percent: float = 0.0
    profit_percent: float = 0.0
    tax_percent: float = 0.0
    tariff: Tariff = Tariff()  # noqa: RUF009 (it is frozen)
    givens: tuple[Given, ...] = ()
    workings: tuple[Working, ...] = ()
    findings: tuple[Finding, ...] = ()
    presumed_built: tuple[Text, ...] = ()

    @property
    def chapters(self) -> tuple[Chapter, ...]:
        grouped: dict[str, list[Item]] = {}
        for item in self.items:
            grouped.setdefault(repr(item.chapter), []).append(item)
        return tuple(Chapter(items[0].chapter, tuple(items)) for items in grouped.values())

    @property
    def unpriced(self) -> tuple[Item, ...]:
        return tuple(item for item in self.items if item.unpriced)

    @property
    def left_out(self) -> Text | None:
        """What must be said beside the total, if a default has taken something out of it."""
        return text("budget.left_out", parts=self.presumed_built) if self.presumed_built else None

    @property
    def direct(self) -> float | None:
        return _priced_sum(self.items)

    @property
    def overhead(self) -> float | None:
        return self._of_direct(self.overhead_percent / 100)

    @property
    def profit(self) -> float | None:
        return self._of_direct(self.profit_percent / 100)

    @property
    def subtotal(self) -> float | None:
        return self._of_direct(self._marked_up)

    @property
    def tax(self) -> float | None:
        return self._of_direct(self._marked_up * self.tax_percent / 100)

    @property
    def total(self) -> float | None:
        return self._of_direct(self._marked_up * (1 + self.tax_percent / 100))

    @property
    def _marked_up(self) -> float:
        return 1 + (self.overhead_percent + self.profit_percent) / 100

    def _of_direct(self, factor: float) -> float | None:
        direct = self.direct
        return None if direct is None else direct * factor

    def summary(self) -> dict[str, Any]:
        if not self.items:
            return {}
        sums = {
            name: getattr(self, name) for name in ("direct", "overhead", "profit", "tax", "total")
        }
        figures = {"items": len(self.items), "unpriced_items": len(self.unpriced), **sums}
        figures["presumed_built"] = len(self.presumed_built)
        if self.tariff.lines:
            figures["tariff"] = {
                "monthly": self.tariff.monthly,
                "per_household": self.tariff.per_household,
                "per_m3": self.tariff.per_m3,
                "unpriced_items": len(self.tariff.unpriced),
            }
        return {"budget": figures}


def draw_up(
    takeoff: Takeoff, prices: PriceList, tariff: Tariff, settings: BudgetSettings, currency: str
) -> Budget:
    rows, foreign = prices.in_currency(currency)
    items, findings = price_items(takeoff.quantities, rows)
    findings += foreign
    if not items:
        return Budget()
    rates = (settings.overhead_percent, settings.profit_percent, settings.tax_percent)
    budget = Budget(
        items, currency, *rates, tariff, takeoff.givens, presumed_built=takeoff.presumed_built
    )
    # With no price list nobody asked for a cost, and the lack is not held against the design.
    if prices.file and budget.unpriced:
        count, first = len(budget.unpriced), budget.unpriced[:_NAMED_UNPRICED]
        names = tuple(text("budget.quoted", name=item.description) for item in first)
        if count > len(first):
            names += (text("finding.and_more", count=count - len(first)),)
        words = text("budget.unpriced", count=count, names=names)
        findings += (Finding("budget.unpriced", "unknown", words, value=count),)
    return replace(budget, workings=_workings(budget), findings=findings)


def _workings(budget: Budget) -> tuple[Working, ...]:
    workings, tariff = [], budget.tariff
    if budget.direct and budget.total and budget.total != budget.direct:
        terms = {"CD": budget.direct, "i": budget.overhead_percent, "u": budget.profit_percent}
        formula = "{CD} × (1 + ({i} + {u}) / 100) × (1 + {t} / 100)"
        terms["t"] = budget.tax_percent
        label = text("budget.totals.total")
        workings.append(Working(label, "C", formula, terms, budget.total, budget.currency))
    if tariff.monthly and tariff.households and tariff.per_household:
        terms = {"Cm": tariff.monthly, "N": tariff.households}
        label, value = text("budget.running.per_household"), tariff.per_household
        workings.append(Working(label, "T", "{Cm} / {N}", terms, value, budget.currency))
    return tuple(workings)


def _priced_sum(items: Iterable[Item]) -> float | None:
    amounts = [item.amount for item in items if item.amount is not None]
    return sum(amounts) if amounts else None
