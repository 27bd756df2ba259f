"""Stages that gather the whole run: its findings, its figures and its stored tables."""

from functools import partial
from typing import Any

from acueducto.campaign.folder import CampaignFolder
from acueducto.campaign.rows import with_row
from acueducto.costs.budget import Budget
from acueducto.design.distribution.model import Distribution
from acueducto.ingest.lab.model import Lab
from acueducto.outputs.files import OutputFiles, produce
from acueducto.outputs.layers import MapLayers
from acueducto.outputs.review import Review, review
from acueducto.outputs.rule_sheet import write_rule_sheet
from acueducto.outputs.summary import Summary, json_files, summarize
from acueducto.outputs.tables import RunTables, run_tables
from acueducto.stages.stage import findings_of, givens_of, stage, summary_of
from acueducto.system.scheme import Scheme
from acueducto.system.serviceability import Serviceability, judge_service


@stage("outputs")
def findings(campaign: CampaignFolder, **results: Any) -> partial[Review]:
    """One row per finding of any stage, with its waiver, gravest first."""
    found = (f for result in (campaign, *results.values()) for f in findings_of(result))
    placed = tuple(with_row(finding, campaign.source) for finding in found)
    # A building that draws straight from a source puts it to use, with no main.
    drawn = {building.node for building in results["fixtures"].buildings}
    idle = tuple(name for name in results["scheme"].idle_sources if name not in drawn)
    return partial(review, placed, campaign.settings.waivers, idle)


@stage("outputs")
def serviceability(
    scheme: Scheme, distribution: Distribution, findings: Review
) -> partial[Serviceability]:
    """Whether the water can be drunk and whether it arrives, as every output says it."""
    return partial(judge_service, findings.every, scheme, bool(distribution.network.pipes))


@stage("outputs")
def summary(
    campaign: CampaignFolder, findings: Review, serviceability: Serviceability, **results: object
) -> partial[Summary]:
    """The figures of every stage, under the keys of summary.json."""
    about = campaign.settings.model_dump(
        include={"name", "language", "crs", "currency", "synthetic", "norms"}
    )
    return partial(
        summarize,
        ({"campaign": about}, *map(summary_of, (serviceability, findings, *results.values()))),
    )


@stage("outputs")
def json_outputs(
    campaign: CampaignFolder, summary: Summary, findings: Review
) -> partial[OutputFiles]:
    """summary.json and findings.json."""
    return partial(json_files, summary, findings, campaign.settings.language)


@stage("outputs")
def rule_sheet(campaign: CampaignFolder, findings: Review, **results: Any) -> partial[OutputFiles]:
    """rules.xlsx: the rules that decided the design, to be confirmed in the official text."""
    packs = (results["design_norm"], *results["water_norms"])
    givens = tuple(g for result in results.values() for g in givens_of(result) if g.rule)
    cited = tuple(finding for finding in findings.counted if finding.rule)
    about = campaign.settings.name, campaign.settings.language
    return partial(produce, "rules.xlsx", write_rule_sheet, packs, cited, givens, *about)


@stage("outputs")
def tables(
    campaign: CampaignFolder, layers: MapLayers, lab: Lab, budget: Budget
) -> partial[RunTables]:
    """The run's tables for the warehouse: one row per node, pipe, lab result and budget item."""
    return partial(run_tables, layers, lab, budget.items, campaign.settings.language)
