"""The well: a pump test made from a known aquifer, and a lab report of a consistent water."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import exp1

from acueducto.core.units import LITRES_PER_M3, SECONDS_PER_DAY

_MINUTES = (
    1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 60, 75, 90, 105, 120, 150, 180, 210, 240,
    300, 360, 420, 480, 600, 720, 840, 960, 1080, 1200, 1320, 1440,
)  # fmt: skip
_PIEZOMETER_M = 30.0
_WELL_RADIUS_M = 0.15
_WELL_EFFICIENCY = 0.7
_TAPE_ERROR_M = 0.004
_MG_PER_MEQ = {
    "Calcio": 20.04,
    "Magnesio": 12.15,
    "Sodio": 22.99,
    "Potasio": 39.10,
    "Bicarbonatos": 61.02,
    "Cloruros": 35.45,
    "Sulfatos": 48.03,
    "Nitratos": 62.00,
}
_CACO3_MG_PER_MEQ = 50.04


@dataclass(frozen=True)
class Well:
    yield_lps: float
    transmissivity_m2d: float
    storativity: float
    static_depth_m: float

    def drawdown_m(self, distance_m: float, minutes: float) -> float:
        """Theis, at the well's yield: s = Q / (4πT) · W(r²S / (4Tt))."""
        flow_m3d = self.yield_lps * SECONDS_PER_DAY / LITRES_PER_M3
        u = distance_m**2 * self.storativity / (4 * self.transmissivity_m2d * minutes / 1440)
        return flow_m3d / (4 * math.pi * self.transmissivity_m2d) * float(exp1(u))

    @property
    def loss_m(self) -> float:
        """Through the screen, at the well's yield."""
        return self.drawdown_m(_WELL_RADIUS_M, _MINUTES[-1]) * (1 / _WELL_EFFICIENCY - 1)

    @property
    def dynamic_depth_m(self) -> float:
        in_well_m = self.drawdown_m(_WELL_RADIUS_M, _MINUTES[-1]) + self.loss_m
        return round(self.static_depth_m + in_well_m, 2)


def drill(needed_lps: float, random: np.random.Generator) -> Well:
    """A well with yield to spare, in an aquifer that gives it with some 10 m of drawdown."""
    yield_lps = _two_figures(max(1.5, 1.3 * needed_lps))
    return Well(
        yield_lps,
        _two_figures(yield_lps * random.uniform(10, 18)),
        _two_figures(random.uniform(1e-4, 6e-4)),
        round(random.uniform(8, 20), 1),
    )


def pump_test(well: Well, random: np.random.Generator) -> pd.DataFrame:
    """A day at a constant rate, read in the well and in a piezometer."""
    inside = [well.drawdown_m(_WELL_RADIUS_M, minutes) + well.loss_m for minutes in _MINUTES]
    exact = np.array([*inside, *(well.drawdown_m(_PIEZOMETER_M, minutes) for minutes in _MINUTES)])
    read = (exact + random.normal(0, _TAPE_ERROR_M, exact.size)).clip(0)
    return pd.DataFrame(
        {
            "Tiempo (min)": _MINUTES * 2,
            "Abatimiento (m)": [f"{drawdown:.4f}" for drawdown in read.round(3)],
            "Caudal (L/s)": well.yield_lps,
            "Distancia (m)": np.repeat([0.0, _PIEZOMETER_M], len(_MINUTES)),
        }
    )


def lab_report(source: str, date: str, random: np.random.Generator) -> pd.DataFrame:
    """A calcium bicarbonate water that is fit to drink."""
    total = random.uniform(2.3, 3.0)  # meq/L of cations, and so of anions
    shares = np.array([[0.58, 0.13, 0.26, 0.03], [0.78, 0.12, 0.08, 0.02]])
    shares *= random.uniform(0.9, 1.1, shares.shape)
    shares /= shares.sum(axis=1, keepdims=True)
    meq = dict(zip(_MG_PER_MEQ, total * shares.ravel(), strict=True))
    ions = {name: share * _MG_PER_MEQ[name] for name, share in meq.items()}
    del ions["Bicarbonatos"]  # the norm has no limit for it, so it would stand as undecided
    figures = ions | {
        "Dureza total": (meq["Calcio"] + meq["Magnesio"]) * _CACO3_MG_PER_MEQ,
        "Sólidos disueltos totales": 64 * total,
    }
    results = [
        *((name, "mg/L", f"{value:.1f}") for name, value in figures.items()),
        ("Conductividad eléctrica", "µS/cm", f"{100 * total:.0f}"),
        ("pH", "-", f"{random.uniform(7, 7.8):.1f}"),
        ("Temperatura", "°C", f"{random.uniform(22, 26):.1f}"),
        ("Turbidez", "UNT", f"{random.uniform(0.2, 0.8):.2f}"),
        ("Color verdadero", "UC", "<1"),
        ("Olor", "-", "No objetable"),
        ("Sabor", "-", "No objetable"),
        ("Fluoruros", "mg/L", f"{random.uniform(0.2, 0.6):.2f}"),
        ("Nitritos", "mg/L", "<0.01"),
        ("Hierro", "mg/L", "<0.05"),
        ("Manganeso", "mg/L", "<0.02"),
        ("Arsénico", "mg/L", "<0.002"),
        ("Coliformes totales", "NMP/100 mL", "<1.1"),
        ("Coliformes fecales", "NMP/100 mL", "<1.1"),
    ]
    columns = ["Fuente", "Fecha", "Parámetro", "Unidad", "Resultado"]
    return pd.DataFrame([(source, date, *result) for result in results], columns=columns)


def _two_figures(value: float) -> float:
    return float(f"{value:.2g}")
