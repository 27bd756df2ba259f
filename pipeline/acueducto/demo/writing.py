"""A synthetic campaign as text."""

from collections.abc import Mapping
from importlib.resources import files

import pandas as pd
from jinja2 import Environment, StrictUndefined

from acueducto.core.findings import SETTINGS_FILE


def rendered(template: str, **values: object) -> str:
    engine = Environment(trim_blocks=True, keep_trailing_newline=True, undefined=StrictUndefined)
    return engine.from_string((files(__package__) / template).read_text("utf-8")).render(values)


def as_files(tables: Mapping[str, pd.DataFrame], settings: str) -> dict[str, str]:
    written = {name: t.to_csv(index=False, lineterminator="\n") for name, t in tables.items()}
    return written | {SETTINGS_FILE: settings}
