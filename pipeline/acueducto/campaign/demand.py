"""The [population], [demand] and [sewer] sections."""

from typing import Annotated, Literal

from pydantic import BeforeValidator

from acueducto.campaign.base import NonNegative, Number, Percent, Positive, Section, Year, as_tuple

Method = Literal["arithmetic", "geometric", "exponential"]


class PopulationSettings(Section):
    present: Positive | None = None
    dwellings: Positive | None = None
    persons_per_dwelling: Positive | None = None
    base_year: Year
    design_year: Year | None = None
    method: Annotated[tuple[Method, ...], BeforeValidator(as_tuple)] = ("geometric",)
    growth_percent: Number | None = None
    saturation: Positive | None = None


class DemandSettings(Section):
    per_capita_lpd: Positive | dict[str, NonNegative] | None = None
    service_level: str | None = None
    climate: Literal["cold", "temperate", "warm"] | None = None
    losses_percent: Percent | None = None
    floating_percent: Percent = 0
    max_day_factor: Positive | None = None
    max_hour_factor: Positive | None = None
    storage_percent: Positive | None = None
    fixture_units: dict[str, Positive] = {}


class SewerSettings(Section):
    design_year: Year | None = None
    saturation: Positive | None = None
    per_capita_lpd: Positive
    peak_factor: Positive
    infiltration_lpd_per_m: NonNegative = 0
    length_m: NonNegative = 0
