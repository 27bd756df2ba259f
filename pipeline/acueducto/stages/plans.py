"""The stage that draws the plans."""

from functools import partial
from pathlib import Path

from acueducto.design.mains.model import Mains
from acueducto.outputs.files import OutputFiles, produce
from acueducto.outputs.layers import MapLayers
from acueducto.outputs.symbology import MapKey
from acueducto.stages.stage import stage
from acueducto.system.serviceability import Serviceability
from acueducto.words import Text


@stage("outputs")
def plans(
    layers: MapLayers, mains: Mains, map_key: MapKey, serviceability: Serviceability
) -> partial[OutputFiles]:
    """plans.dxf: the plan in true coordinates, and one profile per main."""
    return partial(produce, "plans.dxf", _write, layers, mains, map_key, serviceability.notices)


def _write(
    path: Path, layers: MapLayers, mains: Mains, key: MapKey, notices: tuple[Text, ...]
) -> None:
    from acueducto.outputs.plans.drawing import write_plans  # ezdxf is slow to import

    write_plans(path, layers, mains, key, notices)
