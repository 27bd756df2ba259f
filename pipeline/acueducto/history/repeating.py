"""A rerun of a campaign in which nothing changed, answered without loading Dagster or a stage.

Loading them takes several seconds, which is all that such a rerun would otherwise cost.
"""

from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from acueducto.campaign.folder import open_campaign
from acueducto.core.disk import json_bytes, read_json, write_whole
from acueducto.core.findings import InputRefused
from acueducto.history.home import Home
from acueducto.history.outcome import Outcome
from acueducto.history.recipe import Recipe
from acueducto.history.runs import StoredRun, new_run_id, runs_of, storing, timestamp
from acueducto.history.warehouse import update_warehouse
from acueducto.outputs.publish import intact_in, published_in
from acueducto.outputs.templates.starter import unnamed_blanks


def note_delivery(home: Home, outcome: Outcome) -> None:
    """After Dagster has materialized a design: what a repeat of it has to find in place."""
    if outcome.out and outcome.run_id and published_in(outcome.out):
        _write_note(home, outcome.campaign, outcome.run_id, outcome.out)


def repeat_unchanged(home: Home, folder: Path, out: Path | None) -> Outcome | None:
    """Stores the last run again, if its recipe, its outputs and its Dagster instance all stand."""
    key = home.key_of(folder)
    if key is None:
        return None
    out = (out or home.outputs(key)).resolve()
    # Whatever goes wrong here, the ordinary run that follows meets it too, and reports it.
    with suppress(OSError, ValueError, IndexError, InputRefused), home.campaign_lock(key):
        last, campaign = runs_of(home, key)[-1], open_campaign(folder)
        if (
            last.record.folder == str(folder)
            and Recipe.of_run(last.record) == Recipe.of(campaign)
            and not unnamed_blanks(campaign)  # checked by a stage, though no part of the recipe
            and home.dagster_in_use.is_dir()
            and read_json(_note_path(home, key)) == _note(home, last.path.name, out)
        ):
            run_id = _store_again(home, last, campaign.source)
            _write_note(home, key, run_id, out)
            language, findings = campaign.settings.language, read_json(out / "findings.json")
            notes = tuple(note.say(language) for note in update_warehouse(home))
            return Outcome(
                key, "designed", language, last.summary, (*findings,), out, run_id, notes
            )
    return None


def _store_again(home: Home, run: StoredRun, settings: str) -> str:
    now = datetime.now(UTC)
    run_id = new_run_id(home, run.record.campaign, now)
    record = replace(run.record, run_id=run_id, started_at=timestamp(now), computed=[])
    tables = {path.stem: run.table(path.stem) for path in run.path.glob("*.parquet")}
    with storing(home, record, run.summary, tables, settings):
        return run_id


def _note(home: Home, run_id: str, out: Path) -> dict[str, object]:
    return {"run_id": run_id, "dagster": str(home.dagster_in_use), "outputs": intact_in(out)}


def _write_note(home: Home, key: str, run_id: str, out: Path) -> None:
    write_whole(_note_path(home, key), json_bytes(_note(home, run_id, out)), durable=False)


def _note_path(home: Home, key: str) -> Path:
    return home.cache(key) / "delivered.json"
