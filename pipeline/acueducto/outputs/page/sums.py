"""The page's key figures and the cost by chapter, as short titled lists."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from acueducto.costs.budget import Budget
from acueducto.outputs.key_figures import key_figures
from acueducto.words import Language, say

# The parts of summary.json, under the sections of the calculation report that explain them.
_SECTIONS = {
    "population": ("population",),
    "demand": ("demand", "sewer"),
    "sources": ("sources",),
    "mains": ("mains",),
    "tanks": ("tanks",),
    "network": ("network",),
}


@dataclass(frozen=True)
class Panel:
    title: str
    rows: list[tuple[str, str]]


def panels(summary: Mapping[str, Any], budget: Budget, language: Language) -> list[Panel]:
    rows = {
        section: key_figures({part: summary.get(part, {}) for part in parts}, language)
        for section, parts in _SECTIONS.items()
    }
    rows["budget"] = list(_costs(budget, language))
    if days := summary.get("schedule", {}).get("working_days"):
        rows["schedule"] = [(say("page.cost.days", language), str(days))]
    return [
        Panel(say(f"report.section.{section}", language), held)
        for section, held in rows.items()
        if held
    ]


def _costs(budget: Budget, language: Language) -> Iterator[tuple[str, str]]:
    """A sum that leaves out an item with no price says so."""
    if budget.total is None:
        return

    def worded(amount: float | None, partial: bool) -> str:
        if amount is None:
            return say("page.cost.unpriced", language)
        figure = money(amount, "", 0)
        return say("page.cost.part", language, amount=figure) if partial else figure

    for chapter in budget.chapters:
        partial = any(item.unpriced for item in chapter.items)
        if partial or chapter.amount is not None:  # else it is paid within another chapter
            yield chapter.name.say(language), worded(chapter.amount, partial)
    for name in ("overhead", "profit", "tax"):
        if amount := getattr(budget, name):
            yield say(f"budget.totals.{name}", language), worded(amount, False)
    total = ", ".join(filter(None, (say("budget.totals.total", language), budget.currency)))
    yield total, worded(budget.total, bool(budget.unpriced))


def money(amount: float, currency: str, decimals: int) -> str:
    """Thousands are set apart by a space, which no country reads as a decimal mark.

    >>> money(1737623.95, "NIO", 0).split()
    ['1', '737', '624', 'NIO']
    """
    figure = f"{amount:,.{decimals}f}".replace(",", "\N{NO-BREAK SPACE}")
    return f"{figure} {currency}".rstrip()
