"""warehouse.duckdb: every stored run as SQL tables. The history is the record; this follows it."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice

import duckdb
import pandas as pd
from pydantic_core import to_json

from acueducto.core.disk import PARTIAL, sha256
from acueducto.core.findings import InputRefused
from acueducto.history.home import Home
from acueducto.history.runs import StoredRun, runs_of
from acueducto.history.schema import HEADLINES, TABLES
from acueducto.outputs.review import flattened
from acueducto.words import Text, text

# Extensions would be downloaded, and users work offline.
_OFFLINE: dict[str, str | bool | int | float | list[str]] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
}
_RUNS_AT_ONCE = 200
_SCHEMA = sha256(to_json(TABLES))


def update_warehouse(home: Home) -> tuple[Text, ...]:
    """Adds the runs that it lacks. What goes wrong is returned as a note: it never fails a run."""
    try:
        with home.lock("warehouse"):
            if not home.warehouse.exists():
                return _built_aside(home)
            with duckdb.connect(home.warehouse, config=_OFFLINE) as database:
                return _catch_up(database, home)
    except (duckdb.Error, OSError) as error:
        return (text("history.warehouse_behind", why=str(error).partition("\n")[0]),)


def rebuild_warehouse(home: Home) -> tuple[Text, ...]:
    """Builds it anew from the history. The old file, which may hold a user's tables, is kept."""
    with home.lock("warehouse"):
        for suffix in ("", ".wal"):
            old = home.warehouse.with_name(home.warehouse.name + suffix)
            kept = old.with_name(f"warehouse.previous.duckdb{suffix}")
            if old.exists():
                old.replace(kept)
            elif suffix:
                kept.unlink(missing_ok=True)
        return _built_aside(home)


@contextmanager
def reading(home: Home) -> Iterator[tuple[duckdb.DuckDBPyConnection, tuple[Text, ...]]]:
    """The warehouse, up to date and read-only; while another program holds it, a copy in memory."""
    if not update_warehouse(home):
        try:
            database = duckdb.connect(home.warehouse, read_only=True, config=_OFFLINE)
        except duckdb.Error:
            pass  # a run took it between the update and now
        else:
            with database:
                yield database, ()
            return
    with duckdb.connect(config=_OFFLINE) as database:
        yield database, _catch_up(database, home)


def _built_aside(home: Home) -> tuple[Text, ...]:
    """A kill while DuckDB creates a file leaves one that it cannot open, hence the rename."""
    aside = home.warehouse.with_name(f"warehouse{PARTIAL}")
    for leftover in home.root.glob(f"{aside.name}*"):
        leftover.unlink()
    home.warehouse.with_name(f"{home.warehouse.name}.wal").unlink(missing_ok=True)
    with duckdb.connect(aside, config=_OFFLINE) as database:
        notes = _catch_up(database, home)
    aside.replace(home.warehouse)
    return notes


def _catch_up(database: duckdb.DuckDBPyConnection, home: Home) -> tuple[Text, ...]:
    _ensure_schema(database)
    loaded = set(database.execute("SELECT campaign, run_id FROM runs").fetchall())
    pending = (
        run
        for key in home.campaign_keys()
        for run in runs_of(home, key)
        if (key, run.path.name) not in loaded
    )
    notes = []
    while batch := list(islice(pending, _RUNS_AT_ONCE)):
        rows = []
        for run in batch:
            try:
                rows.append(_rows_of(run))
            except InputRefused as refusal:
                notes.append(
                    text("history.left_out", run=str(run.path), why=refusal.findings[0].text)
                )
        database.begin()
        for table in TABLES:
            _insert(database, table.name, [run_rows[table.name] for run_rows in rows])
        database.commit()
    return tuple(notes)


def _insert(database: duckdb.DuckDBPyConnection, table: str, parts: list[pd.DataFrame]) -> None:
    filled = [part for part in parts if not part.empty]
    if filled:
        database.register("arriving", pd.concat(filled, ignore_index=True))
        database.execute(f"INSERT INTO {table} BY NAME SELECT * FROM arriving")
        database.unregister("arriving")


def _ensure_schema(database: duckdb.DuckDBPyConnection) -> None:
    """Tables of another version are emptied and made again; the history then refills them."""
    marks = "SELECT comment FROM duckdb_views() WHERE view_name = 'latest_runs'"
    if any(_SCHEMA in (comment or "") for (comment,) in database.execute(marks).fetchall()):
        return
    statements = []
    for table in TABLES:
        columns = ", ".join(f'"{name}" {kind}' for name, kind, _ in table.columns)
        statements.append(f"CREATE OR REPLACE TABLE {table.name} ({columns})")
        statements.append(f"COMMENT ON TABLE {table.name} IS {_literal(table.grain)}")
        statements += [
            f'COMMENT ON COLUMN {table.name}."{name}" IS {_literal(meaning)}'
            for name, _, meaning in table.columns
        ]
    statements += [
        # Without `status`, which is always the same there and would clash with a finding's.
        "CREATE OR REPLACE VIEW latest_runs AS "
        "SELECT * EXCLUDE (status) FROM runs WHERE status = 'designed' "
        "QUALIFY run_id = max(run_id) OVER (PARTITION BY campaign)",
        f"COMMENT ON VIEW latest_runs IS 'Each campaign''s last design (schema {_SCHEMA})'",
    ]
    database.execute(";".join(["BEGIN", *statements, "COMMIT"]))


def _literal(words: str) -> str:
    return "'" + words.replace("'", "''") + "'"


def _rows_of(run: StoredRun) -> dict[str, pd.DataFrame]:
    record, figures = run.record, dict(flattened(run.summary))
    headlines = {column: figures.get(key) for column, key in HEADLINES.items()}
    hashes = [("file", *pair) for pair in record.inputs.items()]
    hashes += [("pack", *pair) for pair in record.packs.items()]
    derived = {
        "runs": pd.DataFrame([vars(record) | headlines]),
        "inputs": pd.DataFrame(hashes, columns=["kind", "name", "sha256"]),
        "figures": pd.DataFrame(map(_figure, figures.items()), columns=["key", "value", "text"]),
    }
    rows = {}
    for table in TABLES:
        frame = derived[table.name] if table.name in derived else run.table(table.name)
        keyed = frame.assign(campaign=record.campaign, run_id=record.run_id)
        rows[table.name] = keyed[[name for name, _, _ in table.columns if name in keyed]]
    return rows


def _figure(item: tuple[str, object]) -> tuple[str, float | None, str | None]:
    key, value = item
    if isinstance(value, int | float) and not isinstance(value, bool):
        return key, float(value), None
    return key, None, value if value is None or isinstance(value, str) else to_json(value).decode()
