"""Dagster's SQLite event log, with its connections kept open for the length of one run.

The stock class builds a new SQLAlchemy engine, and so compiles its SQL again, for each of a run's
two thousand queries, which takes longer than designing a village. The files are the same, so the
UI and the daemon read them with the stock class.
"""

import sqlite3
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

import sqlalchemy

# The path by which Dagster's own documentation configures this storage.
from dagster._core.storage.event_log import SqliteEventLogStorage

_INDEX = "index"
_BUSY_TIMEOUT_S = 300  # other runs write to the index too


class PooledEventLog(SqliteEventLogStorage):
    def __init__(self, base_dir: str, inst_data: Any = None) -> None:
        self._engines: dict[str, sqlalchemy.Engine] = {}
        self._known: set[tuple[str, ...]] = set()  # tables and partitions seen to exist
        super().__init__(base_dir, inst_data)

    @classmethod
    def from_config_value(cls, inst_data: Any, config_value: Any) -> "PooledEventLog":
        return cls(inst_data=inst_data, **config_value)

    def run_connection(self, run_id: str | None = None) -> AbstractContextManager[Any]:
        shard = run_id or _INDEX
        if shard not in self._engines:
            with super().run_connection(shard):
                pass  # makes its tables
            self._engines[shard] = _engine(self.conn_string_for_shard(shard))
        return self._engines[shard].begin()

    def index_connection(self) -> AbstractContextManager[Any]:
        return self.run_connection(_INDEX)

    def has_table(self, table_name: str) -> bool:
        return self._remembered(super().has_table, table_name)

    def has_dynamic_partition(self, partitions_def_name: str, partition_key: str) -> bool:
        return self._remembered(super().has_dynamic_partition, partitions_def_name, partition_key)

    def _remembered(self, exists: Callable[..., bool], *names: str) -> bool:
        """Dagster asks these hundreds of times a run, and a yes stays true."""
        if names not in self._known and exists(*names):
            self._known.add(names)
        return names in self._known

    def dispose(self) -> None:
        for engine in self._engines.values():
            engine.dispose()
        super().dispose()


def _engine(url: str) -> sqlalchemy.Engine:
    engine = sqlalchemy.create_engine(url, connect_args={"timeout": _BUSY_TIMEOUT_S})

    @sqlalchemy.event.listens_for(engine, "connect")
    def flush_at_checkpoints(connection: sqlite3.Connection, _: object) -> None:
        # With a write-ahead log, a power cut can then lose the last events but not the database.
        connection.execute("PRAGMA synchronous = NORMAL")

    return engine
