"""The [population], [demand] and [sewer] sections."""

from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    ValidatorFunctionWrapHandler,
    field_validator,
    model_validator,
)

from acueducto.campaign.base import Name, Percent, Section, Year, as_tuple, invalid

Method: TypeAlias = Literal["arithmetic", "geometric", "exponential"]
LONGEST_PERIOD = 100  # years


def _as_series(counts: dict[str, float]) -> dict[str, float]:
    years = [year for year in counts if year.isascii() and year.isdigit() and len(year) == 4]
    if len(counts) < 2 or len(years) < len(counts):
        raise invalid("population.invalid.series")
    return dict(sorted(counts.items()))


def _not_a_period(year: Any) -> Any:
    if type(year) is int and 0 < year <= LONGEST_PERIOD:
        raise invalid("slips.design_year", value=year)
    return year


DesignYear: TypeAlias = Annotated[Year, BeforeValidator(_not_a_period)]
People: TypeAlias = Annotated[float, Field(strict=True, ge=1, le=1e8)]
Rate: TypeAlias = Annotated[float, Field(strict=True, ge=-20, le=20)]
Series: TypeAlias = Annotated[
    dict[str, Annotated[float, Field(strict=True, ge=1, le=1e10)]], AfterValidator(_as_series)
]
Allowance: TypeAlias = Annotated[float, Field(strict=True, ge=0, le=5000)]
PeakFactor: TypeAlias = Annotated[float, Field(strict=True, ge=1, le=20)]
Flow: TypeAlias = Annotated[float, Field(strict=True, ge=0, le=10_000)]


class PopulationSettings(Section):
    present: People | None = None
    """People today. Left out, they come from `dwellings` or the census."""
    dwellings: People | None = None
    """Occupied dwellings today. Left out, they come from the census."""
    persons_per_dwelling: Annotated[float, Field(strict=True, ge=1, le=50)] | None = None
    """People in each dwelling that the census does not count, or in all of `dwellings`."""
    base_year: Year | None = None
    """The year of the count."""
    design_year: DesignYear | None = None
    """The last year that the system must serve. Left out, the norm's design period applies."""
    method: Annotated[tuple[Method, ...], BeforeValidator(as_tuple), Field(min_length=1)] = (
        "geometric",
    )
    """How to project; a list means the mean of the projections."""
    growth_percent: Annotated[tuple[Rate, ...], BeforeValidator(as_tuple)] = ()
    """Growth a year; a list of rates is reduced to one by the several-series method."""
    censuses: Annotated[tuple[Series, ...], BeforeValidator(as_tuple)] = ()
    """Past counts to derive the rate from, as `{ 1995 = 828, 2005 = 1016 }`, or a list of these."""
    saturation: People | None = None
    """The most people that the place can hold."""

    @model_validator(mode="after")
    def _years_in_order(self) -> Self:
        if self.design_year is None:
            return self
        if self.base_year is None:
            raise invalid("population.invalid.no_base_year")
        if not 0 <= self.design_year - self.base_year <= LONGEST_PERIOD:
            raise invalid(
                "population.invalid.years",
                base=self.base_year,
                design=self.design_year,
                most=LONGEST_PERIOD,
            )
        return self


class DemandSettings(Section):
    per_capita_lpd: Annotated[Allowance, Field(gt=0)] | dict[str, Allowance] | None = None
    """Litres per person a day: one figure, or one per use, as `{ dwelling = 60, school = 40 }`."""
    service_level: Name | None = None
    """As the norm names it, such as `yard` or `IIa`; `acueducto rules PACK` shows them."""
    climate: Literal["cold", "temperate", "warm"] | None = None
    """For a norm whose allowance depends on it."""
    region: Name | None = None
    """For a norm whose figures depend on it, such as `costa` or `managua`."""
    losses_percent: Percent | None = None
    """Losses, of the consumption. Left out, the norm's, or none."""
    losses_after_peaks: bool = False
    """Adds the losses after the peak factors, as NTON words it, so that they do not peak."""
    floating_percent: Annotated[float, Field(strict=True, ge=0, le=1000)] = 0
    """Visitors' use, of the consumption."""
    commercial_percent: Percent | None = None
    """Commercial use, of the domestic consumption. Left out, the norm's, or none."""
    institutional_percent: Percent | None = None
    """Public and institutional use, of the domestic consumption. Left out, the norm's, or none."""
    industrial_percent: Percent | None = None
    """Industrial use, of the domestic consumption. Left out, the norm's, or none."""
    industrial_lps: Flow = 0
    """A steady flow added to the mean day, the peak day and the peak hour."""
    fire_flow_lps: Flow | None = None
    """The flow drawn at a fire. Left out, the norm's, or none."""
    max_day_factor: PeakFactor | None = None
    """Peak day over mean day. Left out, the norm's."""
    max_hour_factor: PeakFactor | None = None
    """Peak hour over mean day. Left out, the norm's."""
    storage_percent: Annotated[float, Field(strict=True, gt=1, le=1000)] | None = None
    """Storage, of the mean daily demand. Left out, the norm's."""
    fixture_units: dict[str, Annotated[float, Field(strict=True, ge=0, le=100)]] = {}
    """The units of each kind of fixture in `files.fixtures`, as `{ toilet = 3, tap = 2 }`."""
    fixture_curve: Literal["flush-tank", "flush-valve"] = "flush-tank"
    """The curve that turns fixture units into a flow."""

    @field_validator("per_capita_lpd", mode="wrap")
    @classmethod
    def _one_error(cls, value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
        # A union reports a fault for each of its forms, and only one of them is of any help.
        try:
            return handler(value)
        except ValueError:
            raise invalid("demand.invalid.allowance", found=repr(value)[:60]) from None


class SewerSettings(Section):
    design_year: DesignYear | None = None
    """The last year that the sewer must serve. Left out, that of the water system."""
    saturation: People | None = None
    """The most people by that year. Left out, `population.saturation`."""
    per_capita_lpd: Annotated[Allowance, Field(gt=0)]
    """Wastewater of one person, in litres a day."""
    peak_factor: PeakFactor
    """Peak flow over mean flow."""
    infiltration_lpd_per_m: Annotated[float, Field(strict=True, ge=0, le=1000)] = 0
    """Groundwater that enters each metre of sewer, in litres a day."""
    length_m: Annotated[float, Field(strict=True, ge=0, le=1e7)] = 0
    """The length of sewer that takes in that water."""
