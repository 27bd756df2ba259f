"""The pump tests and gaugings of all of a campaign's sources."""

from dataclasses import dataclass, field, replace
from typing import Any

from acueducto.campaign.inputs import InputFiles
from acueducto.campaign.sources import Source
from acueducto.core.findings import Finding, InputRefused, setting_problem
from acueducto.ingest.gaugings import Gaugings, read_gaugings
from acueducto.ingest.pumptest.model import PumpTest
from acueducto.ingest.pumptest.reader import Setup, read_pump_test
from acueducto.words import text


@dataclass(frozen=True)
class SourceTests:
    pump_tests: dict[str, PumpTest] = field(default_factory=dict)
    gaugings: dict[str, Gaugings] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()

    def summary(self) -> dict[str, Any]:
        data = {
            "pump_tests": {
                name: {"readings": test.readings, "skipped_rows": test.skipped_rows}
                for name, test in self.pump_tests.items()
            },
            "gaugings": {
                name: {"visits": len(found.visits), "skipped_rows": found.skipped_rows}
                for name, found in self.gaugings.items()
            },
        }
        data = {kind: by_source for kind, by_source in data.items() if by_source}
        return {"data": data} if data else {}


def read_source_tests(sources: tuple[Source, ...], files: InputFiles) -> SourceTests:
    tests, gaugings, findings = {}, {}, []
    for source in sources:
        found: tuple[Finding, ...] = ()
        try:
            if source.pump_test:
                setup = Setup(source.pump_test_lps, static_depth_m=source.static_depth_m)
                test = tests[source.id] = read_pump_test(files.get(source.pump_test), setup)
                found = test.findings
                if test.readings and not any(period.flow_m3s for period in test.periods):
                    key = f"sources.{source.id}.pump_test_lps"
                    found += (setting_problem(key, text("pump_test.state_rate")),)
            if source.gaugings:
                gaugings[source.id] = read_gaugings(files.get(source.gaugings), source.id)
                found = gaugings[source.id].findings
        except InputRefused as refusal:
            found = refusal.findings
        findings += [replace(finding, subject=source.id) for finding in found]
    return SourceTests(tests, gaugings, tuple(findings))
