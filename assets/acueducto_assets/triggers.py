"""The sensor that runs a campaign when its files change, and the schedule that catches the rest."""

import json
import time
from dataclasses import astuple
from pathlib import Path

import dagster as dg

from acueducto.history.discovery import campaigns_in
from acueducto.history.home import Home
from acueducto.history.watching import (
    WATCH_VARIABLE,
    Watch,
    is_being_written,
    is_out_of_date,
    look,
    settle_seconds,
    watched_folder,
)
from acueducto_assets.abandoned import UNDER_WAY, fail_abandoned
from acueducto_assets.jobs import design_job
from acueducto_assets.partitions import PARTITION_TAG, add_partitions

# Dagster abandons a tick after 60 s. The campaigns not reached go first in the next one.
_TICK_BUDGET_S = 40
_UNFINISHED = [dg.DagsterRunStatus.QUEUED, *UNDER_WAY]


@dg.sensor(
    job=design_job,
    minimum_interval_seconds=max(1, round(settle_seconds())),
    default_status=dg.DefaultSensorStatus.RUNNING,
    description=f"Runs each campaign under {WATCH_VARIABLE} that is new or whose files changed.",
)
def changed_campaigns(context: dg.SensorEvaluationContext) -> dg.SensorResult:
    home, now = Home.from_environment(), time.time()
    fail_abandoned(context.instance, home, now)
    watches = {name: Watch(*kept) for name, kept in json.loads(context.cursor or "{}").items()}
    turn = {name: place for place, name in enumerate(watches)}
    requests = []
    for folder in sorted(_watched(home), key=lambda folder: turn.get(str(folder), -1)):
        if time.time() - now > _TICK_BUDGET_S:
            break
        name = str(folder)
        try:
            watches[name], changed = look(home, folder, watches.pop(name, None), now)
        except Exception:  # whatever is wrong with one campaign, the others are still watched
            context.log.exception("%s could not be examined.", name)
            continue
        if changed:
            key = home.register(folder)
            # With the time, so that contents seen before still run; a repeated tick does not.
            run_key = f"{key}:{watches[name].contents}:{watches[name].since}"
            requests.append(dg.RunRequest(run_key=run_key, partition_key=key))
    add_partitions(context.instance, home.campaign_keys())
    cursor = json.dumps({name: astuple(watch) for name, watch in watches.items()})
    return dg.SensorResult(run_requests=requests, cursor=cursor)


@dg.schedule(
    job=design_job,
    cron_schedule="0 7 * * *",  # UTC: 01:00 in Managua and Guatemala, 02:00 in Quito and Lima
    default_status=dg.DefaultScheduleStatus.RUNNING,
    description="Runs each watched campaign whose files, rule packs or product version changed.",
)
def nightly(context: dg.ScheduleEvaluationContext) -> list[dg.RunRequest]:
    home, now = Home.from_environment(), time.time()
    fail_abandoned(context.instance, home, now)
    under_way = context.instance.get_runs(dg.RunsFilter(statuses=_UNFINISHED))
    busy = {run.tags.get(PARTITION_TAG) for run in under_way}
    keys = [home.register(folder) for folder in _watched(home) if _is_due(home, folder, now)]
    add_partitions(context.instance, keys)
    return [dg.RunRequest(run_key=key, partition_key=key) for key in keys if key not in busy]


def _is_due(home: Home, folder: Path, now: float) -> bool:
    try:
        return not is_being_written(home, folder, now) and is_out_of_date(home, folder)
    except Exception:  # its own run then fails alone, and shows why
        return True


def _watched(home: Home) -> list[Path]:
    root = watched_folder()
    return list(campaigns_in(root, home)) if root else []
