"""CSV that a spreadsheet opens without running any of it, and that the reader reads back."""

from typing import TextIO

import pandas as pd

# What a spreadsheet would take for a formula. A lone sign or a plain number is harmless.
_FORMULA = r"(?s)^(?![-+=]$|[-+]?\d+(?:\.\d+)?$)\s*('*[=+\-@])"


def write_csv(frame: pd.DataFrame, stream: TextIO) -> None:
    """Commas and a decimal point; text such as =1+1 is marked as text by a leading apostrophe.

    >>> import sys
    >>> write_csv(pd.DataFrame({"id": ["=1+1", "02"], "z": [-1.5, None]}), sys.stdout)
    id,z
    '=1+1,-1.5
    02,
    """
    guarded = frame.copy(deep=False)
    for name in frame.select_dtypes(["object", "string", "category"]):
        guarded[name] = _guarded(frame[name].astype("str"))
    headers = _guarded(pd.Series(frame.columns, dtype="str")).tolist()
    guarded.to_csv(stream, index=False, header=headers, float_format="%.13g", lineterminator="\n")


def _guarded(cells: "pd.Series[str]") -> "pd.Series[str]":
    risky = cells.str.contains(r"^\s*['=+\-@]", na=False)
    return cells.mask(risky, cells[risky].str.replace(_FORMULA, r"'\1", regex=True))
