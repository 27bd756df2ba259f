"""What `acueducto run` does for one campaign, here or in another process."""

from pathlib import Path

from acueducto.history.home import Home
from acueducto.history.outcome import Outcome, Report


def campaign_task(
    home: Home, out: Path | None, force: bool, folder: Path, report: Report = lambda *_: None
) -> Outcome:
    """Imports late, so that handing out tasks, or finding nothing changed, stays quick."""
    from acueducto.history.repeating import repeat_unchanged

    if not force and (repeated := repeat_unchanged(home, folder, out)):
        return repeated
    from acueducto_assets.launch import materialize_campaign

    return materialize_campaign(home, folder, out, force, report)
