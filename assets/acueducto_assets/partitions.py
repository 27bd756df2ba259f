"""Each campaign is a dynamic partition, named by its key in the history."""

from collections.abc import Iterable

import dagster as dg

PARTITION_SET = "campaigns"
PARTITION_TAG = "dagster/partition"
campaigns = dg.DynamicPartitionsDefinition(name=PARTITION_SET)


def add_partitions(instance: dg.DagsterInstance, keys: Iterable[str]) -> None:
    known = set(instance.get_dynamic_partitions(PARTITION_SET))
    if new := [key for key in keys if key not in known]:
        instance.add_dynamic_partitions(PARTITION_SET, new)
