"""The environmental screening: the user's effects ranked, and what their mitigation lacks."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from acueducto.core.findings import Finding, Status
from acueducto.ingest.environment import Contingency, Effect, EnvironmentScores
from acueducto.words import Text, text


@dataclass(frozen=True)
class Screening:
    effects: tuple[Effect, ...] = ()  # without the project first, then with it
    contingencies: tuple[Contingency, ...] = ()
    findings: tuple[Finding, ...] = ()

    @property
    def mitigation(self) -> tuple[Effect, ...]:
        """The effects that have a measure, or need one."""
        return tuple(effect for effect in self.effects if effect.measure or effect.needs_measure)

    def summary(self) -> dict[str, Any]:
        if not (self.effects or self.contingencies):
            return {}
        return {
            "environment": {
                "effects": len(self.effects),
                "needing_measures": sum(effect.needs_measure for effect in self.effects),
                "contingencies": len(self.contingencies),
            }
        }


def screen(scores: EnvironmentScores) -> Screening:
    effects = tuple(sorted(scores.effects, key=lambda effect: effect.with_project))
    findings = [
        Finding(check, status, words, file=scores.file, sheet=effect.sheet, row=effect.row)
        for effect in effects
        for check, status, words in _shortcomings(effect)
    ]
    if not findings and (count := sum(effect.needs_measure for effect in effects)):
        words = text("environment.mitigated", count=count)
        findings.append(Finding("environment.mitigation", "pass", words))
    if len({effect.with_project for effect in effects}) == 1:
        lacking = text(f"environment.scenario.{'without' if effects[0].with_project else 'with'}")
        words = text("environment.one_scenario", lacking=lacking)
        findings.append(Finding("environment.scenarios", "unknown", words, file=scores.file))
    return Screening(effects, scores.contingencies, tuple(findings))


def _shortcomings(effect: Effect) -> Iterator[tuple[str, Status, Text]]:
    if effect.rank is None:
        yield "environment.scores", "unknown", text("environment.unscored", effect=effect.effect)
    elif effect.needs_measure:
        parts = ("measure", "stage", "cost", "owner")
        blank = [part for part in parts if getattr(effect, part) in ("", None)]
        if lacking := tuple(text(f"environment.column.{part}") for part in blank):
            words = text(
                "environment.unmitigated", effect=effect.effect, rank=effect.rank, lacking=lacking
            )
            yield "environment.mitigation", "warn", words
