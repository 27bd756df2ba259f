"""One run of one campaign: its stages through the cache, then its outputs and its record."""

import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from datetime import UTC, datetime
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from acueducto.campaign.folder import campaign_folder, fingerprint, open_campaign, with_sidecars
from acueducto.core.disk import read_json, sha256
from acueducto.core.findings import InputRefused, problem
from acueducto.history.cache import StageCache
from acueducto.history.home import Home
from acueducto.history.outcome import Outcome, Report
from acueducto.history.recipe import Recipe
from acueducto.history.runs import FORMAT, RunRecord, new_run_id, runs_of, storing, timestamp
from acueducto.history.version import product_version
from acueducto.history.warehouse import update_warehouse
from acueducto.outputs.files import OutputFiles
from acueducto.outputs.publish import publish, published_in, recover
from acueducto.outputs.review import finding_record
from acueducto.outputs.tables import findings_table
from acueducto.stages.evaluation import Evaluation
from acueducto.stages.graph import all_stages
from acueducto.stages.stage import Stage
from acueducto.words import Text, say, text

# Neither Matplotlib nor Dagster's in-process executor is safe among threads, such as a Dask
# worker's, so the runs of one process take turns.
_TURN = threading.RLock()


class CampaignRun:
    """Open it with `running`, ask for results in any order, then `deliver` or `refuse`."""

    def __init__(self, home: Home, key: str, folder: Path, out: Path, force: bool) -> None:
        self.key = key
        self.evaluation = Evaluation(open_campaign(folder), self._compute)
        self.settings = self.evaluation.campaign.settings
        self.computed: list[str] = []
        self.outcome: Outcome | None = None
        self.report: Report = lambda *_: None
        self._steps = count(1)
        self._home, self._out, self._force = home, out, force
        self._cache = StageCache(home.cache(key))
        self._started = datetime.now(UTC)

    def deliver(self) -> Outcome:
        """Works out whatever is left, replaces the outputs and stores the run."""
        results = {name: self.evaluation.result(name) for name in all_stages()}
        outputs = [result for result in results.values() if isinstance(result, OutputFiles)]
        files = {name: content for output in outputs for name, content in output.contents.items()}
        self._spare_the_inputs(files)
        language, summary = self.settings.language, results["summary"].figures
        records = tuple(finding_record(finding, language) for finding in results["findings"].every)
        record, replaced = self._record("designed"), self._other_campaign_in_out()
        with self._storing(record, summary, results["tables"].frames, records):
            published = publish(self._out, files, record.run_id)
        with suppress(OSError):  # the outputs are replaced by now, so this must not fail the run
            self._cache.prune()
        notes = [text("run.kept", name=name) for name in published.set_aside]
        if published.held:
            notes.append(text("run.held", name=published.held, folder=str(published.folder)))
        elif replaced:
            notes.append(text("run.replaced", name=replaced))
        return self._ended(record, summary, records, published.folder, notes)

    def refuse(self, refusal: InputRefused) -> Outcome:
        """Stores the run as refused, once, with every problem in its input. Outputs stay."""
        if self.outcome is not None:
            return self.outcome
        blocking = [finding for finding in self.evaluation.input_findings if finding.blocking]
        reasons = blocking or refusal.findings
        records = tuple(finding_record(finding, self.settings.language) for finding in reasons)
        record = self._record("refused")
        with self._storing(record, {}, {}, records):
            pass
        return self._ended(record, {}, records, None, [])

    def _compute(self, stage: Stage, call: partial[Any]) -> Any:
        doing = say(f"run.doing.{stage.group}", self.settings.language)
        self.report(doing, next(self._steps), len(all_stages()))
        description = self._cache.describe(call)
        key = sha256(description)
        stored = None if self._force else self._cache.load(stage, key)
        if stored is not None:
            return stored
        result = call()
        self._confirm_unchanged(description)
        self.computed.append(stage.name)
        return self._cache.store(stage, key, result)

    def _confirm_unchanged(self, description: bytes) -> None:
        """A file saved while it was read would be stored under the hash of other contents."""
        for name, (path, digest) in self.evaluation.campaign.inputs.pinned.items():
            if digest.encode() in description and fingerprint(path) != digest:
                raise InputRefused([problem("campaign.file", text("run.changed"), file=name)])

    def _spare_the_inputs(self, files: dict[str, bytes]) -> None:
        """Publishing replaces the files of these names, and removes those of the run before."""
        targets = [self._out / name for name in {*files, *published_in(self._out)}]
        present = [target for target in targets if target.exists()]
        for name, (path, _) in self.evaluation.campaign.inputs.pinned.items():
            if any(p.exists() and p.samefile(t) for p in with_sidecars(path) for t in present):
                raise InputRefused([problem("campaign.file", text("run.overwrite"), file=name)])

    def _other_campaign_in_out(self) -> str | None:
        """The name on the outputs about to be replaced, unless this campaign made them."""
        if self._out != self._home.outputs(self.key):
            with suppress(OSError, ValueError, KeyError, TypeError):
                there = read_json(self._out / "summary.json")
                if all(run.summary != there for run in reversed(runs_of(self._home, self.key))):
                    return str(there["campaign"]["name"])
        return None

    def _record(self, status: Literal["designed", "refused"]) -> RunRecord:
        return RunRecord(
            format=FORMAT,
            run_id=new_run_id(self._home, self.key, self._started),
            campaign=self.key,
            name=self.settings.name,
            folder=str(self.evaluation.campaign.folder),
            started_at=timestamp(self._started),
            status=status,
            version=product_version(),
            **vars(Recipe.of(self.evaluation.campaign)),
            computed=sorted(self.computed),
        )

    def _storing(
        self,
        record: RunRecord,
        summary: dict[str, Any],
        tables: dict[str, pd.DataFrame],
        records: tuple[dict[str, Any], ...],
    ) -> AbstractContextManager[None]:
        every = tables | {"findings": findings_table(records)}
        return storing(self._home, record, summary, every, self.evaluation.campaign.source)

    def _ended(
        self,
        record: RunRecord,
        summary: dict[str, Any],
        records: tuple[dict[str, Any], ...],
        out: Path | None,
        notes: list[Text],
    ) -> Outcome:
        language = self.settings.language
        said = tuple(note.say(language) for note in (*notes, *update_warehouse(self._home)))
        self.outcome = Outcome(
            self.key, record.status, language, summary, records, out, record.run_id, said
        )
        return self.outcome


@contextmanager
def running(
    home: Home, folder: Path, out: Path | None = None, *, force: bool = False
) -> Iterator[CampaignRun]:
    """Holds the campaign's lock, so a second run waits."""
    key = home.register(campaign_folder(folder))
    out = (out or home.outputs(key)).resolve()
    with _TURN, home.campaign_lock(key):
        recover(out)
        yield CampaignRun(home, key, folder, out, force)
