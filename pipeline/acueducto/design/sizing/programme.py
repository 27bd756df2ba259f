"""A linear or mixed-integer programme for HiGHS, put together from blocks of arrays."""

from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from acueducto.core.arrays import Floats, Ints


class Programme:
    def __init__(self) -> None:
        self.column_count = self.row_count = 0
        self._columns: list[tuple[Floats, ...]] = []
        self._rows: list[tuple[Floats, ...]] = []
        self._entries: list[tuple[Any, ...]] = []

    def columns(
        self, cost: ArrayLike, lower: ArrayLike, upper: ArrayLike, *, whole: bool = False
    ) -> Ints:
        """Adds variables to be minimised at a cost, and returns their numbers in the same shape."""
        block = np.broadcast_arrays(cost, lower, upper, whole)
        self._columns.append(tuple(part.ravel() for part in block))
        self.column_count += block[0].size
        first = self.column_count - block[0].size
        return np.arange(first, self.column_count).reshape(block[0].shape)

    def rows(self, lower: ArrayLike, upper: ArrayLike) -> Ints:
        block = np.broadcast_arrays(lower, upper)
        self._rows.append(tuple(block))
        self.row_count += block[0].size
        return np.arange(self.row_count - block[0].size, self.row_count)

    def put(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike) -> None:
        """Sets coefficients. Each place may be given once."""
        self._entries.append(tuple(a.ravel() for a in np.broadcast_arrays(rows, columns, values)))

    def load(self, highs: Any) -> None:
        cost, lower, upper, whole = map(np.concatenate, zip(*self._columns, strict=True))
        row_lower, row_upper = map(np.concatenate, zip(*self._rows, strict=True))
        rows, columns, values = map(np.concatenate, zip(*self._entries, strict=True))
        kept = np.flatnonzero(np.abs(values) > 1e-9)
        kept = kept[np.argsort(columns[kept], kind="stable")]
        starts = np.searchsorted(columns[kept], np.arange(self.column_count))
        highs.passModel(
            self.column_count,
            self.row_count,
            len(kept),
            highspy.MatrixFormat.kColwise,
            highspy.ObjSense.kMinimize,
            0.0,
            *(part.astype(np.float64) for part in (cost, lower, upper, row_lower, row_upper)),
            starts.astype(np.int32),
            rows[kept].astype(np.int32),
            values[kept].astype(np.float64),
            whole.astype(np.int32),
        )


def quiet_highs(**options: object) -> Any:
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, **options}.items():
        highs.setOptionValue(name, value)
    return highs


def is_optimal(highs: Any) -> bool:
    return bool(highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)
