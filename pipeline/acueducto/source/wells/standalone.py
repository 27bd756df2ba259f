"""One pump test fitted on its own, from one file or from one file for each well."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from itertools import accumulate
from typing import Any

from acueducto.campaign.sources import AquiferModel
from acueducto.core.findings import Finding, InputRefused, problem, refuse_if_blocked
from acueducto.core.units import LITRES_PER_M3
from acueducto.ingest.pumptest.model import Period, PumpTest, Series
from acueducto.source.wells.analysis import fit_findings, regime_findings
from acueducto.source.wells.derivative import Diagnostic, diagnose
from acueducto.source.wells.fit import CannotFit, Fit
from acueducto.source.wells.models import fit_model
from acueducto.words import Language, text


@dataclass(frozen=True)
class Fitted:
    fit: Fit
    diagnostics: tuple[Diagnostic, ...]
    findings: tuple[Finding, ...]

    def record(self, language: Language) -> dict[str, Any]:
        return self.fit.summary() | {
            "warnings": [f.message(language) for f in self.findings if f.status != "pass"],
            "curves": [asdict(curve) for curve in self.fit.curves],
            "derivatives": [asdict(diagnostic) for diagnostic in self.diagnostics],
        }


def joined(tests: Sequence[PumpTest]) -> PumpTest:
    """The wells of several files as one test, whose schedule is the most detailed of theirs."""
    if len(tests) == 1:
        return tests[0]
    return PumpTest(
        series=tuple(replace(well, name=well.name or t.file) for t in tests for well in t.series),
        periods=max((test.periods for test in tests), key=len),
        findings=tuple(finding for test in tests for finding in test.findings),
    )


def scheduled(
    test: PumpTest, rates_lps: Sequence[float], steps_s: Sequence[float], model: AquiferModel
) -> PumpTest:
    """The test with each rate held for its step, or all for one, and the pump then stopped."""
    flows_m3s = [rate / LITRES_PER_M3 for rate in rates_lps]
    flows_m3s = flows_m3s or [period.flow_m3s for period in test.periods if period.flow_m3s][:1]
    if not flows_m3s:
        return test
    starts_s = [0.0, *accumulate([*steps_s] * (len(flows_m3s) // len(steps_s)))]
    stop_s, periods = starts_s[-1], tuple(map(Period, starts_s, [*flows_m3s, 0.0]))
    series = tuple(
        replace(well, time_s=tuple(stop_s + time_s for time_s in well.time_s))
        if model == "recovery" and _timed_from_stop(well, stop_s)
        else well
        for well in test.series
    )
    return replace(test, series=series, periods=periods)


def _timed_from_stop(well: Series, stop_s: float) -> bool:
    """A log that starts with the pump goes down and comes back; a recovery moves one way."""
    first_m, last_m = well.drawdown_m[0], well.drawdown_m[-1]
    return well.time_s[0] < stop_s and max(first_m, last_m) >= 0.9 * max(well.drawdown_m)


def fit_alone(test: PumpTest, model: AquiferModel) -> Fitted:
    refuse_if_blocked(test.findings)
    if sum(well.distance_m is None for well in test.series) > 1:
        raise InputRefused([problem("pump_test.distance", text("pump_test.flag.distances"))])
    try:
        fit = fit_model(test, model)
    except CannotFit as error:
        words = text("pump_test.unfitted", model=text(f"pump_test.model.{model}"), why=error.words)
        raise InputRefused([problem("pump_test.fit", words, file=test.file or None)]) from error
    diagnostics = tuple(diagnose(test, well) for well in test.series)
    # Hantush's model expects the derivative to fall.
    unexpected = tuple(d for d in diagnostics if (model, d.regime) != ("hantush", "flattening"))
    findings = (*test.findings, *fit_findings(test, fit, ""), *regime_findings(unexpected, ""))
    return Fitted(fit, diagnostics, findings)
