"""The stage that writes the page for readers with no GIS."""

from functools import partial

from acueducto.costs.budget import Budget
from acueducto.outputs.figures.model import Figures
from acueducto.outputs.files import OutputFiles
from acueducto.outputs.layers import MapLayers
from acueducto.outputs.page.document import web_page
from acueducto.outputs.review import Review
from acueducto.outputs.summary import Summary
from acueducto.outputs.symbology import MapKey
from acueducto.stages.stage import stage
from acueducto.system.serviceability import Serviceability
from acueducto_rules import Pack


@stage("outputs")
def page(
    map_key: MapKey,
    summary: Summary,
    findings: Review,
    serviceability: Serviceability,
    budget: Budget,
    checked_layers: MapLayers,
    figures: Figures,
    design_norm: Pack,
    water_norms: tuple[Pack, ...],
) -> partial[OutputFiles]:
    """report.html: the verdict, a map, the key figures and the findings."""
    norms = {n.id: Pack(n.id, n.title) for n in (design_norm, *water_norms) if n.id}  # names only
    return partial(
        web_page, map_key, summary, findings, serviceability, budget, checked_layers, figures, norms
    )
