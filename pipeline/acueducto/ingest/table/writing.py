"""CSV that a spreadsheet opens without running any of it, and that the reader reads back."""

from typing import Any, TextIO

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from acueducto.ingest.table.grid import Cells, as_cells, matching

# What a spreadsheet would take for a formula. A lone sign or a plain number is harmless.
_FORMULA, _HARMLESS = r"^\s*'*[=+\-@]", r"^(?:[-+=]|[-+]?\d+(?:\.\d+)?)$"
_DIGITS = 13  # fewer than a float holds, so that 30.480000000000004 prints as 30.48
_ROWS_AT_ONCE = 100_000


def write_csv(frame: pd.DataFrame, stream: TextIO) -> None:
    """Commas and a decimal point; text such as =1+1 is marked as text by a leading apostrophe.

    >>> import sys
    >>> write_csv(pd.DataFrame({"id": ["=1+1", "02"], "z": [-1.5, None]}), sys.stdout)
    id,z
    '=1+1,-1.5
    02,
    """
    stream.write(",".join(_quoted(as_cells([str(name) for name in frame])).to_pylist()) + "\n")
    for start in range(0, len(frame), _ROWS_AT_ONCE):
        columns = [_spelled(cells) for _, cells in frame[start : start + _ROWS_AT_ONCE].items()]
        stream.write("\n".join(_joined(*columns, ",").to_pylist()) + "\n")


def _spelled(cells: "pd.Series[Any]") -> Cells:
    if not pd.api.types.is_float_dtype(cells):
        return _quoted(as_cells(cells.astype("str").fillna("").tolist()))
    values = cells.to_numpy(float, na_value=np.nan)
    size = np.log10(np.abs(values), out=np.zeros(len(values)), where=np.abs(values) > 0)
    scale = 10 ** np.clip(_DIGITS - 1 - np.floor(size), 0, 22)
    rounded = pa.array(np.round(values * scale) / scale + 0.0, from_pandas=True)
    return rounded.cast(pa.large_string()).fill_null("")


def _quoted(cells: Cells) -> Cells:
    risky = matching(cells, _FORMULA) & ~matching(cells, _HARMLESS)
    cells = pc.if_else(risky, _joined("'", cells, ""), cells)
    quoted = _joined('"', pc.replace_substring(cells, '"', '""'), '"', "")
    return pc.if_else(matching(cells, '[",\r\n]'), quoted, cells)


def _joined(*parts: Cells | str) -> Cells:
    """Row by row; the last part is what stands between the others."""
    typed = (pa.scalar(p, pa.large_string()) if isinstance(p, str) else p for p in parts)
    return pc.binary_join_element_wise(*typed)
