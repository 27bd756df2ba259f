"""What is known of each source before any main is given a flow."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from acueducto.campaign.sources import Source
from acueducto.core.units import MM_PER_INCH
from acueducto.demand.duty import Capacity, Duty
from acueducto.ingest.gaugings import Gaugings
from acueducto.ingest.pumptest.model import PumpTest
from acueducto.source.wells.analysis import Analysis, analyse
from acueducto.source.yields import requirement_of, yield_of
from acueducto_rules import Pack


@dataclass(frozen=True)
class Aquifers:
    """By well. Their findings are reported with the assessment of the sources."""

    by_id: dict[str, Analysis] = field(default_factory=dict)


def analyse_tests(sources: tuple[Source, ...], tests: Mapping[str, PumpTest]) -> Aquifers:
    analyses = {}
    for source in sources:
        if test := tests.get(source.id):
            radius_m = source.casing_in * MM_PER_INCH / 2000 if source.casing_in else None
            analyses[source.id] = analyse(test, source.id, source.pump_test_model, radius_m)
    return Aquifers(analyses)


def duty_of(
    asked: Duty,
    sources: tuple[Source, ...],
    gaugings: Mapping[str, Gaugings],
    aquifers: Aquifers,
    norm: Pack,
) -> Duty:
    """A well counts with its yield when it never rests, which it gives for any shorter run too."""
    capacities, flows = {}, asked.flows
    for source in sources if flows.max_day_m3s else ():
        given = yield_of(source, 24.0, aquifers.by_id.get(source.id), gaugings.get(source.id))
        if given.flow_m3s:
            required = requirement_of(source.kind, flows.average_m3s, flows.max_day_m3s, norm)
            served_m3s = given.flow_m3s * flows.max_day_m3s / required.flow_m3s
            capacities[source.id] = Capacity(given.flow_m3s, served_m3s)
    return replace(asked, capacities=capacities)
