"""The design flow of the sewer that serves the same people."""

from dataclasses import dataclass, replace
from typing import Any

from acueducto.campaign.demand import LONGEST_PERIOD, SewerSettings
from acueducto.core.findings import Finding, refuse_if_blocked, setting_problem
from acueducto.core.units import LITRES_PER_M3, SECONDS_PER_DAY
from acueducto.core.workings import Given, Working
from acueducto.demand.population import Population
from acueducto.words import text


@dataclass(frozen=True)
class Sewer:
    population: int | None = None
    design_year: int | None = None
    average_m3s: float = 0.0
    infiltration_m3s: float = 0.0
    design_m3s: float = 0.0
    givens: tuple[Given, ...] = ()
    workings: tuple[Working, ...] = ()

    def summary(self) -> dict[str, Any]:
        if self.population is None:
            return {}
        return {
            "sewer": {
                "population": self.population,
                "design_year": self.design_year,
                "average_lps": self.average_m3s * LITRES_PER_M3,
                "infiltration_lps": self.infiltration_m3s * LITRES_PER_M3,
                "design_lps": self.design_m3s * LITRES_PER_M3,
            }
        }


def sewer_flows(settings: SewerSettings | None, population: Population) -> Sewer:
    """People × contribution × peak factor + infiltration × length."""
    if settings is None:
        return Sewer()
    refuse_if_blocked(check_sewer(settings, population))
    assert population.growth is not None and population.period_years is not None
    years = population.period_years
    if settings.design_year is not None and population.base_year is not None:
        years = settings.design_year - population.base_year
    saturation = settings.saturation or population.growth.saturation
    people = replace(population.growth, saturation=saturation).to_serve(years)
    average_lps = people * settings.per_capita_lpd / SECONDS_PER_DAY
    infiltration_lps = settings.infiltration_lpd_per_m * settings.length_m / SECONDS_PER_DAY
    design_lps = average_lps * settings.peak_factor + infiltration_lps
    givens = (
        ("population", people, "-"),
        ("contribution", settings.per_capita_lpd, "L/d"),
        ("peak_factor", settings.peak_factor, "-"),
        ("infiltration_rate", settings.infiltration_lpd_per_m, "L/d/m"),
        ("length", settings.length_m, "m"),
    )
    seeping = {"i": settings.infiltration_lpd_per_m, "L": settings.length_m}
    peaking = {"k": settings.peak_factor, "Qm": average_lps, "Qi": infiltration_lps}
    workings = (
        (
            "average",
            "Qm",
            "{P} × {q} / 86400",
            {"P": people, "q": settings.per_capita_lpd},
            average_lps,
        ),
        ("infiltration", "Qi", "{i} × {L} / 86400", seeping, infiltration_lps),
        ("design", "Qd", "{k} × {Qm} + {Qi}", peaking, design_lps),
    )
    return Sewer(
        people,
        settings.design_year or population.design_year,
        average_lps / LITRES_PER_M3,
        infiltration_lps / LITRES_PER_M3,
        design_lps / LITRES_PER_M3,
        tuple(
            Given(
                text(f"demand.sewer.{n}"),
                value,
                unit,
                "designed" if n == "population" else "stated",
            )
            for n, value, unit in givens
        ),
        tuple(
            Working(text(f"demand.sewer.{name}"), symbol, formula, terms, lps, "L/s")
            for name, symbol, formula, terms, lps in workings
        ),
    )


def check_sewer(settings: SewerSettings, population: Population) -> tuple[Finding, ...]:
    if population.present is None or population.design is None:
        return (setting_problem("sewer", text("demand.sewer.nobody")),)
    faults = {}
    base, last = population.base_year, settings.design_year
    if last is not None and base is None:
        faults["design_year"] = text("population.invalid.no_base_year")
    elif last is not None and base is not None and not 0 <= last - base <= LONGEST_PERIOD:
        faults["design_year"] = text(
            "population.invalid.years", base=base, design=last, most=LONGEST_PERIOD
        )
    if settings.saturation is not None and settings.saturation < population.present:
        faults["saturation"] = text(
            "population.over_saturation", present=population.present, saturation=settings.saturation
        )
    if settings.infiltration_lpd_per_m and not settings.length_m:
        faults["length_m"] = text("demand.sewer.no_length")
    return tuple(setting_problem(f"sewer.{key}", words) for key, words in faults.items())
