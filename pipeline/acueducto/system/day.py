"""A day in hours: when water is used, and when a main runs."""

from collections.abc import Sequence

HOURS = 24
# The shape of a village's day from midnight, with peaks at dawn, noon and dusk. It is assumed.
_VILLAGE_DAY = (
    *(0.30, 0.30, 0.30, 0.35, 0.60, 1.20, 1.80, 1.70, 1.40, 1.20, 1.25, 1.45),
    *(1.50, 1.25, 1.10, 1.10, 1.25, 1.50, 1.40, 1.05, 0.75, 0.55, 0.40, 0.30),
)
_MIDDLE_OF_PUMPING_H = 13.0


def demand_pattern(stated: Sequence[float] | None, peak_factor: float) -> tuple[float, ...]:
    """Hourly factors with a mean of 1: as stated, or a village's day sharpened to this peak.

    >>> round(max(demand_pattern(None, 2.4)), 6)
    2.4
    """
    if stated is not None:
        return _mean_of_one(stated)
    low, high = 0.0, 200.0
    for _ in range(50):
        power = (low + high) / 2
        pattern = _mean_of_one([factor**power for factor in _VILLAGE_DAY])
        low, high = (power, high) if max(pattern) < peak_factor else (low, power)
    return pattern


def running_hours(hours_per_day: float, start_hour: float | None) -> tuple[float, ...]:
    """The share of each hour that a main runs. With no start, its run is centred on 13:00.

    >>> running_hours(2.5, 23)[:3], running_hours(2.5, 23)[-1]
    ((1.0, 0.5, 0.0), 1.0)
    """
    start = (_MIDDLE_OF_PUMPING_H - hours_per_day / 2 if start_hour is None else start_hour) % HOURS

    def overlap(hour: float) -> float:
        return max(0.0, min(hour + 1, start + hours_per_day) - max(hour, start))

    return tuple(overlap(hour) + overlap(hour + HOURS) + 0.0 for hour in range(HOURS))


def _mean_of_one(factors: Sequence[float]) -> tuple[float, ...]:
    mean = sum(factors) / len(factors)
    return tuple(factor / mean for factor in factors)
