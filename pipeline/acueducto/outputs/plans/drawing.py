"""The plan at its coordinates, profiles and plants to its east, and a layout for each."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import ezdxf
from ezdxf.document import Drawing
from ezdxf.filemanagement import new

from acueducto.design.mains.model import MainDesign, Mains
from acueducto.design.plant.model import PlantDesign
from acueducto.outputs.glossary import crs_words
from acueducto.outputs.layers import MapLayers, design_extent
from acueducto.outputs.plans.pen import DASHES, TEXT_STYLE, Pen, Point
from acueducto.outputs.plans.plan import draw_plan
from acueducto.outputs.plans.plant import draw_plant
from acueducto.outputs.plans.profile import draw_profile
from acueducto.outputs.plans.sheet import Panel
from acueducto.outputs.symbology import MapKey
from acueducto.words import Text, say

_METRES = 6  # DXF's code for the drawing's unit
_GAP_MM = 30.0  # between sheets, at the plan's scale


def write_plans(
    path: Path,
    layers: MapLayers,
    mains: Mains,
    plants: tuple[PlantDesign, ...],
    key: MapKey,
    notices: tuple[Text, ...],
) -> None:
    """With nothing to draw there is no file."""
    frames = layers.every()
    extent = design_extent(frames)
    if extent is None:
        return
    with _without_clock():
        doc = _blank()
        panel = _plan_panel(layers, key, notices)
        pen, paper = draw_plan(doc, frames, extent, key, panel, schematic=layers.schematic)
        x, y = pen.in_model(paper[0] + _GAP_MM, 0)
        for index, main in enumerate(mains.by_id.values(), 1):
            tab = say("plans.profile_tab", key.language, number=index)
            width_m = draw_profile(
                doc, main, _profile_panel(main, key, notices), key.language, (x, y), tab
            )
            x += width_m + _GAP_MM * pen.metres_per_mm
        for index, plant in enumerate(plants, 1):
            tab = say("plans.plant_tab", key.language, number=index)
            title = say("plans.plant", key.language, id=plant.id)
            panel = _panel(key, title, [notice.say(key.language) for notice in notices], [])
            x += draw_plant(doc, plant, panel, key.language, (x, y), tab)
            x += _GAP_MM * pen.metres_per_mm
        _open_on_plan(pen, paper)
        doc.layouts.delete("Layout1")
        # Left to the library, these are listed in the order of a set.
        for kind in sorted(doc.entitydb.dxf_types_in_use()):
            doc.classes.add_class(kind)
        with path.open("w", encoding="utf-8", newline="\r\n") as file:
            doc.write(file)


def _blank() -> Drawing:
    doc = new("R2010", units=_METRES)
    doc.styles.add(TEXT_STYLE, font="arial.ttf")
    for name, pattern in DASHES.items():
        doc.linetypes.add(name, pattern)
    doc.header["$LWDISPLAY"] = 1
    return doc


def _open_on_plan(pen: Pen, paper: Point) -> None:
    model = pen.doc.modelspace()
    model.dxf.extmin, model.dxf.extmax = (*pen.in_model(0, 0), 0), (*pen.in_model(*paper), 0)
    height_m = max(paper[1], paper[0] / 1.6) * pen.metres_per_mm
    pen.doc.set_modelspace_vport(height_m, pen.in_model(paper[0] / 2, paper[1] / 2))


def _plan_panel(layers: MapLayers, key: MapKey, notices: tuple[Text, ...]) -> Panel:
    language, has_network = key.language, "pipes" in layers.tables
    warnings = [notice.say(language) for notice in notices]
    warnings += [say("layers.drawn", language)] * layers.schematic
    notes = [crs_words(layers.crs, language), *[say("plans.node_key", language)] * has_network]
    panel = _panel(key, say("plans.plan", language), warnings, notes)
    return replace(panel, title=key.title(layers.schematic))


def _profile_panel(main: MainDesign, key: MapKey, notices: tuple[Text, ...]) -> Panel:
    language = key.language
    warnings = [notice.say(language) for notice in notices]
    warnings += [say("plans.assumed", language)] * main.profile_assumed
    subtitle = say("plans.profile", language, id=main.id)
    return _panel(key, subtitle, warnings, [say("plans.chainage_note", language)])


def _panel(key: MapKey, subtitle: str, warnings: list[str], notes: list[str]) -> Panel:
    warnings = warnings + [say("run.synthetic", key.language)] * key.synthetic
    notes = [*notes, say("plans.metres", key.language), say("plans.see_report", key.language)]
    return Panel(key.title(schematic=False), subtitle, (), notes, warnings)


@contextmanager
def _without_clock() -> Iterator[None]:
    """Despite its name, this option is ezdxf's one way to write no dates and no random ids."""
    options = ezdxf.options  # type: ignore[attr-defined]
    before = options.write_fixed_meta_data_for_testing
    options.write_fixed_meta_data_for_testing = True
    try:
        yield
    finally:
        options.write_fixed_meta_data_for_testing = before
