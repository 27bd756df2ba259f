"""The Python API. It runs the same stages as the command, on the same history, without Dagster."""

from os import PathLike
from pathlib import Path
from typing import Any

from acueducto.campaign.folder import open_campaign
from acueducto.core.findings import InputRefused
from acueducto.history.home import Home
from acueducto.history.outcome import Outcome
from acueducto.history.running import running
from acueducto.outputs.review import finding_record
from acueducto.stages.evaluation import Evaluation

__all__ = ["Outcome", "check_campaign", "run_campaign"]


def run_campaign(
    folder: str | PathLike[str],
    *,
    out: str | PathLike[str] | None = None,
    home: str | PathLike[str] | None = None,
    force: bool = False,
) -> Outcome:
    """Designs a campaign, writes its outputs and stores the run.

    `home` stands in for ACUEDUCTO_HOME. Faulty input is not raised: the outcome's status is
    `refused`, and its findings are the reasons.
    """
    store = Home(Path(home).resolve()) if home else Home.from_environment()
    with running(store, Path(folder), Path(out) if out else None, force=force) as run:
        try:
            return run.deliver()
        except InputRefused as refusal:
            return run.refuse(refusal)


def check_campaign(folder: str | PathLike[str]) -> list[dict[str, Any]]:
    """What reading a campaign finds, as rows of findings.json, each with `blocking`.

    It writes nothing. A blocking finding is one that would stop a run.
    """
    evaluation = Evaluation(open_campaign(Path(folder)))
    language = evaluation.campaign.settings.language
    return [
        finding_record(finding, language) | {"blocking": finding.blocking}
        for finding in evaluation.input_findings
    ]
