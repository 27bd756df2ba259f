"""campaign.toml, format 1."""

from typing import Annotated, Literal

from pydantic import BeforeValidator

from acueducto.campaign.alternatives import Alternative
from acueducto.campaign.base import Name, Section, as_tuple
from acueducto.campaign.budget import BudgetSettings
from acueducto.campaign.demand import DemandSettings, PopulationSettings, SewerSettings
from acueducto.campaign.economics import Economics
from acueducto.campaign.files import Files
from acueducto.campaign.hydraulics import HydraulicSettings, OperationSettings
from acueducto.campaign.mains import Main
from acueducto.campaign.network import NetworkSettings
from acueducto.campaign.sources import Source
from acueducto.campaign.tanks import Tank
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
    files: Files = Files()
    population: PopulationSettings | None = None
    demand: DemandSettings = DemandSettings()
    economics: Economics | None = None
    sources: tuple[Source, ...] = ()
    treatment: TreatmentSettings = TreatmentSettings()
    mains: tuple[Main, ...] = ()
    tanks: tuple[Tank, ...] = ()
    hydraulics: HydraulicSettings = HydraulicSettings()
    network: NetworkSettings = NetworkSettings()
    operation: OperationSettings = OperationSettings()
    sewer: SewerSettings | None = None
    alternatives: tuple[Alternative, ...] = ()
    budget: BudgetSettings = BudgetSettings()
    waivers: tuple[Waiver, ...] = ()
