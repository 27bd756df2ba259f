"""The probable peak flow of a site's plumbing fixtures, by Hunter's method."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np

from acueducto.campaign.demand import DemandSettings
from acueducto.core.findings import some
from acueducto.core.units import LITRES_PER_M3, LPS_PER_GPM
from acueducto.core.workings import Given, Working
from acueducto.demand.lookup import NormLookup
from acueducto.ingest.fixtures import FIXTURES, Building
from acueducto.ingest.table.folding import fold
from acueducto.words import text


@dataclass(frozen=True)
class BuildingFlow:
    id: str
    node: str
    units: float
    flow_m3s: float
    on_network: bool  # False where a source feeds it directly


@dataclass(frozen=True)
class FixtureFlow:
    units: float
    flow_m3s: float
    buildings: tuple[BuildingFlow, ...]

    @property
    def network_m3s(self) -> float:
        return sum(building.flow_m3s for building in self.buildings if building.on_network)


@cache
def curve_points(curve: str) -> tuple[tuple[float, float], ...]:
    """Fixture units and gallons a minute, for `flush-tank` or `flush-valve` toilets."""
    lines = (files(__package__) / "fixture_curve.csv").read_text("utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    column = f"{curve.replace('-', '_')}_gpm"
    return tuple((float(r["fixture_units"]), float(r[column])) for r in rows if r[column])


def probable_flow_gpm(units: float, curve: str = "flush-tank") -> float:
    """Linear interpolation on the curve, up to 10,000 units. Under its first point, that point.

    >>> round(probable_flow_gpm(685), 1)
    158.3
    """
    known_units, flows = zip(*curve_points(curve), strict=True)
    return float(np.interp(units, known_units, flows))


def fixture_flow(
    buildings: tuple[Building, ...],
    settings: DemandSettings,
    source_ids: tuple[str, ...],
    figures: NormLookup,
) -> FixtureFlow | None:
    """The whole site's flow, shared among its buildings by their units."""
    if not buildings:
        return None
    weights = _weights(buildings, settings.fixture_units, figures)
    if weights is None:
        return None
    units = [sum(n * weights[kind] for kind, n in b.counts.items() if n) for b in buildings]
    total, most = sum(units), curve_points(settings.fixture_curve)[-1][0]
    if not 0 < total <= most:
        figures.refuse("files.fixtures", text("demand.fixtures_off_curve", units=total, most=most))
        return None
    gpm = probable_flow_gpm(total, settings.fixture_curve)
    flow_m3s = gpm * LPS_PER_GPM / LITRES_PER_M3
    figures.givens += [
        Given(text("demand.label.fixture_units"), total, "-", "measured"),
        Given(text(f"demand.label.curve.{settings.fixture_curve}"), gpm, "gpm", "designed"),
    ]
    label, terms = text("demand.label.fixture_flow"), {"Q": gpm, "k": LPS_PER_GPM}
    figures.workings.append(Working(label, "Qp", "{Q} × {k}", terms, gpm * LPS_PER_GPM, "L/s"))
    shares = tuple(
        BuildingFlow(b.id, b.node, own, flow_m3s * own / total, b.node not in source_ids)
        for b, own in zip(buildings, units, strict=True)
    )
    return FixtureFlow(total, flow_m3s, shares)


def _weights(
    buildings: tuple[Building, ...], stated: Mapping[str, float], figures: NormLookup
) -> dict[str, float] | None:
    """The units of each kind of fixture, which may be named as the table's columns may."""
    kinds = {fold(name): kind for kind, names in FIXTURES.items() for name in (kind, *names)}
    weights = {kinds.get(fold(name), name): units for name, units in stated.items()}
    counted = {kind for building in buildings for kind, n in building.counts.items() if n}
    if missing := sorted(counted - weights.keys()):
        figures.refuse("demand.fixture_units", text("demand.no_units", kinds=some(missing)))
        return None
    return weights
