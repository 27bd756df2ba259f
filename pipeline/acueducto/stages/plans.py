"""The stage that draws the plans."""

from functools import partial
from pathlib import Path

from acueducto.design.mains.model import Mains
from acueducto.design.plant.model import PlantDesign, Plants
from acueducto.outputs.files import OutputFiles, produce
from acueducto.outputs.layers import MapLayers
from acueducto.outputs.symbology import MapKey
from acueducto.stages.stage import stage
from acueducto.system.serviceability import Serviceability
from acueducto.words import Text


@stage("outputs")
def plans(
    layers: MapLayers, mains: Mains, plants: Plants, map_key: MapKey, serviceability: Serviceability
) -> partial[OutputFiles]:
    """plans.dxf: the plan in true coordinates, a profile per main and a sheet per plant."""
    drawn = layers, mains, plants.built
    return partial(produce, "plans.dxf", _write, *drawn, map_key, serviceability.notices)


def _write(
    path: Path,
    layers: MapLayers,
    mains: Mains,
    plants: tuple[PlantDesign, ...],
    key: MapKey,
    notices: tuple[Text, ...],
) -> None:
    from acueducto.outputs.plans.drawing import write_plans  # ezdxf is slow to import

    write_plans(path, layers, mains, plants, key, notices)
