"""The stored runs: `history/<campaign>/runs/<run id>/`, each written once and never changed.

Format 1 is `run.json`, `summary.json`, the `campaign.toml` that was run, and one Parquet file per
table. A later format must still open it: tests/data/history-format-1 holds a frozen sample.
"""

import re
import shutil
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass, fields
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from acueducto.core.disk import PARTIAL, json_bytes, read_json, write_durably
from acueducto.core.findings import SETTINGS_FILE, InputRefused, problem
from acueducto.history.home import Home
from acueducto.words import text

FORMAT = 1
RECORD_FILE = "run.json"
_RUN_ID = re.compile(r"\d{8}T\d{6}\.\d{6}Z")
_RENAME_PAUSES_S = (0.1, 0.5, 2.0)


@dataclass(frozen=True)
class RunRecord:
    format: int
    run_id: str  # its start in UTC, so ids sort in time
    campaign: str  # the key
    name: str
    folder: str
    started_at: str
    status: Literal["designed", "refused"]
    version: str
    code_sha256: str
    inputs: dict[str, str]  # SHA-256 by file name
    packs: dict[str, str]  # SHA-256 of the rules as loaded, by `design:<id>` or `water:<id>`
    computed: list[str]  # the stages that were not reused


@dataclass(frozen=True)
class StoredRun:
    path: Path

    @property
    def record(self) -> RunRecord:
        stored = self._json(RECORD_FILE)
        try:
            if stored["format"] > FORMAT:
                words = text("history.newer", found=stored["format"])
                raise InputRefused([problem("history.format", words, file=str(self.path))])
            # Its place names it, so that a campaign's history can be renamed.
            stored |= {"campaign": self.path.parent.parent.name, "run_id": self.path.name}
            return RunRecord(**{field.name: stored[field.name] for field in fields(RunRecord)})
        except (KeyError, TypeError) as error:
            raise _damaged(self.path / RECORD_FILE, error) from error

    @property
    def summary(self) -> dict[str, Any]:
        summary: dict[str, Any] = self._json("summary.json")
        return summary

    def table(self, name: str) -> pd.DataFrame:
        """Empty if the run has no such table."""
        path = self.path / f"{name}.parquet"
        try:
            return pd.read_parquet(path) if path.exists() else pd.DataFrame()
        except (OSError, ValueError) as error:
            raise _damaged(path, error) from error

    def _json(self, name: str) -> Any:
        try:
            return read_json(self.path / name)
        except (OSError, ValueError) as error:
            raise _damaged(self.path / name, error) from error


def runs_of(home: Home, key: str) -> list[StoredRun]:
    """Oldest first."""
    paths = (home.history / key / "runs").glob("*")
    return [StoredRun(path) for path in sorted(paths) if _RUN_ID.fullmatch(path.name)]


def new_run_id(home: Home, key: str, started: datetime) -> str:
    """Later than the campaign's last run, even if the machine's clock has been set back."""
    pattern = "%Y%m%dT%H%M%S.%fZ"
    for last in runs_of(home, key)[-1:]:
        previous = datetime.strptime(last.path.name, pattern).replace(tzinfo=UTC)
        started = max(started, previous + datetime.resolution)
    return started.strftime(pattern)


def timestamp(moment: datetime) -> str:
    return moment.strftime("%Y-%m-%dT%H:%M:%SZ")


@contextmanager
def storing(
    home: Home,
    record: RunRecord,
    summary: Mapping[str, Any],
    tables: Mapping[str, pd.DataFrame],
    settings: str,
) -> Iterator[None]:
    """Writes the run aside, and enters it in the history if the block ends well.

    The caller holds the campaign's lock, so whatever is half-written was left by a killed run.
    """
    runs = home.history / record.campaign / "runs"
    aside = runs / PARTIAL
    shutil.rmtree(aside, ignore_errors=True)
    try:
        aside.mkdir(parents=True)
        write_durably(aside / RECORD_FILE, json_bytes(asdict(record)))
        write_durably(aside / "summary.json", json_bytes(summary))
        write_durably(aside / SETTINGS_FILE, settings.encode("utf-8"))
        for name, table in tables.items():
            if not table.empty:
                content = table.to_parquet(index=False, compression="zstd")
                write_durably(aside / f"{name}.parquet", content)
        yield
        _rename_patiently(aside, runs / record.run_id)
    finally:
        shutil.rmtree(aside, ignore_errors=True)


def _rename_patiently(source: Path, target: Path) -> None:
    """Windows will not rename a folder while a virus scanner is reading its new files."""
    for pause in _RENAME_PAUSES_S:
        try:
            source.rename(target)
        except PermissionError:
            time.sleep(pause)
        else:
            return
    source.rename(target)


def _damaged(path: Path, error: Exception) -> InputRefused:
    words = text("history.damaged", why=str(error))
    return InputRefused([problem("history.damaged", words, file=str(path))])
