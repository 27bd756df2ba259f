"""How the terrain is drawn: tints by height, under a faint hillshade."""

from dataclasses import dataclass
from xml.etree.ElementTree import Element

import numpy as np

from acueducto.outputs.qgis.markup import tag
from acueducto.outputs.raster import hillshade
from acueducto.terrain.grid import sample_grid
from acueducto.terrain.surface import Terrain

TINTS = ("#dcebd2", "#f1f1d6", "#eedfc2", "#e0c9b0")  # from low ground to high
_LEAST_CONTRAST = 40  # in greys: nearly level ground is not shaded as if it were hilly
_MULTIPLY = "6"


@dataclass(frozen=True)
class Relief:
    """The rasters' ranges. With them stated, QGIS need not scan the files and leave sidecars."""

    known: bool = False
    low_m: float = 0.0
    high_m: float = 0.0
    darkest: int = 0
    lightest: int = 255


def relief_of(terrain: Terrain) -> Relief:
    if terrain.empty:
        return Relief()
    grid = sample_grid(terrain)
    greys = 1 + 254 * hillshade(grid.z, grid.cell_m)
    if np.isnan(greys).all():
        return Relief()
    darkest, lightest = np.nanpercentile(greys, [0.5, 99.5]).round().astype(int).tolist()
    low_m, high_m = round(float(np.nanmin(grid.z)), 1), round(float(np.nanmax(grid.z)), 1)
    return Relief(True, low_m, high_m, darkest, lightest)


def tint_style(relief: Relief) -> Element:
    levels = np.linspace(relief.low_m, max(relief.high_m, relief.low_m + 1), len(TINTS)).tolist()
    items = (
        tag("item", value=level, label=f"{level:.1f}", color=tint, alpha=255)
        for level, tint in zip(levels, TINTS, strict=True)
    )
    legend = tag("rampLegendSettings", useContinuousLegend=0)
    shader = tag("colorrampshader", *items, legend, colorRampType="INTERPOLATED", clip=0)
    tints = tag(
        "rasterrenderer",
        tag("rastershader", shader),
        type="singlebandpseudocolor",
        band=1,
        opacity=1,
        classificationMin=levels[0],
        classificationMax=levels[-1],
    )
    return tag("qgis", _pipe(tints))


def shade_style(relief: Relief) -> Element:
    stretch = tag(
        "contrastEnhancement",
        tag("minValue", str(min(relief.darkest, relief.lightest - _LEAST_CONTRAST))),
        tag("maxValue", str(relief.lightest)),
        tag("algorithm", "StretchToMinimumMaximum"),
    )
    greys = tag(
        "rasterrenderer",
        stretch,
        type="singlebandgray",
        grayBand=1,
        gradient="BlackToWhite",
        opacity=0.24,
    )
    return tag("qgis", _pipe(greys), tag("blendMode", _MULTIPLY))


def _pipe(renderer: Element) -> Element:
    smooth = tag("rasterresampler", zoomedInResampler="bilinear", maxOversampling=2)
    return tag("pipe", renderer, smooth)
