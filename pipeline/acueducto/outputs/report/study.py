"""All that a report is written from."""

from dataclasses import dataclass
from typing import Any

from acueducto.campaign.model import Campaign
from acueducto.costs.budget import Budget
from acueducto.costs.environment import Screening
from acueducto.costs.schedule import Schedule
from acueducto.demand.allocation.model import Allocation
from acueducto.demand.flows import Demand
from acueducto.demand.population import Population
from acueducto.demand.sewer import Sewer
from acueducto.design.alternatives import Alternatives
from acueducto.design.distribution.fittings import NetworkFittings
from acueducto.design.distribution.model import Distribution
from acueducto.design.distribution.operation import OperationRun
from acueducto.design.distribution.outages import Outages
from acueducto.design.distribution.second_check import HardyCross
from acueducto.design.layout.model import Layout
from acueducto.design.mains.model import Mains
from acueducto.design.plant.contact import Contacts
from acueducto.design.plant.model import Plants
from acueducto.design.power.supply import PowerSupplies
from acueducto.design.running_flows import RunningFlows
from acueducto.design.tanks import Tanks
from acueducto.ingest.census.reader import Census
from acueducto.ingest.survey.model import SurveyFile
from acueducto.outputs.figures.model import FigureKind, Figures
from acueducto.outputs.report.blocks import Picture
from acueducto.outputs.review import Review
from acueducto.source.assessment import SourceAssessments
from acueducto.source.treatment import Treatment
from acueducto.source.water import WaterQuality
from acueducto.system.serviceability import Serviceability
from acueducto_rules import Pack


@dataclass(frozen=True)
class Study:
    settings: Campaign
    digests: dict[str, str]  # the SHA-256 of each input file
    survey_files: tuple[SurveyFile, ...]
    summary: dict[str, Any]
    findings: Review
    service: Serviceability
    figures: Figures
    design_norm: Pack
    water_norms: tuple[Pack, ...]
    census: Census
    population: Population
    demand: Demand
    sewer: Sewer
    water_quality: WaterQuality
    treatment: Treatment
    plants: Plants
    contact: Contacts
    sources: SourceAssessments
    mains: Mains
    power: PowerSupplies
    running_flows: RunningFlows
    tanks: Tanks
    layout: Layout
    allocation: Allocation
    distribution: Distribution
    hardy_cross: HardyCross
    operation: OperationRun
    outages: Outages
    network_fittings: NetworkFittings
    alternatives: Alternatives
    budget: Budget
    schedule: Schedule
    environment: Screening

    def pictures(self, kind: FigureKind, subject: str | None = None) -> list[Picture]:
        return [Picture(figure) for figure in self.figures.of(kind, subject)]

    def norm_name(self, pack_id: str) -> str:
        """A pack that the campaign's own only extends is known by its id alone."""
        packs = (self.design_norm, *self.water_norms)
        return next((pack for pack in packs if pack.id == pack_id), Pack(pack_id)).code

    def citation(self, pack_id: str | None, clause: str | None) -> str:
        return ", ".join(filter(None, (pack_id and self.norm_name(pack_id), clause)))
