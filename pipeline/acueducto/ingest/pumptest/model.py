"""A pump test, as read."""

from dataclasses import dataclass

from acueducto.core.findings import Finding

# Nothing is observed this close to a well but the well itself: such a distance is its radius.
WELL_RADIUS_UNDER_M = 1.0


@dataclass(frozen=True)
class Series:
    """The readings of one well, in time order, timed from the start of pumping."""

    name: str = ""
    distance_m: float | None = None  # from the pumped well
    time_s: tuple[float, ...] = ()
    drawdown_m: tuple[float, ...] = ()

    @property
    def pumped(self) -> bool:
        return self.distance_m is None or self.distance_m < WELL_RADIUS_UNDER_M


@dataclass(frozen=True)
class Period:
    """A rate that holds from `start_s` until the next period starts."""

    start_s: float
    flow_m3s: float


@dataclass(frozen=True)
class PumpTest:
    file: str = ""
    series: tuple[Series, ...] = ()
    periods: tuple[Period, ...] = ()  # empty if no rate is known
    static_depth_m: float | None = None
    skipped_rows: int = 0
    findings: tuple[Finding, ...] = ()

    @property
    def readings(self) -> int:
        return sum(len(series.time_s) for series in self.series)

    @property
    def end_s(self) -> float:
        return max((series.time_s[-1] for series in self.series if series.time_s), default=0.0)
