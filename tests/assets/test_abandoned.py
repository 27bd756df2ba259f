import time

import dagster as dg

from acueducto.history.home import Home
from acueducto_assets.abandoned import HOME_TAG, fail_abandoned
from acueducto_assets.partitions import PARTITION_TAG


def test_only_a_silent_run_of_this_home_whose_lock_is_free_is_failed(tmp_path):
    home, instance = Home.from_environment(), dg.DagsterInstance.ephemeral()
    for name, tags in {"killed": {}, "alive": {}, "foreign": {HOME_TAG: "elsewhere"}}.items():
        tagged = {PARTITION_TAG: home.register(tmp_path / name), **tags}
        started = dg.DagsterRunStatus.STARTED
        instance.add_run(dg.DagsterRun("design_campaign", tags=tagged, status=started))

    def failed_after(seconds):
        with home.campaign_lock("alive"):
            fail_abandoned(instance, home, time.time() + seconds)
        return [run.tags[PARTITION_TAG] for run in instance.get_runs() if run.is_failure]

    assert failed_after(10) == []
    assert failed_after(600) == ["killed"]
