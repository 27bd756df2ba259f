"""The [[tanks]] section."""

from typing import Literal, Self

from pydantic import Field, model_validator

from acueducto.campaign.base import Name, NonNegative, Number, Positive, Sited, invalid
from acueducto.campaign.files import FileSpec


class Tank(Sited):
    shape: Literal["cylinder", "rectangle"] | None = None
    """Left out, a cylinder, unless `side_m` or `length_to_width` is stated."""
    side_m: Positive | None = Field(default=None, ge=0.5, le=200)
    """One inner side of a rectangle. The other follows from the volume."""
    length_to_width: Positive | None = Field(default=None, ge=1, le=10)
    """The proportion of a rectangle, in place of `side_m`. Left out, 1: a square."""
    floor_m: Number | None = Field(default=None, ge=-500, le=9000)
    """The level of the floor. Left out, the lowest that gives the network its minimum pressure."""
    water_depth_m: Positive | None = Field(default=None, le=50)
    """From the floor to the overflow. Left out, it follows from the shape with least wall."""
    volume_m3: Positive | None = Field(default=None, le=1e6)
    """The useful volume, which is checked against the one required. Left out, it is designed."""
    existing: bool | None = None
    """Built already, so not paid for. Left out, true if `volume_m3` and `floor_m` are stated."""
    balancing: Literal["norm", "mass_curve"] = "norm"
    """The balancing volume: the norm's share of a day, or inflow against the hourly pattern."""
    freeboard_m: NonNegative | None = Field(default=None, le=5)
    """From the overflow to the top of the wall. Left out, 0.3."""
    dead_depth_m: NonNegative | None = Field(default=None, le=5)
    """From the floor to the outlet. Left out, 0.1."""
    drain_mm: Positive | None = Field(default=None, ge=10, le=2000)
    """The bore of the drain. Left out, the smallest that empties the tank in two hours."""
    tower_price_per_m: NonNegative | None = None
    """The price of each metre of tower, which sizing weighs against larger pipes."""
    max_tower_m: NonNegative | None = Field(default=None, le=100)
    """The tallest tower to design; 0 keeps the tank on the ground. Left out, 30."""
    baffling: Positive | None = Field(default=None, ge=0.1, le=0.7)
    """The share of its retention that counts as chlorine contact. Left out, 0.1: no baffles."""
    contact_pipe_m: Positive | None = Field(default=None, le=2000)
    """The length of a wide pipe at its outlet, laid to give the chlorine time."""
    contact_pipe_mm: Positive | None = Field(default=None, ge=50, le=2000)
    """The bore of that pipe."""
    serves: tuple[Name, ...] = ()
    """Lots of the census that a laid-out network must supply from this tank."""
    service_area: FileSpec | None = None
    """Polygons whose lots it must supply, but for those that another tank's `serves` names."""

    @property
    def built_as(self) -> Literal["cylinder", "rectangle"]:
        return self.shape or ("rectangle" if self.side_m or self.length_to_width else "cylinder")

    @model_validator(mode="after")
    def _one_plan(self) -> Self:
        if self.side_m and self.length_to_width:
            raise invalid("storage.two_sides")
        if self.shape == "cylinder" and (self.side_m or self.length_to_width):
            raise invalid("storage.sides_of_cylinder")
        return self

    @model_validator(mode="after")
    def _whole_pipe(self) -> Self:
        if (self.contact_pipe_m is None) != (self.contact_pipe_mm is None):
            raise invalid("plant.invalid.contact_pipe")
        return self

    @model_validator(mode="after")
    def _holds_water(self) -> Self:
        depth, dead = self.water_depth_m, self.dead_depth_m
        if depth is not None and dead is not None and dead >= depth:
            raise invalid("storage.no_useful_depth", dead=dead, depth=depth)
        return self
