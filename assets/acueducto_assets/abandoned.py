"""Runs that Dagster takes to be under way, though their process is gone.

A killed run stays "started" for ever, and would keep its place in the run queue and keep its
campaign from the schedule. A living run holds its campaign's lock, which dies with it.
"""

from contextlib import suppress

import dagster as dg
from filelock import Timeout

from acueducto.history.home import Home
from acueducto_assets.jobs import design_job
from acueducto_assets.partitions import PARTITION_TAG

# On the command's runs: several homes, each with its own locks, may share one Dagster instance.
HOME_TAG = "acueducto/home"
UNDER_WAY = [
    dg.DagsterRunStatus.NOT_STARTED,
    dg.DagsterRunStatus.STARTING,
    dg.DagsterRunStatus.STARTED,
    dg.DagsterRunStatus.CANCELING,
]
_SILENCE_S = 300  # a run that the daemon launches has no lock until its process has started


def fail_abandoned(instance: dg.DagsterInstance, home: Home, now: float) -> None:
    for run in instance.get_runs(dg.RunsFilter(statuses=UNDER_WAY)):
        key, its_home = run.tags.get(PARTITION_TAG, ""), run.tags.get(HOME_TAG, str(home.root))
        ours = run.job_name == design_job.name or run.job_name.startswith("__ASSET_JOB")
        if not ours or its_home != str(home.root) or home.folder_of(key) is None:
            continue
        with suppress(Timeout), home.campaign_lock(key).acquire(timeout=0):
            if now - _last_heard(instance, run) > _SILENCE_S:
                instance.report_run_failed(run, "Its process ended before the run did.")


def _last_heard(instance: dg.DagsterInstance, run: dg.DagsterRun) -> float:
    if last := instance.get_records_for_run(run.run_id, limit=1, ascending=False).records:
        return last[0].timestamp
    [record] = instance.get_run_records(dg.RunsFilter(run_ids=[run.run_id]))
    return record.update_timestamp.timestamp()
