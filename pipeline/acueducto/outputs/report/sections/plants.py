"""Each treatment plant, and the chlorine's contact time in each tank."""

from collections.abc import Iterator

from acueducto.costs.plants import media_name
from acueducto.design.plant.model import PlantDesign
from acueducto.outputs.report.blocks import (
    NOT_KNOWN,
    Banner,
    Block,
    Cell,
    Heading,
    Paragraph,
    Row,
    figure_column,
    fixed,
    rounded,
    table,
    text_column,
)
from acueducto.outputs.report.calculations import calculation, named
from acueducto.outputs.report.study import Study
from acueducto.words import text


def plants(study: Study) -> Iterator[Block]:
    for plant in study.plants.by_id.values():
        yield Heading(text("report.heading.plant", id=plant.id))
        yield Paragraph(text("report.about.plant"))
        for found in study.findings.every:
            if found.check == "treatment.verdict" and found.subject in plant.sources:
                yield Banner(found.text, found.status)
        yield from _units(plant)
        yield from study.pictures("plant", plant.id)
        columns = (text_column("treatment_unit", 3), text_column("medium", 3))
        figures = (figure_column("thickness", "m"), figure_column("media_volume", "m³"))
        yield from table(
            text("report.caption.media", id=plant.id), columns + figures, _media(plant)
        )
        yield from calculation(study, named(plant.id), plant.givens, plant.workings)
    for tank, contact in study.contact.by_id.items():
        yield Heading(text("report.heading.contact", id=tank))
        yield Paragraph(text("report.about.contact"))
        subject = text("report.subject.contact", id=tank)
        yield from calculation(study, subject, contact.givens, contact.workings)


def _units(plant: PlantDesign) -> Iterator[Block]:
    columns = (
        text_column("treatment_unit", 3.4),
        figure_column("cells", width=1),
        figure_column("inner_size", width=1.9),
        figure_column("cell_area", "m²"),
        figure_column("bed_depth", "m", 1.1),
        figure_column("load_rate", "m/h"),
        figure_column("one_out", "m/h", 1.1),
        figure_column("retention", "min", 1.2),
        figure_column("unit_head", "m", 1.1),
    )
    rows = (
        (
            text("report.numbered", number=number, name=unit.name),
            str(unit.count),
            unit.size,
            fixed(unit.area_m2),
            fixed(unit.depth_m),
            rounded(unit.rate_mh, digits=3),
            rounded(unit.one_out_mh, digits=3),
            rounded(unit.minutes, digits=3)
            if not unit.layers or unit.process == "arsenic_removal"
            else NOT_KNOWN,
            fixed(unit.head_m),
        )
        for number, unit in enumerate(plant.units, 1)
    )
    return table(text("report.caption.units", id=plant.id), columns, rows)


def _media(plant: PlantDesign) -> Iterator[Row]:
    for number, unit in enumerate(plant.units, 1):
        for index, layer in enumerate(unit.layers):
            name = media_name(layer.material, layer.grain_mm)
            yield (
                "" if index else text("report.numbered", number=number, name=unit.name),
                Cell(text("plant.support", name=name) if layer.support else name, capital=True),
                fixed(layer.depth_m),
                fixed(unit.m3_of(layer)),
            )
