"""Stored runs as a user names them: `campaign` for its last design, or `campaign@run`."""

from pathlib import Path

from acueducto.campaign.folder import campaign_folder
from acueducto.core.findings import InputRefused, problem, some
from acueducto.history.home import Home
from acueducto.history.recipe import Recipe
from acueducto.history.runs import StoredRun, runs_of
from acueducto.words import Text, text


def designs_of(home: Home, campaign: str) -> list[StoredRun]:
    """The runs that gave a design, oldest first, of a campaign named by its folder or its key."""
    key = home.key_of(campaign_folder(Path(campaign))) or campaign
    runs = runs_of(home, key) if key in home.campaign_keys() else []
    designs = [run for run in runs if run.record.status == "designed"]
    if not designs:
        known = some(home.campaign_keys() or ["—"])
        raise _refused(text("history.no_runs", name=campaign, home=str(home.root), known=known))
    return designs


def find_run(home: Home, reference: str) -> StoredRun:
    """The run may be the start of an id, such as a day: the last design that matches is meant."""
    campaign, start = reference, ""
    if "@" in reference and not Path(reference).exists():
        campaign, _, start = reference.rpartition("@")
    designs = designs_of(home, campaign)
    matching = [run for run in designs if run.path.name.startswith(start.replace("-", ""))]
    if not matching:
        known = some(run.path.name for run in reversed(designs))
        raise _refused(text("history.no_such_run", name=reference, known=known))
    return matching[-1]


def run_before(home: Home, run: StoredRun) -> StoredRun:
    """The last earlier design made from something else; failing that, the one just before."""
    record = run.record
    earlier = [
        other
        for other in runs_of(home, record.campaign)
        if other.path.name < record.run_id and other.record.status == "designed"
    ]
    if not earlier:
        raise _refused(text("history.one_run", name=record.campaign))
    different = [other for other in earlier if Recipe.of_run(other.record) != Recipe.of_run(record)]
    return (different or earlier)[-1]


def _refused(words: Text) -> InputRefused:
    return InputRefused([problem("history.run", words)])
