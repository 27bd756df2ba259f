"""`acueducto sql`: query the warehouse."""

import json
import math
import sys
from datetime import timedelta
from decimal import Decimal
from typing import Annotated, Any, Literal

import typer

from acueducto.cli.console import refusals
from acueducto.core.findings import InputRefused, problem
from acueducto.words import text, user_language

_TABLES = """
SELECT table_name AS name, comment FROM duckdb_tables()
UNION ALL SELECT view_name, comment FROM duckdb_views() WHERE NOT internal
"""


def command(
    query: Annotated[
        str, typer.Argument(help="DuckDB SQL. Left out, the tables are listed.", show_default=False)
    ] = _TABLES,
    shape: Annotated[
        Literal["table", "csv", "json"], typer.Option("--format", help="How to print the rows.")
    ] = "table",
    rebuild: Annotated[
        bool, typer.Option("--rebuild", help="First build the warehouse anew from the history.")
    ] = False,
) -> None:
    """Query the tables of every campaign and run."""
    import duckdb

    from acueducto.history.home import Home
    from acueducto.history.warehouse import reading, rebuild_warehouse

    home = Home.from_environment()
    with refusals():
        if not home.campaign_keys():
            raise InputRefused([problem("history.run", text("history.empty", home=str(home.root)))])
        try:
            notes = rebuild_warehouse(home) if rebuild else ()
            with reading(home) as (database, warnings):
                asked = query if database.extract_statements(query) else _TABLES
                relation = database.sql(asked)
                if relation is None:  # a statement that gives no rows, such as COPY
                    return
                answer = relation.to_arrow_reader().read_all()
        except (duckdb.Error, OSError) as error:
            words = text("history.query", why=str(error))
            raise InputRefused([problem("history.query", words)]) from error
    for note in warnings or notes:
        print(note.say(user_language()), file=sys.stderr)
    rows = list(zip(*(_plain(column.to_pylist()) for column in answer.columns), strict=True))
    _print(shape, _distinct(answer.column_names), rows)


def _plain(value: Any) -> Any:
    """Numbers as JSON has them: a sum of integers arrives as a decimal, and 1 / 0 as infinity."""
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if getattr(value, "months", None) == 0:  # an interval, such as that between two runs
        return timedelta(value.days, microseconds=value.nanoseconds // 1000)
    if isinstance(value, Decimal):
        return int(value) if value == value.to_integral_value() else float(value)
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _distinct(names: list[str]) -> list[str]:
    """A join may give two columns one name, and JSON would keep only the last."""
    return [f"{name}_{i + 1}" if name in names[:i] else name for i, name in enumerate(names)]


def _print(shape: str, columns: list[str], rows: list[tuple[Any, ...]]) -> None:
    if shape == "json":
        records = [dict(zip(columns, row, strict=True)) for row in rows]
        print(json.dumps(records, ensure_ascii=False, indent=1, default=str))
    elif shape == "csv":
        import pandas as pd

        from acueducto.ingest.table.writing import write_csv

        write_csv(pd.DataFrame(rows, columns=columns, dtype=object).convert_dtypes(), sys.stdout)
    else:
        from rich.table import Column, Table

        from acueducto.cli.screen import console

        table = Table(*(Column(name, overflow="fold") for name in columns), box=None)
        for row in rows:
            table.add_row(*("" if cell is None else str(cell) for cell in row))
        console().print(table)
