"""Cells of an elevation raster that stand for "no data", though the file does not say so."""

import numpy as np

from acueducto.core.arrays import Floats, Mask

_LEAST_CLIFF_M = 10.0
_TIMES_USUAL = 4.0  # a cliff is this much higher than nine in ten steps between neighbours
_RIM_SHARE = 0.25  # of a patch's edge that is cliff: the rest may be a shore
_FEWEST_CELLS = 4  # of a fill that is not 0
_HIGH_FILLS = (255, 999, 8888)
_SIDES = (
    (np.s_[:, :-1], np.s_[:, 1:]),
    (np.s_[:, 1:], np.s_[:, :-1]),
    (np.s_[:-1], np.s_[1:]),
    (np.s_[1:], np.s_[:-1]),
)


def find_fill(z: Floats) -> tuple[float, Mask] | None:
    """A value whose patches end in cliffs, and their cells. The sea, also 0, ends in a shore."""
    lowest, highest = float(np.nanmin(z)), float(np.nanmax(z))
    # Any other level patch between cliffs may be a mesa or a lake.
    for value in (0.0, *[lowest] * (lowest < 0), *[highest] * (highest in _HIGH_FILLS)):
        level = z == value
        if np.count_nonzero(level) >= (_FEWEST_CELLS if value else 1):
            fill = _walled(z, level, value)
            if fill.any():
                return value, fill
    return None


def _walled(z: Floats, level: Mask, value: float) -> Mask:
    from scipy import ndimage

    ground = np.where(level, np.nan, z)
    every = max(1, len(z) // 500)
    steps = np.abs(np.append(np.diff(ground[::every]), np.diff(ground[:, ::every], axis=0)))
    steps = steps[np.isfinite(steps)]
    if not steps.size:
        return np.zeros_like(level)
    cliff = max(_LEAST_CLIFF_M, _TIMES_USUAL * float(np.percentile(steps, 90)))
    patches, count = ndimage.label(level)
    edges, cliffs = np.zeros((2, count + 1))
    for own, beside in _SIDES:
        edge = level[own] & np.isfinite(ground[beside])
        patch, step = patches[own][edge], abs(ground[beside][edge] - value)
        edges += np.bincount(patch, minlength=count + 1)
        cliffs += np.bincount(patch[step > cliff], minlength=count + 1)
    fill: Mask = (cliffs > _RIM_SHARE * edges)[patches]
    if not fill.any():
        return fill
    # Resampling blends the fill into the ground beside it, which leaves a ledge half way down.
    rim = ndimage.binary_dilation(fill, np.ones((3, 3), bool))
    apart = np.nan_to_num(abs(ground - value))
    ledge: Mask = rim & (ndimage.maximum_filter(apart, 3) - apart > cliff)
    return fill | (ledge & ~np.isnan(z))
