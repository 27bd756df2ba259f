"""The [sun] and [[power]] sections."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from acueducto.campaign.base import Name, NonNegative, Number, Positive, Section, invalid
from acueducto.campaign.files import FileSpec

_USUAL_DULL_DAYS = 2.0
_KIND_OF_KEY = {
    **dict.fromkeys(("array_wp", "panel_wp", "price_per_wp", "tilt_deg", "azimuth_deg"), "solar"),
    **dict.fromkeys(("losses_percent", "curves", "dull_days"), "solar"),
    **dict.fromkeys(("fuel_per_litre", "litres_per_kwh"), "diesel"),
}


class SunSettings(Section):
    """The sunshine at the site: twelve monthly values, or a file."""

    file: FileSpec | None = None
    """A CSV from NASA POWER or PVGIS, or an EPW file, as it was downloaded."""
    latitude_deg: Number | None = Field(default=None, ge=-60, le=60)
    """South is negative. Left out, the file's."""
    ghi_kwh_m2_day: tuple[Number, ...] = ()
    """Irradiation on a level surface on a mean day of each month, from January."""
    air_c: tuple[Annotated[Number, Field(ge=-40, le=45)], ...] = ()
    """The mean air temperature of each month. Left out, the file's, else 25."""

    @model_validator(mode="after")
    def _whole_year(self) -> Self:
        if bool(self.file) == bool(self.ghi_kwh_m2_day):
            raise invalid("power.invalid.one_sun")
        for key in ("ghi_kwh_m2_day", "air_c"):
            if len(getattr(self, key)) not in (0, 12):
                raise invalid("power.invalid.twelve", name=key, count=len(getattr(self, key)))
        return self


class PowerCurve(Section):
    """What a solar pump gives at one head."""

    head_m: Positive
    """The total head."""
    power_w: tuple[Positive, ...]
    """Power from the array, rising. Under the first the pump does not start."""
    flow_lpm: tuple[NonNegative, ...]
    """The flow at each power, in litres a minute."""

    @model_validator(mode="after")
    def _possible(self) -> Self:
        points = list(zip(self.power_w, self.flow_lpm, strict=False))
        rising = all(a[0] < b[0] and a[1] <= b[1] for a, b in pairwise(points))
        if not (rising and len(self.power_w) == len(self.flow_lpm) > 1 and self.flow_lpm[-1]):
            raise invalid("power.invalid.curve")
        # No pump and motor turn more than four fifths of their power into lift.
        if any(9.807 * lpm / 60 * self.head_m > 0.8 * watts for watts, lpm in points):
            raise invalid("power.invalid.too_good")
        return self


class Power(Section):
    """What drives the pump of one main. A main with none is on the grid."""

    main: Name
    """The pumped main."""
    kind: Literal["grid", "solar", "diesel"] = "grid"
    """Where its power comes from."""
    price: NonNegative | None = None
    """Of the grid connection, the generator, or the solar controller, installed."""
    life_years: Positive | None = Field(default=None, ge=1)
    """After which that is bought again. Left out, 10; a grid connection lasts."""
    array_wp: Positive | None = Field(default=None, ge=20, le=1e6)
    """The array's rated power, which is checked. Left out, it is designed."""
    panel_wp: Positive | None = Field(default=None, ge=20, le=1000)
    """One panel's rated power. Left out, 400."""
    price_per_wp: NonNegative | None = None
    """Of the panels on their frame. They are taken to last 25 years."""
    tilt_deg: NonNegative | None = Field(default=None, le=90)
    """From level. Left out, the latitude, and at least 15 so that rain washes the panels."""
    azimuth_deg: NonNegative | None = Field(default=None, le=360)
    """Where the panels face, clockwise from north. Left out, the equator."""
    losses_percent: NonNegative | None = Field(default=None, le=60)
    """To dirt, wiring and age. Left out, 10."""
    curves: tuple[PowerCurve, ...] = ()
    """The solar pump's flow by power, at one or more heads. Left out, a generic pump."""
    dull_days: NonNegative | None = Field(default=None, le=15)
    """Days of mean demand that the tank keeps for want of sun. Left out, 2."""
    fuel_per_litre: NonNegative | None = None
    """The price of diesel, delivered."""
    litres_per_kwh: Positive | None = Field(default=None, ge=0.2, le=3)
    """What the generator burns. Left out, 0.4."""
    voltage_v: Positive | None = Field(default=None, ge=12, le=1000)
    """At the motor. With it, the cable is sized."""
    current: Literal["dc", "single-phase", "three-phase"] | None = None
    """What the cable carries; needed with `voltage_v`."""
    cable_m: Positive | None = Field(default=None, le=5000)
    """From the control panel to the motor. Left out, the well's pump setting and 10 m."""
    cable_mm2: Positive | None = Field(default=None, ge=0.5, le=500)
    """The section of each copper conductor, which is checked. Left out, it is designed."""
    measured_kw: Positive | None = None
    """The electric power that an existing pump draws."""
    measured_lps: Positive | None = None
    """The flow that it gave meanwhile."""
    measured_head_m: Positive | None = None
    """The total head meanwhile. Left out, the main's at that flow."""

    @property
    def reserve_days(self) -> float:
        return _USUAL_DULL_DAYS if self.dull_days is None else self.dull_days

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        stated = {key for key, value in self if value not in (None, ())}
        for key, kind in _KIND_OF_KEY.items():
            if key in stated and kind != self.kind:
                raise invalid("power.invalid.foreign", name=key, kind=kind)
        for needed, others in (
            (("voltage_v", "current"), ("cable_m", "cable_mm2")),
            (("measured_kw", "measured_lps"), ("measured_head_m",)),
        ):
            if stated & {*needed, *others} and not stated >= set(needed):
                raise invalid("power.invalid.together", keys=needed)
        if len({curve.head_m for curve in self.curves}) < len(self.curves):
            raise invalid("power.invalid.same_head")
        return self


def dull_days_of(power: tuple[Power, ...]) -> dict[str, float]:
    """By main that runs on the sun."""
    return {one.main: one.reserve_days for one in power if one.kind == "solar"}
