"""The stage that writes the calculation report."""

from dataclasses import fields
from functools import partial
from typing import Any

from acueducto.campaign.folder import CampaignFolder
from acueducto.core.disk import sha256
from acueducto.core.findings import SETTINGS_FILE
from acueducto.outputs.figures.model import Figures
from acueducto.outputs.files import OutputFiles, produce
from acueducto.outputs.report.document import write_report
from acueducto.outputs.report.study import Study
from acueducto.outputs.review import Review
from acueducto.outputs.summary import Summary
from acueducto.stages.stage import stage
from acueducto.system.serviceability import Serviceability


@stage("outputs")
def report(
    campaign: CampaignFolder,
    findings: Review,
    serviceability: Serviceability,
    summary: Summary,
    figures: Figures,
    **results: Any,
) -> partial[OutputFiles]:
    """report.pdf."""
    digests = {SETTINGS_FILE: sha256(campaign.source.encode("utf-8"))}
    digests |= {name: digest for name, (_, digest) in campaign.inputs.pinned.items()}
    study = Study(
        campaign.settings,
        digests,
        results["survey"].files,
        summary.figures,
        findings,
        serviceability,
        figures,
        **{field.name: results[field.name] for field in fields(Study) if field.name in results},
    )
    return partial(produce, "report.pdf", write_report, study)
