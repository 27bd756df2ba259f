"""The formulas of population growth. A rate is a fraction a year."""

import math
from collections.abc import Sequence
from statistics import fmean

from acueducto.campaign.demand import Method

FORMULAS: dict[Method, str] = {
    "arithmetic": "{P0} × (1 + {r} × {n})",
    "geometric": "{P0} × (1 + {r})^{n}",
    "exponential": "{P0} × e^({r} × {n})",
}


def project(present: float, rate: float, years: float, method: Method) -> float:
    """People after some years: P(1 + rn), P(1 + r)^n or P·e^(rn). The rate is over −1.

    >>> [round(project(1185, 0.02, 22, method)) for method in FORMULAS]
    [1706, 1832, 1840]
    """
    if method == "arithmetic":
        return present * max(0.0, 1 + rate * years)
    if method == "geometric":
        return present * math.pow(1 + rate, years)
    return present * math.exp(rate * years)


def mean_projection(present: float, rate: float, years: float, methods: Sequence[Method]) -> float:
    """The mean of the projections by several methods.

    >>> round(mean_projection(1185, 0.02, 22, list(FORMULAS)))
    1793
    """
    return fmean(project(present, rate, years, method) for method in methods)


def census_rate(earlier: float, later: float, years: float) -> float:
    """The geometric rate between two counts some years apart: (P2 / P1)^(1 / Δt) − 1.

    >>> round(100 * census_rate(20315, 82808, 1995 - 1971), 2)
    6.03
    """
    return math.pow(later / earlier, 1 / years) - 1


def equivalent_rate(rates: Sequence[float], years: float) -> float:
    """The several-series method (Tercero): the rate that gives the mean of the projections.

    r = (mean of (1 + rᵢ)^n)^(1 / n) − 1. It leans to the higher rates, more so over a long period.

    >>> round(100 * equivalent_rate([0.0603, 0.0207, 0.0344, 0.0145, 0.0357, 0.0167], 20), 2)
    3.28
    """
    if len(rates) == 1:
        return rates[0]
    span = max(years, 1)
    return census_rate(1, mean_growth(rates, span), span)


def mean_growth(rates: Sequence[float], years: float) -> float:
    """The mean of (1 + rᵢ)^n."""
    return fmean(project(1, rate, years, "geometric") for rate in rates)


def apportion(total: int, weights: Sequence[float]) -> list[int]:
    """Whole people in proportion to the weights, adding up to the total (largest remainders).

    >>> apportion(1585, [430, 30, 371])
    [820, 57, 708]
    """
    exact = [total * weight / sum(weights) for weight in weights]
    whole = [math.floor(share) for share in exact]
    by_remainder = sorted(range(len(exact)), key=lambda i: whole[i] - exact[i])
    for index in by_remainder[: total - sum(whole)]:
        whole[index] += 1
    return whole
