"""Which allocation the data allow, and what a stated one lacks."""

from dataclasses import dataclass

from acueducto.campaign.network import AllocationMethod
from acueducto.core.findings import Finding, problem, setting_problem
from acueducto.ingest.census.reader import Census
from acueducto.ingest.fixtures import Fixtures
from acueducto.ingest.network.model import NetworkTables
from acueducto.words import text


@dataclass(frozen=True)
class Basis:
    """What the campaign holds that demand could be shared by."""

    tables: NetworkTables
    census: Census
    fixtures: Fixtures

    def stated(self) -> dict[AllocationMethod, bool]:
        """Whether the files state each basis, the most deliberate first."""
        nodes = self.tables.nodes
        return {
            "fixtures": bool(self.fixtures.buildings),
            "weights": any(node.weight or node.demand_m3s for node in nodes),
            "area": any(node.area_m2 for node in nodes),
            "lots": any(pipe.lots for pipe in self.tables.pipes),
        }

    def best(self, located: bool, laid_out: bool) -> AllocationMethod:
        """What the tables state says nothing of nodes that were laid out."""
        stated = (method for method, present in self.stated().items() if present and not laid_out)
        return next(stated, "households" if located and mostly_located(self.census) else "length")


def mostly_located(census: Census) -> bool:
    """Enough lots have coordinates for the demand to go by them."""
    return _located_share(census) >= 0.5


def _located_share(census: Census) -> float:
    lots = census.lots
    return float((lots["x"].notna() & lots["y"].notna()).mean()) if len(lots) else 0.0


def check_allocation(
    method: AllocationMethod | None,
    basis: Basis,
    junctions: dict[str, bool],
    sources: tuple[str, ...],
) -> list[Finding]:
    """`junctions` says of each stated node whether it has coordinates."""
    findings, stated, on_map = [], basis.stated(), all(junctions.values())
    possible = {
        **stated,
        "area": stated["area"] or on_map,
        "households": on_map and _located_share(basis.census) > 0,
        "length": True,
    }
    refused = (*basis.tables.findings, *basis.census.findings, *basis.fixtures.findings)
    if method and not possible[method] and not any(finding.blocking for finding in refused):
        findings.append(setting_problem("network.allocation", text(f"allocation.lacks.{method}")))
    if method in (None, "fixtures") and (junctions or method):
        findings += [
            problem(
                "allocation.building",
                text("allocation.unknown_node", building=building.id, node=building.node),
                subject=building.id,
                file=basis.fixtures.file,
                row=building.row,
            )
            for building in basis.fixtures.buildings
            if building.node not in junctions and building.node not in sources
        ]
    return findings
