"""What a plant and the chlorine's contact take to build, and what a plant uses up."""

from collections import defaultdict
from collections.abc import Iterator

from acueducto.core.units import LITRES_PER_M3
from acueducto.costs.quantities import Quantity
from acueducto.design.plant.contact import BAFFLE_WALLS, Remedies
from acueducto.design.plant.model import PlantDesign
from acueducto.ingest.prices.keys import Unit
from acueducto.words import Text, text

_SCRAPED_M_MONTH = 0.01  # of slow sand: two centimetres every other month


def place_of(plant: PlantDesign) -> str:
    """By which a price list names it."""
    return plant.sources[0] if len(plant.sources) == 1 else plant.id


def plant_quantities(plant: PlantDesign) -> Iterator[Quantity]:
    place, flow_lps = place_of(plant), plant.flow_m3s * LITRES_PER_M3

    def item(key: str, name: Text, measures: dict[Unit, float]) -> Quantity:
        chapter = text("budget.chapter.source", id=place)
        return Quantity(chapter, place, f"{key}@{place}", name, measures)

    # Equal filters in series are one item, so that a lump sum pays for them once.
    counts: dict[tuple[str, float, float], int] = defaultdict(int)
    media_m3: dict[tuple[str, str], float] = defaultdict(float)
    for unit in () if plant.existing else plant.units:
        counts[unit.process, unit.length_m, unit.width_m] += unit.count
        for layer in unit.layers:
            media_m3[layer.material, layer.grain_mm] += unit.m3_of(layer)
    for unit in plant.units:
        if count := counts.pop((unit.process, unit.length_m, unit.width_m), 0):
            name = text("budget.item.unit", name=text(f"plant.unit.{unit.process}"), size=unit.size)
            yield item(f"treatment:{unit.process}", name, {"each": count, "lump": 1})
    for (material, grain_mm), m3 in media_m3.items():
        name = text("budget.item.media", name=media_name(material, grain_mm))
        yield item(f"filter_media:{material}", name, {"m3": m3})
    if plant.prechlorinated and not plant.existing:
        name = text("plant.prechlorinator_item")
        yield item("treatment:prechlorinator", name, {"each": 1, "lump": 1})
    if plant.pump_head_m and not plant.existing:
        name = text("budget.item.plant_pump", flow=flow_lps, head=plant.pump_head_m)
        yield item("treatment:pump", name, {"each": 1, "lump": 1})
    if plant.place.raised_m and not plant.existing:
        name = text("budget.item.platform", height=plant.place.raised_m)
        yield item("treatment:platform", name, {"lump": 1, "each": 1})


def media_name(material: str, grain_mm: str) -> Text:
    name = text(f"plant.media.{material}")
    return text("plant.graded", name=name, grain=grain_mm) if grain_mm else name


def contact_quantities(tank: str, works: Remedies) -> Iterator[Quantity]:
    whole: dict[Unit, float] = {"each": 1, "lump": 1}
    chapter = text("budget.chapter.tank", id=tank)
    if factor := works.baffling:
        walls = next(count for earns, count in BAFFLE_WALLS.items() if earns >= factor)
        name = text("budget.item.baffles", walls=walls)
        yield Quantity(chapter, tank, f"contact:baffles@{tank}", name, whole)
    if works.pipe_m and works.pipe_mm:
        name = text("budget.item.contact_pipe", length=works.pipe_m, bore=works.pipe_mm)
        yield Quantity(chapter, tank, f"contact:pipe@{tank}", name, whole)


def media_spent(plant: PlantDesign) -> Iterator[tuple[str, float | None]]:
    """Each material and its m³ a month; None for an adsorbent of unknown life."""
    for unit in plant.units:
        if unit.process == "slow_filtration":
            yield "sand", unit.count * unit.area_m2 * _SCRAPED_M_MONTH
        elif unit.process == "arsenic_removal":
            yield "adsorbent", unit.life_months and unit.m3_of(unit.layers[0]) / unit.life_months
