"""What each house gets at its tap."""

from dataclasses import dataclass, field
from typing import Any

from acueducto.core.findings import Finding
from acueducto.core.frames import Frame
from acueducto.core.workings import Given
from acueducto.demand.allocation.model import empty_frame
from acueducto.materials.fittings import Fitting

TAP_TYPES = {
    "id": "str",  # a lot, or a node where the houses are not located
    "pipe": "str",
    **dict.fromkeys(("x", "y", "ground_m"), "float64"),
    "count": "int64",
    "pressure_m": "float64",  # when taps open together
    "orifice_mm": "float64",  # NaN if it has none
    "chance_percent": "float64",  # of getting its flow, with taps opened at random
    "mean_lps": "float64",
}


@dataclass(frozen=True, eq=False)
class TapService:
    taps: Frame = field(default_factory=lambda: empty_frame(TAP_TYPES))
    open_percent: float | None = None
    draws: int = 0
    givens: tuple[Given, ...] = ()
    findings: tuple[Finding, ...] = ()

    @property
    def orifices(self) -> list[Fitting]:
        fitted = self.taps.dropna(subset="orifice_mm").to_dict("records")
        return [
            Fitting(
                "",
                "orifice",
                tap["x"],
                tap["y"],
                tap["id"],
                f"{tap['orifice_mm']:g} mm",
                tap["count"],
                elevation_m=tap["ground_m"],
            )
            for tap in fitted
        ]

    @property
    def worst_percent(self) -> float:
        """The least chance of any tap; 100 where none was tried."""
        return float(min(self.taps["chance_percent"].dropna(), default=100.0))

    def summary(self) -> dict[str, Any]:
        tried = self.taps.dropna(subset="chance_percent")
        if tried.empty:
            return {}
        worst = tried.nsmallest(1, "chance_percent").to_dict("records")[0]
        figures = {
            "open_percent": self.open_percent,
            "draws": self.draws,
            "worst": worst["id"],
            "worst_chance_percent": worst["chance_percent"],
            "mean_lps": float(tried["mean_lps"].mean()),
        }
        return {"taps": figures}
