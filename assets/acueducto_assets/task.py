"""One campaign as a task for another process. Sending it does not need Dagster to be imported."""

from pathlib import Path

from acueducto.history.home import Home
from acueducto.history.outcome import Outcome


def campaign_task(home: Home, out: Path | None, force: bool, folder: Path) -> Outcome:
    from acueducto_assets.launch import materialize_campaign

    return materialize_campaign(home, folder, out, force)
