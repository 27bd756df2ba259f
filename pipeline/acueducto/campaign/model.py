"""campaign.toml, format 1."""

from typing import Annotated, Literal

from pydantic import BeforeValidator

from acueducto.campaign.alternatives import Alternative
from acueducto.campaign.base import Name, Section, as_tuple
from acueducto.campaign.boxes import Box
from acueducto.campaign.budget import BudgetSettings
from acueducto.campaign.demand import DemandSettings, PopulationSettings, SewerSettings
from acueducto.campaign.economics import Economics
from acueducto.campaign.files import Files
from acueducto.campaign.hydraulics import HydraulicSettings, OperationSettings
from acueducto.campaign.mains import Main
from acueducto.campaign.network import NetworkSettings
from acueducto.campaign.outputs import OutputSettings
from acueducto.campaign.plants import Plant
from acueducto.campaign.power import Power, SunSettings
from acueducto.campaign.sources import Source
from acueducto.campaign.tanks import Tank
from acueducto.campaign.taps import TapSettings
from acueducto.campaign.treatment import TreatmentSettings
from acueducto.words import Language


class NormSettings(Section):
    design: Name | None = None
    """The design norm: a shipped pack's id, or the path of a TOML pack of your own."""
    water: Annotated[tuple[Name, ...], BeforeValidator(as_tuple)] = ()
    """The drinking-water norm, or a list of them to see side by side."""


class Waiver(Section):
    """A finding that the engineer accepts. It keeps its status, and shows the reason."""

    check: Name
    """The check, as findings.json names it."""
    subject: Name | None = None
    """The one source, main, tank, node or pipe; left out, all of them."""
    reason: Name
    """Why it is acceptable."""


class Campaign(Section):
    format: Literal[1]
    """The version of this file's format."""
    name: Name
    """The village or project."""
    language: Language = "es"
    """Of findings, legends and reports."""
    crs: Name | None = None
    """The projected coordinate system, in metres, such as `EPSG:32616`; or `local`."""
    location: Name | None = None
    """Latitude and longitude, at which a network with no coordinates is drawn as a schematic."""
    currency: str = ""
    """The currency of every price."""
    synthetic: bool = False
    """Marks invented data, and so labels every output."""
    norms: NormSettings = NormSettings()
    """The rule packs that the design is held against."""
    files: Files = Files()
    """The field files."""
    population: PopulationSettings | None = None
    """How many people there are, and will be."""
    demand: DemandSettings = DemandSettings()
    """How much water they use."""
    economics: Economics | None = None
    """What compares diameters, pumps and alternatives over time."""
    sources: tuple[Source, ...] = ()
    """Wells, springs, rivers and utility connections."""
    treatment: TreatmentSettings = TreatmentSettings()
    """Chlorination and blending."""
    plants: tuple[Plant, ...] = ()
    """Treatment plants. Left out, one is proposed for each source whose water needs it."""
    mains: tuple[Main, ...] = ()
    power: tuple[Power, ...] = ()
    """What drives each pump: the grid, the sun or a generator."""
    sun: SunSettings | None = None
    """The sunshine, for solar pumps."""
    boxes: tuple[Box, ...] = ()
    tanks: tuple[Tank, ...] = ()
    """Storage, new or existing."""
    hydraulics: HydraulicSettings = HydraulicSettings()
    """The friction formula and the water's temperature."""
    network: NetworkSettings = NetworkSettings()
    """How the network is laid out, loaded and sized."""
    taps: TapSettings = TapSettings()
    """How many taps open together, and the orifices that even them out."""
    operation: OperationSettings = OperationSettings()
    """The simulation of several days' running."""
    sewer: SewerSettings | None = None
    """Design flows for a sewer."""
    alternatives: tuple[Alternative, ...] = ()
    budget: BudgetSettings = BudgetSettings()
    """Mark-ups, crews and running costs."""
    outputs: OutputSettings = OutputSettings()
    waivers: tuple[Waiver, ...] = ()
