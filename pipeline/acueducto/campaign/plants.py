"""The [[plants]] section."""

from typing import Literal, Self, TypeAlias

from pydantic import Field, ValidationInfo, field_validator, model_validator

from acueducto.campaign.base import Count, Name, NonNegative, Positive, Section, Sited, invalid

# In the order of flow.
UnitKind: TypeAlias = Literal[
    "grit_chamber",
    "aeration",
    "oxidation_tank",
    "settler",
    "dynamic_filter",
    "horizontal_filter",
    "roughing_filtration",
    "slow_filtration",
    "iron_removal",
    "arsenic_removal",
]
_HARDLY_WASHED = {"grit_chamber", "aeration", "arsenic_removal"}


class PlantUnit(Section):
    """One step of a plant, in the order of flow. With no sides or diameter, it is sized."""

    process: UnitKind
    """What it is. List `roughing_filtration` once for each filter in series."""
    count: Count | None = Field(default=None, le=50)
    """Equal beds, basins or vessels side by side."""
    length_m: Positive | None = Field(default=None, ge=0.2, le=200)
    """The inner length of each."""
    width_m: Positive | None = Field(default=None, ge=0.2, le=200)
    """Its inner width."""
    diameter_m: Positive | None = Field(default=None, ge=0.1, le=50)
    """In place of the sides, for a round one."""
    depth_m: Positive | None = Field(default=None, ge=0.1, le=6)
    """Of the filtering bed, without its support; or of the water, in a basin with no bed."""
    media_life_months: Positive | None = Field(default=None, ge=0.5, le=240)
    """How long an adsorbent lasts, from a test or its supplier. The tariff needs it."""

    @property
    def sized(self) -> bool:
        return bool(self.length_m or self.diameter_m)

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        sides = [side for side in (self.length_m, self.width_m) if side]
        if len(sides) == 1 or (sides and self.diameter_m):
            raise invalid("plant.invalid.sides")
        if self.diameter_m and self.process == "horizontal_filter":
            raise invalid("plant.invalid.round")
        if self.sized and not (self.count and self.depth_m):
            raise invalid("plant.invalid.half_stated")
        if self.media_life_months and self.process != "arsenic_removal":
            raise invalid("plant.invalid.life")
        return self


class Plant(Sited):
    """On the main of its `source`; or at a site of its own, with mains to it and from it."""

    source: Name | None = None
    """The source on whose main it stands, where the design finds its place. Not with a site."""
    units: tuple[PlantUnit, ...] = ()
    """Its steps, which are checked. Left out, they are chosen from the water and sized."""
    existing: bool = False
    """Built already: checked as stated, and not paid for."""
    head_loss_m: Positive | None = Field(default=None, le=50)
    """From its inlet to its outlet, with dirty beds. Left out, the sum of its units' usual."""
    wash_percent: NonNegative | None = Field(default=None, le=30)
    """Water spent on washing, over that delivered. Left out, the sum of its units' usual."""

    @field_validator("wash_percent")
    @classmethod
    def _washed(cls, percent: float | None, info: ValidationInfo) -> float | None:
        kinds = {unit.process for unit in info.data.get("units", ())}
        if percent == 0 and not (kinds and kinds <= _HARDLY_WASHED):
            raise invalid("plant.invalid.no_wash")
        return percent

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        sited = any(key is not None for key in (self.point, self.x, self.y, self.elevation_m))
        if sited == (self.source is not None):
            raise invalid("plant.invalid.place")
        if self.existing and not (self.units and all(unit.sized for unit in self.units)):
            raise invalid("plant.invalid.existing")
        return self
