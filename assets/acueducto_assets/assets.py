"""One asset per stage of `acueducto.stages`, between the campaign's folder and its delivery."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, get_args

import dagster as dg

from acueducto.core.findings import InputRefused, refuse_if_blocked
from acueducto.history.running import CampaignRun
from acueducto.outputs.review import flattened, waived
from acueducto.stages.graph import CAMPAIGN, all_stages, upstream
from acueducto.stages.stage import READING, Group, Stage, findings_of, summary_of
from acueducto_assets.checks import check_result, check_spec
from acueducto_assets.partitions import campaigns
from acueducto_assets.resources import RUN

VALID_INPUTS = "valid_inputs"
Work = Callable[[CampaignRun], dg.MaterializeResult[None]]


def all_assets() -> list[dg.AssetsDefinition]:
    stages = all_stages().values()
    reading = [stage.name for stage in stages if stage.group in READING]
    return [
        _asset(CAMPAIGN, "setup", _campaign),
        *map(_stage_asset, stages),
        _asset(VALID_INPUTS, "validation", _valid_inputs, _nearest(reading)),
        _asset("delivery", "outputs", _delivery, _nearest(all_stages())),
    ]


def _campaign(run: CampaignRun) -> dg.MaterializeResult[None]:
    """campaign.toml, and the hash of each file that it names."""
    campaign = run.evaluation.campaign
    files = {name: digest for name, (_, digest) in campaign.inputs.pinned.items()}
    return dg.MaterializeResult(
        metadata={"name": run.settings.name, "folder": str(campaign.folder), "files": files}
    )


def _valid_inputs(run: CampaignRun) -> dg.MaterializeResult[None]:
    """Stops the run, with every problem at once, if any input cannot be used."""
    refuse_if_blocked(run.evaluation.input_findings)
    return dg.MaterializeResult()


def _delivery(run: CampaignRun) -> dg.MaterializeResult[None]:
    """The output folder, replaced whole; the run, stored in the history and the warehouse."""
    outcome = run.deliver()
    return dg.MaterializeResult(
        metadata={
            "folder": dg.MetadataValue.path(str(outcome.out)),
            "run_id": outcome.run_id,
            "verdict": outcome.summary["verdict"],
            "notes": list(outcome.notes),
        }
    )


def _stage_asset(stage: Stage) -> dg.AssetsDefinition:
    def work(run: CampaignRun) -> dg.MaterializeResult[None]:
        result = run.evaluation.result(stage.name)
        findings = list(waived(findings_of(result), run.settings.waivers))
        return dg.MaterializeResult(
            metadata={**_figures(summary_of(result)), "reused": stage.name not in run.computed},
            check_results=[check_result(f, findings, run.settings.language) for f in stage.checks],
        )

    work.__doc__ = stage.description
    deps = _nearest(stage.needs) or [CAMPAIGN]
    after_reading = [n for n in upstream(stage.name) if all_stages()[n].group not in READING]
    if after_reading == [stage.name]:
        deps.append(VALID_INPUTS)
    return _asset(stage.name, stage.group, work, deps, stage.checks)


def _asset(
    name: str, group: str, work: Work, deps: Iterable[str] = (), checks: Iterable[str] = ()
) -> dg.AssetsDefinition:
    @dg.asset(
        name=name,
        group_name=group,
        description=work.__doc__,
        deps=list(deps),
        partitions_def=campaigns,
        check_specs=[check_spec(family, name) for family in checks],
        required_resource_keys={RUN},
        # Of the steps that are ready, the earliest group goes first, so progress reads in order.
        op_tags={"dagster/priority": -get_args(Group).index(group)},
    )
    def materialize(context: dg.AssetExecutionContext) -> dg.MaterializeResult:  # type: ignore[type-arg]
        run: CampaignRun = getattr(context.resources, RUN)
        try:
            return work(run)
        except InputRefused as refusal:
            reasons = "\n".join(found["message"] for found in run.refuse(refusal).findings)
            raise dg.Failure(reasons, allow_retries=False) from None

    return materialize


def _nearest(names: Iterable[str]) -> list[str]:
    """Those that no other among them follows.

    Depending on these is depending on all, and it keeps the graph readable and Dagster's
    bookkeeping, which is by the edge, short.
    """
    stages = [name for name in names if name != CAMPAIGN]
    followed = {earlier for name in stages for earlier in upstream(name) - {name}}
    return [name for name in stages if name not in followed]


def _figures(summary: Mapping[str, Any]) -> dict[str, Any]:
    return {k: v for k, v in flattened(summary) if isinstance(v, str | int | float)}
