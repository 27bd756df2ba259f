"""Everything that one pump test says of its aquifer and its well."""

from dataclasses import dataclass, replace
from typing import Any

from acueducto.campaign.sources import AquiferModel
from acueducto.core.findings import Finding, Status
from acueducto.core.norms import check
from acueducto.core.units import LITRES_PER_M3, SECONDS_PER_HOUR
from acueducto.ingest.pumptest.model import PumpTest
from acueducto.ingest.pumptest.schedule import Step, flow_at, steps_of
from acueducto.source.wells.derivative import Diagnostic, diagnose
from acueducto.source.wells.fit import CannotFit, Fit
from acueducto.source.wells.forecast import Response, aquifer_response, pumped_well_response
from acueducto.source.wells.models import COOPER_JACOB_U, fit_model, rates_tested
from acueducto.source.wells.readings import NOMINAL_RADIUS_M, while_pumping
from acueducto.words import Text, text
from acueducto_rules import Pack

# Pumping and recovery see the same aquifer, so their T should agree within this factor.
_AGREEMENT = 2.0
# Two rates fit b and C exactly, and so cannot show whether the loss is quadratic.
_STEPS_TO_CHECK_LOSS = 3


@dataclass(frozen=True)
class Analysis:
    test: PumpTest
    steps: tuple[Step, ...] = ()
    fits: tuple[Fit, ...] = ()  # every model that the readings allow
    model: AquiferModel | None = None  # the one whose figures are reported
    diagnostics: tuple[Diagnostic, ...] = ()
    response: Response | None = None
    # In the pumped well, at the end of the highest rate.
    tested_m3s: float = 0.0
    tested_drawdown_m: float | None = None
    specific_capacity_lps_m: float | None = None
    findings: tuple[Finding, ...] = ()

    @property
    def fit(self) -> Fit | None:
        return next((fit for fit in self.fits if fit.model == self.model), None)

    def summary(self) -> dict[str, Any]:
        fit = self.fit
        return {
            "specific_capacity_lps_m": self.specific_capacity_lps_m,
            "transmissivity_m2d": fit.transmissivity_m2d.value if fit else None,
            "pump_test": fit.summary() if fit else None,
        }


def analyse(
    test: PumpTest, subject: str, stated: AquiferModel | None, radius_m: float | None
) -> Analysis:
    wanted: list[AquiferModel] = ["theis", "cooper-jacob", "recovery", "step"]
    observed = any(not well.pumped for well in test.series)
    # Leakage cannot be told from skin and casing storage in the pumped well alone.
    if observed or stated == "hantush":
        wanted.append("hantush")
    fits, obstacles = {}, {}
    for model in wanted:
        try:
            fits[model] = fit_model(test, model)
        except CannotFit as error:
            obstacles[model] = error.words
    chosen = stated or _best(fits, observed)
    diagnostics = tuple(diagnose(test, well) for well in test.series)
    if chosen in fits:
        findings = [*fit_findings(test, fits[chosen], subject), *_agreement(fits, subject)]
    else:
        words = text("pump_test.unfitted", model=_name(chosen), why=obstacles[chosen])
        findings = [Finding("pump_test.fit", "unknown", words, subject)]
    findings += regime_findings(diagnostics, subject)
    analysis = Analysis(
        test,
        steps_of(test),
        tuple(fits.values()),
        chosen,
        diagnostics,
        findings=tuple(findings),
    )
    return _with_well(analysis, radius_m or NOMINAL_RADIUS_M)


def _best(fits: dict[AquiferModel, Fit], observed: bool) -> AquiferModel:
    """The simplest model that the test was run for, unless it fits poorly and leakage mends it."""
    if "step" in fits and not observed:
        return "step"
    if "theis" not in fits:
        return "recovery" if "recovery" in fits else "theis"
    leaky = fits["theis"].doubts and "hantush" in fits and not fits["hantush"].doubts
    return "hantush" if leaky else "theis"


def _with_well(analysis: Analysis, radius_m: float) -> Analysis:
    test = analysis.test
    highest = max(reversed(analysis.steps), key=lambda step: step.flow_m3s, default=Step(0, 0, 0))
    analysis = replace(analysis, tested_m3s=highest.flow_m3s)
    well = next((well for well in test.series if well.pumped), None)
    response = pumped_well_response(test, well) if well else None
    if well is None or response is None:
        fit = analysis.fit
        return replace(analysis, response=aquifer_response(fit, radius_m) if fit else None)
    readings = while_pumping(test, [well])
    readings = readings.where(readings.time_s <= highest.end_s)
    if not len(readings.time_s) or readings.drawdown_m[-1] <= 0:
        return replace(analysis, response=response)
    drawdown_m = float(readings.drawdown_m[-1])
    flow_lps = float(flow_at(test.periods, readings.time_s)[-1]) * LITRES_PER_M3
    return replace(
        analysis,
        response=response,
        tested_drawdown_m=drawdown_m,
        specific_capacity_lps_m=flow_lps / drawdown_m,
    )


def fit_findings(test: PumpTest, fit: Fit, subject: str) -> list[Finding]:
    estimate = fit.transmissivity_m2d
    interval = text("pump_test.unbounded")
    if estimate.interval:
        interval = text("pump_test.interval", low=estimate.interval[0], high=estimate.interval[1])
    words = text(
        "pump_test.fitted",
        model=_name(fit.model),
        value=estimate.value,
        interval=interval,
        rmse=fit.rmse_m,
    )
    if fit.window_min:
        start, end = fit.window_min
        words = text("pump_test.window", fit=words, start=start, end=end, u=COOPER_JACOB_U)
    if fit.doubts:
        words = text("pump_test.poor", fit=words, doubts=fit.doubts)
    status: Status = "warn" if fit.doubts else "pass"
    findings = [Finding("pump_test.fit", status, words, subject, estimate.value, unit="m²/d")]
    if fit.resistance_d and fit.resistance_d.interval is None:
        findings.append(Finding("pump_test.leakage", "warn", text("pump_test.no_leak"), subject))
    if fit.model == "step":
        if rates_tested(test) < _STEPS_TO_CHECK_LOSS:
            words = text("pump_test.two_steps")
            findings.append(Finding("pump_test.well_loss", "warn", words, subject))
    elif all(well.pumped for well in test.series):
        words = text("pump_test.no_storativity")
        findings.append(Finding("pump_test.storativity", "unknown", words, subject))
    return findings


def regime_findings(diagnostics: tuple[Diagnostic, ...], subject: str) -> list[Finding]:
    """A warning for each way in which a derivative leaves the flat line of Theis's aquifer."""
    seen = {diagnostic.regime for diagnostic in diagnostics}
    return [
        Finding("pump_test.derivative", "warn", text(f"pump_test.regime.{regime}"), subject)
        for regime in ("steepening", "flattening")
        if regime in seen
    ]


def _agreement(fits: dict[AquiferModel, Fit], subject: str) -> list[Finding]:
    pumping = fits.get("step") or fits.get("theis")
    if pumping is None or "recovery" not in fits:
        return []
    down, up = pumping.transmissivity_m2d.value, fits["recovery"].transmissivity_m2d.value
    agree = max(down, up) <= _AGREEMENT * min(down, up)
    key = "pump_test.recovery_agrees" if agree else "pump_test.recovery_differs"
    words = text(key, pumping=down, recovery=up)
    status: Status = "pass" if agree else "warn"
    return [Finding("pump_test.recovery", status, words, subject, up, unit="m²/d")]


def check_procedure(test: PumpTest, subject: str, norm: Pack) -> tuple[Finding, ...]:
    """The test's length and steps against the norm's."""
    lengths_h = [
        (step.end_s - step.start_s) / SECONDS_PER_HOUR for step in steps_of(test) if step.flow_m3s
    ]
    rates = rates_tested(test)
    findings: tuple[Finding, ...] = ()
    stepped = norm.limit("pump_test.duration", test="step")
    if rates > 1:
        findings += check(norm, "pump_test.steps", subject, float(rates))
    if stepped and (rates > 1 or not norm.limit("pump_test.duration", test="constant")):
        return findings + check(norm, "pump_test.duration", subject, sum(lengths_h), test="step")
    # A step test does not excuse the well from the constant-rate test that the norm asks for.
    longest_h = max(lengths_h, default=0.0)
    constant = check(norm, "pump_test.duration", subject, longest_h, test="constant")
    if rates > 1:
        constant = tuple(
            replace(found, text=text("pump_test.longest_step", statement=found.text))
            for found in constant
        )
    return findings + constant


def _name(model: AquiferModel) -> Text:
    return text(f"pump_test.model.{model}")
