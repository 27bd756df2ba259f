"""The allowances and factors that turn people into flows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from acueducto.campaign.demand import DemandSettings
from acueducto.core.findings import Finding, some
from acueducto.core.units import LITRES_PER_M3, SECONDS_PER_DAY
from acueducto.core.workings import Given
from acueducto.demand.headcount import DWELLING
from acueducto.demand.lookup import NormLookup
from acueducto.ingest.census.words import canonical_use
from acueducto.words import Text, has, text


@dataclass(frozen=True)
class Criteria:
    """Shares are fractions."""

    allowances_lpd: dict[str, float]  # by use
    max_day_factor: float
    max_hour_factor: float
    losses: float = 0.0
    losses_after_peaks: bool = False
    floating: float = 0.0
    other_uses: float = 0.0  # commercial, institutional and industrial, of the domestic use
    industrial_m3s: float = 0.0

    def consumption_m3s(self, people: Mapping[str, float]) -> dict[str, float]:
        """Σ people × allowance, by use. Uses given as a share ride on the dwellings."""
        litres = {use: count * self.allowances_lpd[use] for use, count in people.items()}
        return {
            use: daily * (1 + self.other_uses * (use == DWELLING)) / LITRES_PER_M3 / SECONDS_PER_DAY
            for use, daily in litres.items()
        }

    def flow_m3s(self, consumption_m3s: float, factor: float = 1.0) -> float:
        """k·C·(1 + losses + floating), or k·C·(1 + floating) + C·losses; plus the steady flow.

        >>> Criteria({}, 1.5, 2.5, losses=0.2).flow_m3s(10, 2.5)
        30.0
        >>> Criteria({}, 1.5, 2.5, losses=0.2, losses_after_peaks=True).flow_m3s(10, 2.5)
        27.0
        """
        lost = consumption_m3s * self.losses * (1 if self.losses_after_peaks else factor)
        return factor * consumption_m3s * (1 + self.floating) + lost + self.industrial_m3s


def criteria_of(
    settings: DemandSettings, uses: Sequence[str], figures: NormLookup
) -> Criteria | None:
    """None if a figure is missing, which `figures` then holds as a problem."""
    allowances = _allowances(settings.per_capita_lpd, uses, figures)
    other_uses = sum(
        figures.or_none(rule_id, "%", stated, f"{rule_id}_percent")
        for rule_id, stated in (
            ("demand.commercial", settings.commercial_percent),
            ("demand.institutional", settings.institutional_percent),
            ("demand.industrial", settings.industrial_percent),
        )
    )
    losses = figures.or_none("demand.losses", "%", settings.losses_percent, "demand.losses_percent")
    if not losses and settings.losses_percent is None:
        figures.givens.append(Given(text("checks.demand.losses"), 0.0, "%", "assumed"))
    day, hour = (
        figures.required(rule_id, "-", stated, rule_id)
        for rule_id, stated in (
            ("demand.max_day_factor", settings.max_day_factor),
            ("demand.max_hour_factor", settings.max_hour_factor),
        )
    )
    if day is not None and hour is not None and not 1 <= day <= hour:
        figures.refuse("demand.max_hour_factor", text("demand.hour_under_day", hour=hour, day=day))
        return None
    if allowances is None or day is None or hour is None:
        return None
    for name, value, unit in (
        ("floating", settings.floating_percent, "%"),
        ("industrial", settings.industrial_lps, "L/s"),
    ):
        if value:
            figures.givens.append(Given(text(f"demand.label.{name}"), value, unit, "stated"))
    return Criteria(
        allowances,
        day,
        hour,
        losses / 100,
        settings.losses_after_peaks,
        settings.floating_percent / 100,
        other_uses / 100,
        settings.industrial_lps / LITRES_PER_M3,
    )


def use_label(use: str) -> str | Text:
    """A use in the reader's language, or in the census's own word."""
    return text(f"demand.use.{use}") if has(f"demand.use.{use}") else use


def _allowances(
    stated: float | dict[str, float] | None, uses: Sequence[str], figures: NormLookup
) -> dict[str, float] | None:
    others = [use for use in uses if use != DWELLING]
    if isinstance(stated, dict):
        return _allowances_by_use(stated, uses, figures)
    allowance = figures.required("demand.per_capita", "L/d", stated, "demand.per_capita_lpd")
    if allowance is None:
        return None
    if others and stated is None:
        words = text("demand.as_residents", uses=some(others), allowance=allowance)
        figures.findings.append(Finding("demand.uses", "warn", words))
    return dict.fromkeys(uses, allowance)


def _allowances_by_use(
    stated: dict[str, float], uses: Sequence[str], figures: NormLookup
) -> dict[str, float] | None:
    by_use = {canonical_use(name): allowance for name, allowance in stated.items()}
    if unused := [name for name in stated if canonical_use(name) not in uses]:
        words = text("demand.unused_allowance", unused=some(unused), uses=some(uses))
        figures.findings.append(Finding("demand.uses", "warn", words))
    if DWELLING in uses:
        own = by_use.get(DWELLING)
        allowance = figures.required("demand.per_capita", "L/d", own, "demand.per_capita_lpd")
        if allowance is not None:
            by_use[DWELLING] = allowance
    others = [use for use in uses if use != DWELLING]
    if missing := [use for use in others if use not in by_use]:
        figures.refuse("demand.per_capita_lpd", text("demand.no_allowance", uses=some(missing)))
    if not by_use.keys() >= set(uses):
        return None
    if not any(by_use[use] for use in uses):
        figures.refuse("demand.per_capita_lpd", text("demand.all_zero"))
        return None
    figures.givens += (
        Given(text("demand.label.allowance", use=use_label(use)), by_use[use], "L/d", "stated")
        for use in others
    )
    return {use: by_use[use] for use in uses}
