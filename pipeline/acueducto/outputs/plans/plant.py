"""A sheet for a treatment plant: its plan over its section, at one scale."""

from dataclasses import replace

import shapely
from ezdxf.document import Drawing

from acueducto.core.units import LITRES_PER_M3
from acueducto.costs.plants import media_name
from acueducto.design.plant.model import PlantDesign, Unit
from acueducto.outputs.plans.pen import LEFT, Pen, Point
from acueducto.outputs.plans.sheet import (
    MARGIN,
    PAPERS,
    Entry,
    Panel,
    add_layout,
    draw_frame,
    field_of,
    round_scale,
)
from acueducto.outputs.plant_shapes import COLOURS, WALL_M, shapes_of
from acueducto.outputs.spots import Spot
from acueducto.words import Language, say, text

_TEXT_MM, _INSET_MM, _BETWEEN_MM = 2.2, 20.0, 45.0


def draw_plant(
    doc: Drawing, plant: PlantDesign, panel: Panel, language: Language, origin: Point, tab: str
) -> float:
    """Both views are true in the model. Gives the sheet's width there."""
    drawn, layer = list(shapes_of(plant)), Pen(doc, language, origin, 1).layer
    keys = dict.fromkeys(key for one in drawn for key, _ in one.fills)
    legend = [
        Entry(say(f"plant.media.{key}", language).capitalize(), layer(f"plant_{key}", COLOURS[key]))
        for key in keys
    ]
    panel = replace(panel, legend=legend, notes=[*_notes(plant, language), *panel.notes])
    paper = next((p for p in PAPERS if field_of(p)[1] >= panel.height), PAPERS[-1])
    _, low_m, length_m, high_m = shapely.total_bounds([one.shell for one in drawn])
    across_m = max(one.cells[-1].bounds[3] for one in drawn)
    width, height = (side - 2 * _INSET_MM for side in field_of(paper))
    least = 1000 * max(length_m / width, (across_m + high_m - low_m) / (height - _BETWEEN_MM))
    pen = Pen(doc, language, origin, round_scale(max(least, 20)))
    left = base = MARGIN + _INSET_MM
    plan_base = base + (high_m - low_m) / pen.metres_per_mm + _BETWEEN_MM

    def at(x_m: float, y_m: float, bottom: float) -> Point:
        return left + x_m / pen.metres_per_mm, bottom + y_m / pen.metres_per_mm

    def trace(name: str, shape: shapely.Polygon, bottom: float) -> None:
        pen.line(layer(name), [at(x, y, bottom) for x, y in shape.exterior.coords])

    def write(words: str, x_m: float, y_m: float, bottom: float, rise: float) -> None:
        x, y = at(x_m, y_m, bottom)
        pen.text(layer("plant_text"), words, Spot(x, y + rise), _TEXT_MM)

    datum = base - low_m / pen.metres_per_mm
    for number, one in enumerate(drawn, 1):
        for cell in one.cells:
            trace("plant", cell, plan_base)
        if not one.unit.round:
            trace(
                "plant",
                shapely.union_all(one.cells).envelope.buffer(WALL_M, join_style="mitre"),
                plan_base,
            )
        write(
            f"({number})\n{one.unit.size.say(language)}",
            one.middle_m,
            one.cells[-1].bounds[3] + WALL_M,
            plan_base,
            6,
        )
        for key, band in one.fills:
            trace(f"plant_{key}", band, datum)
        trace("plant", one.shell, datum)
        level = (
            "" if one.inlet_m is None else "\n" + say("plans.water_at", language, level=one.inlet_m)
        )
        write(f"({number}){level}", one.middle_m, one.shell.bounds[3], datum, 6)
        write(
            say("plans.floor", language, level=one.shell.bounds[1]),
            one.middle_m,
            one.shell.bounds[1],
            datum,
            -3,
        )
    for key, bottom in (("plant_plan", plan_base), ("plant_section", base)):
        pen.text(
            layer("plant_text"), say(f"plans.{key}", language), Spot(left, bottom - 13), 3.2, LEFT
        )
    draw_frame(pen, paper, panel, say("plans.scale", language, scale=int(pen.scale)), paper[1])
    add_layout(pen, tab, paper)
    return paper[0] * pen.metres_per_mm


def _notes(plant: PlantDesign, language: Language) -> list[str]:
    duty = {"flow": plant.flow_m3s * LITRES_PER_M3, "head": plant.head_m}
    notes = [say("plans.plant_duty", language, **duty)]
    notes += (_note(number, unit, language) for number, unit in enumerate(plant.units, 1))
    if plant.pump_head_m:
        notes.append(say("budget.item.plant_pump", language, **duty | {"head": plant.pump_head_m}))
    return [*notes, say("plans.plant_note", language)]


def _note(number: int, unit: Unit, language: Language) -> str:
    layers = tuple(
        text("plant.layer", depth=layer.depth_m, name=media_name(layer.material, layer.grain_mm))
        for layer in unit.layers
    ) or (text("plant.layer", depth=unit.depth_m, name=text("plant.media.water")),)
    named = {"name": unit.name, "size": unit.size}
    return say("plans.unit", language, number=number, count=unit.count, layers=layers, **named)
