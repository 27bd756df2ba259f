"""Sunshine on a tilted array, hour by hour, from a month's mean. pvlib is loaded only when used.

A pump gives nothing under its starting power, so one mean day misleads: each month is spread over
clear and dull days. The correlations' authors and years are recalled.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

MEAN_DAYS = (17, 47, 75, 105, 135, 162, 198, 228, 258, 288, 318, 344)  # of the year; Klein, 1977
STEP_H = 0.25
_DAYS = 30
_DULLEST = 0.05
_DAYTIME_WARMER_C = 3.0  # than the mean of day and night
_HOUR_ANGLES = np.radians(15 * (np.arange(STEP_H / 2, 24, STEP_H) - 12))


@dataclass(frozen=True)
class Plane:
    latitude_deg: float
    tilt_deg: float
    azimuth_deg: float  # clockwise from north


def _sun_path(latitude_deg: float, day: int) -> tuple[float, float, float]:
    """Latitude, declination and the hour angle of sunset, in radians."""
    latitude = np.radians(latitude_deg)
    declination = np.radians(23.45) * np.sin(2 * np.pi * (284 + day) / 365)
    return latitude, declination, np.arccos(np.clip(-np.tan(latitude) * np.tan(declination), -1, 1))


def above_air_kwh_m2(latitude_deg: float, month: int) -> float:
    """A day's irradiation on a level surface outside the atmosphere. January is 0.

    >>> round(above_air_kwh_m2(43, 3) * 3.6, 1)
    33.8
    """
    day = MEAN_DAYS[month]
    lat, dec, sunset = _sun_path(latitude_deg, day)
    height = np.cos(lat) * np.cos(dec) * np.sin(sunset) + sunset * np.sin(lat) * np.sin(dec)
    return float(24 / np.pi * 1.367 * (1 + 0.033 * np.cos(2 * np.pi * day / 365)) * height)


def daily_clearness(mean: float) -> NDArray[np.float64]:
    """Equally likely days of a month, dullest first (Bendt, 1981; Hollands and Huget, 1983)."""
    clearest = max(0.6313 + 0.267 * mean - 11.9 * (mean - 0.75) ** 8, mean + 0.02)
    span, shares = clearest - _DULLEST, (np.arange(_DAYS) + 0.5) / _DAYS
    ratio = span / (clearest - mean)
    gamma = -1.498 + (1.184 * ratio - 27.182 * np.exp(-1.5 * ratio)) / span
    days: NDArray[np.float64] = _DULLEST + np.log1p(shares * np.expm1(gamma * span)) / gamma
    return days * (mean / float(days.mean()))


def on_plane_w_m2(plane: Plane, month: int, ghi_kwh_m2: float) -> NDArray[np.float64]:
    """By day and step of solar time (Collares-Pereira and Rabl, 1979; Erbs; an isotropic sky)."""
    from pvlib import irradiance, solarposition

    day, angles = MEAN_DAYS[month], _HOUR_ANGLES
    lat, dec, sunset = _sun_path(plane.latitude_deg, day)
    bend = np.sin(sunset - np.pi / 3)
    shape = (0.409 + 0.5016 * bend + (0.6609 - 0.4767 * bend) * np.cos(angles)) * np.maximum(
        np.cos(angles) - np.cos(sunset), 0
    )
    above = above_air_kwh_m2(plane.latitude_deg, month)
    days_wh = 1000 * above * daily_clearness(ghi_kwh_m2 / above)
    ghi = np.outer(days_wh, shape / shape.sum() / STEP_H)
    zenith = solarposition.solar_zenith_analytical(lat, angles, dec)
    azimuth = np.degrees(solarposition.solar_azimuth_analytical(lat, angles, dec, zenith))
    zenith = np.broadcast_to(np.degrees(zenith), ghi.shape)
    parts = irradiance.erbs(ghi, zenith, day)
    tilted = irradiance.get_total_irradiance(
        *(plane.tilt_deg, plane.azimuth_deg, zenith, azimuth, parts["dni"], ghi, parts["dhi"]),
        albedo=0.2,
    )
    return np.asarray(tilted["poa_global"], dtype=np.float64)


def watts_per_wp(plane_w_m2: NDArray[np.float64], air_c: float) -> NDArray[np.float64]:
    """Of crystalline panels, which lose 0.4 % for each degree of their cells over 25 °C."""
    from pvlib import pvsystem, temperature

    cell_c = temperature.ross(plane_w_m2, air_c + _DAYTIME_WARMER_C, noct=45)
    return np.asarray(pvsystem.pvwatts_dc(plane_w_m2, cell_c, 1.0, -0.004), dtype=np.float64)
