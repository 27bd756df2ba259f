"""The Dagster instance that `acueducto run` and `acueducto ui` share."""

import os
import shutil
from pathlib import Path

import dagster as dg

from acueducto.core.disk import PARTIAL
from acueducto.history.home import Home
from acueducto_assets.event_log import PooledEventLog

_SETTINGS = """\
telemetry:
  enabled: false
concurrency:
  runs:
    max_concurrent_runs: {cores}
"""


def instance_folder(home: Home) -> Path:
    """The home's own is made on first use."""
    if home.dagster_in_use != home.dagster:
        return home.dagster_in_use
    with home.lock("dagster"):
        if not home.dagster.exists():
            _create(home.dagster)
    return home.dagster


def open_instance(home: Home) -> dg.DagsterInstance:
    folder = instance_folder(home)
    if folder != home.dagster or "storage:" in (folder / "dagster.yaml").read_text("utf-8"):
        return dg.DagsterInstance.from_config(str(folder))  # its storage is the user's choice
    event_log = {
        "module": PooledEventLog.__module__,
        "class": PooledEventLog.__name__,
        "config": {"base_dir": str(folder / "history" / "runs")},  # where Dagster puts its own
    }
    # Capturing what steps print, which is nothing, would start three more processes a run.
    no_capture = {
        "module": "dagster._core.storage.noop_compute_log_manager",
        "class": "NoOpComputeLogManager",
    }
    overrides = {"event_log_storage": event_log, "compute_logs": no_capture}
    return dg.DagsterInstance.local_temp(str(folder), overrides=overrides)


def _create(folder: Path) -> None:
    """Aside and then renamed: databases left half-made by a kill would never open again."""
    aside = folder.with_name(folder.name + PARTIAL)
    shutil.rmtree(aside, ignore_errors=True)
    aside.mkdir(parents=True)
    settings = _SETTINGS.format(cores=os.cpu_count() or 1)
    (aside / "dagster.yaml").write_text(settings, encoding="utf-8")
    with dg.DagsterInstance.from_config(str(aside)):
        pass
    aside.rename(folder)
