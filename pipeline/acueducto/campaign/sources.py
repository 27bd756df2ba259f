"""The [[sources]] section."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import BeforeValidator, Field, model_validator

from acueducto.campaign.base import Name, NonNegative, Positive, Section, Sited, as_tuple, invalid
from acueducto.campaign.files import FileSpec

AquiferModel: TypeAlias = Literal["theis", "cooper-jacob", "hantush", "recovery", "step"]

_Depth: TypeAlias = Annotated[float, Field(strict=True, ge=-100, le=3000)]
_Flow: TypeAlias = Annotated[float, Field(strict=True, gt=0, le=1e7)]
_Pressure: TypeAlias = Annotated[float, Field(strict=True, ge=0, le=1000)]

_KINDS_BY_KEY = {
    "static_depth_m": ("well",),
    "dynamic_depth_m": ("well",),
    "available_drawdown_m": ("well",),
    "casing_in": ("well",),
    "works": ("well",),
    "pump_test": ("well",),
    "pump_test_lps": ("well",),
    "pump_test_model": ("well",),
    "gaugings": ("spring", "river"),
    "pressures_psi": ("connection",),
}


class WellWorks(Section):
    """How a well is built. Depths are from the ground."""

    existing: bool
    """Drilled already: checked, and not paid for."""
    depth_m: Positive = Field(le=3000)
    """To its bottom."""
    bore_in: Positive | None = Field(default=None, le=400)
    """The diameter of the hole, which with `casing_in` gives the volumes of gravel and seal."""
    screen_m: Annotated[tuple[NonNegative, ...], Field(min_length=2, max_length=2)] | None = None
    """The depths of the screen's top and bottom."""
    screen_open_percent: Positive | None = Field(default=None, ge=1, le=70)
    """The share of the screen's wall that is slots."""
    gravel_m: NonNegative | None = None
    """The height of the gravel pack, from the bottom."""
    seal_m: NonNegative | None = None
    """The depth of the sanitary seal."""
    pump_setting_m: Positive | None = None
    """The depth of the pump's intake."""

    @model_validator(mode="after")
    def _fits(self) -> Self:
        top, bottom = self.screen_m or (0.0, self.depth_m)
        seal = self.seal_m or 0.0
        deepest = max(bottom, self.pump_setting_m or 0.0, seal + (self.gravel_m or 0.0))
        if top >= bottom or deepest > self.depth_m + 1e-9 or (self.screen_m and seal > top):
            raise invalid("power.invalid.works")
        return self


class Source(Sited):
    kind: Literal["well", "spring", "river", "connection"]
    """What it is; a `connection` takes water from a utility's main."""
    static_depth_m: _Depth | None = None
    """A well's depth to water at rest, from the ground; negative if the well flows."""
    dynamic_depth_m: _Depth | None = None
    """Depth to water while pumping. Left out, it comes from the pump test."""
    available_drawdown_m: Annotated[float, Field(strict=True, gt=0, le=3000)] | None = None
    """From the static level down to the pump's intake or the top of the screen, the higher one."""
    yield_lps: _Flow | None = None
    """The flow that it can give. Left out, it comes from the pump test or the gaugings."""
    casing_in: Annotated[float, Field(strict=True, ge=1, le=400)] | None = None
    """The diameter of a well's casing."""
    works: WellWorks | None = None
    """A well's depth, screen, gravel, seal and pump setting."""
    pump_test: FileSpec | None = None
    """The readings of a well's pump test."""
    pump_test_lps: _Flow | None = None
    """The test's pumping rate, for a file that does not give it."""
    pump_test_model: AquiferModel | None = None
    """The fit that gives the transmissivity. Left out, it is chosen from the readings."""
    gaugings: FileSpec | None = None
    """Measured flows of a spring or a river."""
    pressures_psi: Annotated[tuple[_Pressure, ...], BeforeValidator(as_tuple)] = ()
    """Pressures measured at a connection; the lowest governs."""
    lab_names: Annotated[tuple[Name, ...], BeforeValidator(as_tuple)] = ()
    """What the lab reports call it, where that is not its id."""

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        for key, kinds in _KINDS_BY_KEY.items():
            if getattr(self, key) not in (None, ()) and self.kind not in kinds:
                raise invalid("source.key_of_other_kind", name=key, kind=self.kind, kinds=kinds)
        if self.works and self.works.bore_in and self.works.bore_in < (self.casing_in or 0):
            raise invalid("power.invalid.bore")
        static, dynamic = self.static_depth_m, self.dynamic_depth_m
        if static is not None and dynamic is not None and dynamic < static:
            raise invalid("source.dynamic_above_static", static=static, dynamic=dynamic)
        return self
