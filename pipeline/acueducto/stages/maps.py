"""Stages that write the design for GIS and for EPANET."""

from functools import partial
from pathlib import Path

from acueducto.campaign.folder import CampaignFolder
from acueducto.demand.allocation.model import Allocation
from acueducto.demand.flows import Demand
from acueducto.design.distribution.fittings import NetworkFittings
from acueducto.design.distribution.limits import NetworkLimits
from acueducto.design.distribution.model import Distribution
from acueducto.design.layout.model import Layout
from acueducto.design.mains.model import Mains
from acueducto.design.plant.model import Plants
from acueducto.design.tanks import Tanks
from acueducto.ingest.survey.model import Survey
from acueducto.outputs.exports import check_formats, write_exports
from acueducto.outputs.files import OutputFiles, produce
from acueducto.outputs.findings_layer import with_findings
from acueducto.outputs.geopackage import write_geopackage
from acueducto.outputs.inp import write_inp
from acueducto.outputs.layers import MapLayers, map_layers
from acueducto.outputs.qgis.hillshade import Relief, relief_of
from acueducto.outputs.qgis.project import write_project
from acueducto.outputs.raster import write_hillshade, write_terrain
from acueducto.outputs.review import Review
from acueducto.outputs.symbology import MapKey, map_key_of
from acueducto.stages.stage import Validation, stage, validate
from acueducto.system.scheme import Scheme
from acueducto.terrain.contours import Contours
from acueducto.terrain.surface import Terrain
from acueducto_rules import Pack


@stage("outputs")
def layers(
    campaign: CampaignFolder,
    scheme: Scheme,
    survey: Survey,
    contours: Contours,
    layout: Layout,
    tanks: Tanks,
    mains: Mains,
    distribution: Distribution,
    allocation: Allocation,
    network_fittings: NetworkFittings,
    plants: Plants,
) -> partial[MapLayers]:
    """One table per map layer, one row per feature."""
    return partial(
        map_layers,
        campaign.settings.crs,
        survey,
        contours,
        layout.sites,
        scheme,
        tanks,
        mains,
        distribution,
        allocation,
        network_fittings.fittings,
        plants.built,
    )


@stage("outputs")
def checked_layers(
    campaign: CampaignFolder, layers: MapLayers, findings: Review
) -> partial[MapLayers]:
    """The map layers, and one more with a point for each finding that did not pass."""
    return partial(with_findings, layers, findings, campaign.settings.language)


@stage("outputs")
def map_key(campaign: CampaignFolder, design_norm: Pack, demand: Demand) -> partial[MapKey]:
    """The title, language and pressure limits with which every map is drawn."""
    settings, limits = campaign.settings, NetworkLimits(design_norm, demand.facts)
    return partial(map_key_of, settings.name, settings.language, settings.synthetic, limits)


@stage("outputs")
def geopackage(checked_layers: MapLayers, map_key: MapKey) -> partial[OutputFiles]:
    """design.gpkg: every layer, with its QGIS style."""
    return partial(produce, "design.gpkg", _write_layers, checked_layers, map_key)


@stage("outputs")
def relief(terrain: Terrain) -> partial[Relief]:
    """The range of the terrain's heights and shades."""
    return partial(relief_of, terrain)


@stage("outputs")
def qgis_project(
    checked_layers: MapLayers, map_key: MapKey, relief: Relief
) -> partial[OutputFiles]:
    """project.qgz: the layers of design.gpkg in groups over the terrain, and a print layout."""
    return partial(produce, "project.qgz", write_project, checked_layers, map_key, relief)


@stage("validation", checks=("outputs",))
def output_checks(campaign: CampaignFolder) -> partial[Validation]:
    """One finding per format asked for that the campaign's coordinates cannot be written in."""
    settings = campaign.settings
    return partial(validate, check_formats, settings.outputs.formats, settings.crs)


@stage("outputs")
def exports(
    campaign: CampaignFolder, checked_layers: MapLayers, map_key: MapKey
) -> partial[OutputFiles]:
    """The map layers in each further format that the campaign asks for."""
    formats = campaign.settings.outputs.formats
    return partial(produce, "design", write_exports, formats, checked_layers, map_key)


@stage("outputs")
def epanet_file(campaign: CampaignFolder, distribution: Distribution) -> partial[OutputFiles]:
    """network.inp: the network at peak hour."""
    return partial(produce, "network.inp", _write_network, distribution, campaign.settings.name)


@stage("outputs")
def rasters(terrain: Terrain) -> partial[OutputFiles]:
    """terrain.tif and hillshade.tif."""
    return partial(produce, "terrain.tif", _write_rasters, terrain)


def _write_layers(path: Path, layers: MapLayers, key: MapKey) -> None:
    write_geopackage(path, layers.every(), key)


def _write_network(path: Path, design: Distribution, title: str) -> None:
    if design.network.pipes:
        write_inp(path, design.network, design.heads_m, design.demands_m3s, design.friction, title)


def _write_rasters(path: Path, terrain: Terrain) -> None:
    if not terrain.empty:
        write_terrain(terrain, path)
        write_hillshade(terrain, path.with_name("hillshade.tif"))
