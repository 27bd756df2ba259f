"""The stages of one campaign, each worked out once and only when it is asked for."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

from acueducto.campaign.folder import CampaignFolder
from acueducto.campaign.rows import with_row
from acueducto.core.findings import Finding, InputRefused, refuse_if_blocked
from acueducto.stages.graph import CAMPAIGN, all_stages
from acueducto.stages.stage import READING, Stage, Validation, findings_of

Compute = Callable[[Stage, partial[Any]], Any]


class Evaluation:
    def __init__(self, campaign: CampaignFolder, compute: Compute = lambda _, call: call()) -> None:
        self.campaign = campaign
        self._compute = compute
        self._results: dict[str, Any] = {CAMPAIGN: campaign}
        self._refusals: dict[str, InputRefused] = {}

    def result(self, name: str) -> Any:
        """A stage's result. Nothing past reading is worked out from input that has a fault."""
        if name not in self._results and name not in self._refusals:
            try:
                self._results[name] = self._worked_out(all_stages()[name])
            except InputRefused as refusal:
                self._refusals[name] = InputRefused(self._placed(refusal.findings))
        if name in self._refusals:
            raise self._refusals[name]
        return self._results[name]

    @cached_property
    def input_findings(self) -> tuple[Finding, ...]:
        """All that reading and cross-checking find, a file that cannot be read hiding no other."""
        findings = list(self.campaign.findings)
        for stage in all_stages().values():
            if stage.group in READING:
                try:
                    findings += findings_of(self.result(stage.name))
                except InputRefused as refusal:
                    findings += refusal.findings
        return self._placed(tuple(findings))

    def _worked_out(self, stage: Stage) -> Any:
        if stage.group not in READING:
            refuse_if_blocked(self.input_findings)
        elif stage.group == "validation" and not self.campaign.whole:
            return Validation()
        call = stage.bind(**{need: self.result(need) for need in stage.needs})
        result = self._compute(stage, call)
        if stage.group not in READING:
            refuse_if_blocked(findings_of(result))
        return result

    def _placed(self, findings: tuple[Finding, ...]) -> tuple[Finding, ...]:
        """With their rows, and once each: a refusal reaches every stage that follows it."""
        placed = (with_row(finding, self.campaign.source) for finding in findings)
        return tuple({(f.check, f.subject, f.message("en")): f for f in placed}.values())
