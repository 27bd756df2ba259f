"""The stages run one after another in memory, with no Dagster and nothing stored."""

from pathlib import Path
from typing import Any

from acueducto.campaign.folder import CampaignFolder, open_campaign
from acueducto.campaign.rows import with_row
from acueducto.core.findings import Finding, InputRefused
from acueducto.stages.graph import all_stages, upstream
from acueducto.stages.stage import READING, findings_of


def run_stages(folder: Path, *wanted: str) -> dict[str, Any]:
    """The results, by name, of the wanted stages and of all that they follow."""
    campaign = open_campaign(folder)
    names = set().union(*map(upstream, wanted))
    results: dict[str, Any] = {"campaign": campaign}
    problems = [finding for finding in campaign.findings if finding.blocking]
    for stage in all_stages().values():
        skipped = stage.group == "validation" and not campaign.whole
        if stage.name not in names or skipped or not results.keys() >= set(stage.needs):
            continue
        if problems and stage.group not in READING:
            break
        try:
            results[stage.name] = stage.bind(*(results[need] for need in stage.needs))()
            problems += [found for found in findings_of(results[stage.name]) if found.blocking]
        except InputRefused as refusal:
            problems += refusal.findings
    if problems:
        raise refusal_of(campaign, problems)
    return results


def refusal_of(campaign: CampaignFolder, problems: list[Finding]) -> InputRefused:
    distinct = {found.message("en"): found for found in problems}
    return InputRefused(with_row(found, campaign.source) for found in distinct.values())
