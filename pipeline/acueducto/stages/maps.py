"""Stages that write the design for GIS and for EPANET."""

from functools import partial
from pathlib import Path

from acueducto.campaign.folder import CampaignFolder
from acueducto.demand.allocation.model import Allocation
from acueducto.design.distribution.fittings import NetworkFittings
from acueducto.design.distribution.model import Distribution
from acueducto.design.layout.model import Layout
from acueducto.design.mains.model import Mains
from acueducto.design.tanks import Tanks
from acueducto.ingest.survey.model import Survey
from acueducto.outputs.files import OutputFiles, produce
from acueducto.outputs.findings_layer import with_findings
from acueducto.outputs.geopackage import write_geopackage
from acueducto.outputs.inp import write_inp
from acueducto.outputs.layers import MapLayers, map_layers
from acueducto.outputs.raster import write_terrain
from acueducto.outputs.review import Review
from acueducto.stages.stage import stage
from acueducto.terrain.contours import Contours
from acueducto.terrain.surface import Terrain


@stage("outputs")
def layers(
    campaign: CampaignFolder,
    survey: Survey,
    contours: Contours,
    layout: Layout,
    tanks: Tanks,
    mains: Mains,
    distribution: Distribution,
    allocation: Allocation,
    network_fittings: NetworkFittings,
) -> partial[MapLayers]:
    """One table per map layer, one row per feature."""
    kinds = {source.id: source.kind for source in campaign.settings.sources}
    return partial(
        map_layers,
        campaign.settings.crs,
        survey,
        contours,
        layout.sites,
        kinds,
        tanks,
        mains,
        distribution,
        allocation,
        network_fittings.fittings,
    )


@stage("outputs")
def checked_layers(
    campaign: CampaignFolder, layers: MapLayers, findings: Review
) -> partial[MapLayers]:
    """The map layers, and one more with a point for each finding that did not pass."""
    return partial(with_findings, layers, findings, campaign.settings.language)


@stage("outputs")
def geopackage(checked_layers: MapLayers) -> partial[OutputFiles]:
    """design.gpkg."""
    return partial(produce, "design.gpkg", write_geopackage, checked_layers)


@stage("outputs")
def epanet_file(campaign: CampaignFolder, distribution: Distribution) -> partial[OutputFiles]:
    """network.inp: the network at peak hour."""
    return partial(produce, "network.inp", _write_network, distribution, campaign.settings.name)


@stage("outputs")
def rasters(terrain: Terrain) -> partial[OutputFiles]:
    """terrain.tif."""
    return partial(produce, "terrain.tif", _write_rasters, terrain)


def _write_network(path: Path, design: Distribution, title: str) -> None:
    if design.network.pipes:
        write_inp(path, design.network, design.heads_m, design.demands_m3s, design.friction, title)


def _write_rasters(path: Path, terrain: Terrain) -> None:
    if not terrain.empty:
        write_terrain(terrain, path)
