"""The look that all figures share. Margins are fixed, as a layout engine would draw each twice."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from acueducto.core.units import MM_PER_INCH

WIDTH_MM = 160.0
PT_PER_MM = 72 / MM_PER_INCH
SMALL_PT = 6.0

INK = "#1f2933"
GREY = "#7b8794"
BLUE = "#1565a7"
RED = "#c0262d"
ORANGE = "#d9730d"
GREEN = "#2c7a4b"
PURPLE = "#7b3fa0"
EARTH = "#8a6d46"
SAND = "#efe6d6"
SERIES = (BLUE, ORANGE, GREEN, PURPLE, EARTH, GREY)

_STYLE: dict[Any, Any] = {
    "font.family": "DejaVu Sans",
    "font.size": 7,
    "text.parse_math": False,  # or a $ in a user's name would start a formula
    "text.color": INK,
    "text.hinting": "none",
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.5,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-6, 9),
    "axes.titlesize": 7.5,
    "axes.titley": 1.0,
    "grid.color": "#e4e7eb",
    "grid.linewidth": 0.4,
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "legend.frameon": False,
    "legend.fontsize": 6.5,
    "legend.columnspacing": 1.4,
    "legend.handletextpad": 0.6,
    "svg.hashsalt": "acueducto",  # or its ids would be random
    **{f"{axis}tick.color": GREY for axis in "xy"},
    **{f"{axis}tick.labelcolor": INK for axis in "xy"},
    **{f"{axis}tick.labelsize": 6.5 for axis in "xy"},
    **{f"{axis}tick.major.size": 2 for axis in "xy"},
    **{f"{axis}tick.major.width": 0.5 for axis in "xy"},
}


@contextmanager
def house_style() -> Iterator[None]:
    """Our settings over matplotlib's own, whatever the user's matplotlibrc says."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def canvas(height_mm: float) -> Canvas:
    return Canvas(figsize=(WIDTH_MM / MM_PER_INCH, height_mm / MM_PER_INCH), dpi=72)


def panel(sheet: Canvas, left: float, right: float, bottom: float, top: float) -> Axes:
    """Axes inside these margins, in mm."""
    height = sheet.get_figheight() * MM_PER_INCH
    across, up = 1 - (left + right) / WIDTH_MM, 1 - (bottom + top) / height
    return sheet.add_axes((left / WIDTH_MM, bottom / height, across, up))


def chart(
    sheet: Canvas,
    x_label: str,
    y_label: str,
    left: float = 16,
    right: float = 4,
    bottom: float = 15,
    top: float = 3,
) -> Axes:
    """A panel with a grid and titled axes, and room under it for a legend."""
    axes = panel(sheet, left, right, bottom, top)
    height = sheet.get_figheight() * MM_PER_INCH - bottom - top
    axes.set_xlabel(x_label)
    axes.set_ylabel(y_label)
    axes.xaxis.set_label_coords(0.5, -6 / height)
    axes.yaxis.set_label_coords(-11 / (WIDTH_MM - left - right), 0.5)
    axes.spines[["top", "right"]].set_visible(False)
    axes.locator_params(nbins=6)
    axes.grid()
    return axes


def legend(sheet: Canvas, entries: Sequence[tuple[Artist, str]] = (), columns: int = 4) -> None:
    """Along the foot: these entries, or else each label that was drawn, once."""
    drawn = (
        pair for axes in sheet.axes for pair in zip(*axes.get_legend_handles_labels(), strict=True)
    )
    by_label = {label: handle for handle, label in entries or drawn}
    sheet.legend(
        list(by_label.values()), list(by_label), loc="lower center", ncols=columns, borderaxespad=0
    )


def width_pt(words: str, size_pt: float = SMALL_PT) -> float:
    font = FontProperties(size=size_pt)
    return float(text_to_path.get_text_width_height_descent(words, font, False)[0])


def as_svg(sheet: Canvas) -> bytes:
    stream = io.BytesIO()
    sheet.savefig(
        stream, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
    )
    return stream.getvalue()
