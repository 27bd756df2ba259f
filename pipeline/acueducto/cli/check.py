"""`acueducto check`: read and validate a campaign without designing it."""

from pathlib import Path
from typing import Annotated

import typer

from acueducto.cli.console import Exit, print_findings
from acueducto.cli.options import AllowOutside
from acueducto.outputs.key_figures import label_of, shown
from acueducto.words import say


def command(
    campaign: Annotated[Path, typer.Argument(metavar="CAMPAIGN", help="The campaign's folder.")],
    allow_outside: AllowOutside = False,
) -> None:
    """Read and validate a campaign's files, without designing or writing anything."""
    from acueducto.campaign.folder import open_campaign
    from acueducto.outputs.review import flattened, merged
    from acueducto.stages.evaluation import Evaluation
    from acueducto.stages.graph import all_stages
    from acueducto.stages.stage import summary_of

    evaluation = Evaluation(open_campaign(campaign))
    settings = evaluation.campaign.settings
    language = settings.language
    findings = [finding for finding in evaluation.input_findings if finding.status != "pass"]
    print_findings(sorted(findings, key=lambda finding: finding.blocking), language)
    if blocking := sum(finding.blocking for finding in findings):
        typer.echo(say("run.check_refused", language, count=blocking), err=True)
        raise typer.Exit(Exit.REFUSED)
    read = [name for name, stage in all_stages().items() if stage.group == "field"]
    for key, value in flattened(merged(summary_of(evaluation.result(name)) for name in read)):
        if label := label_of(key, language):
            print(f"{label}: {shown(value, language)}")
    print(say("run.check_passed", language, name=settings.name, count=len(findings)))
