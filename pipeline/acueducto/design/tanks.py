"""Each tank as designed: its volume and shape, at its levels."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from acueducto.campaign.tanks import Tank
from acueducto.core.findings import Finding
from acueducto.core.workings import Given, Origin, Working
from acueducto.design.storage.model import Need, Storage
from acueducto.words import text

_DEEPEST_PIT_M = 8.0
LOWEST_TOWER_M = 0.5  # anything less is a plinth, or the tank's own slab
_TALLEST_TOWER_M = 50.0


@dataclass(frozen=True)
class TankDesign:
    """A level or a size is None where the campaign gives nothing to work it out from."""

    id: str
    ground_m: float | None = None
    floor_m: float | None = None
    overflow_m: float | None = None
    tower_height_m: float | None = None  # 0 on the ground or sunk into it
    volume_m3: float | None = None  # useful: between the outlet and the overflow
    required_volume_m3: float | None = None
    shape: Literal["cylinder", "rectangle"] = "cylinder"
    diameter_m: float | None = None  # of a cylinder
    side_m: float | None = None  # of a rectangle
    other_side_m: float | None = None
    area_m2: float | None = None
    height_m: float | None = None  # of the wall
    water_depth_m: float | None = None  # from the floor to the overflow
    dead_depth_m: float = 0.0
    drain_mm: float | None = None
    drain_hours: float | None = None
    existing: bool = False
    presumed_built: bool = False  # the campaign does not say that it exists
    unmeasured: bool = False  # it exists, and is taken to hold what is required of it
    need: Need | None = None  # the parts of the required volume, and the mass curve
    givens: tuple[Given, ...] = ()
    workings: tuple[Working, ...] = ()

    def summary(self) -> dict[str, Any]:
        figures = {
            "ground_m": self.ground_m,
            "floor_m": self.floor_m,
            "overflow_m": self.overflow_m,
            "tower_height_m": self.tower_height_m,
            "volume_m3": self.volume_m3,
            "required_volume_m3": self.required_volume_m3,
            "shape": self.shape,
            "diameter_m": self.diameter_m,
            "side_m": self.side_m,
            "other_side_m": self.other_side_m,
            "height_m": self.height_m,
            "water_depth_m": self.water_depth_m,
            "drain_mm": self.drain_mm,
            "drain_hours": self.drain_hours,
            "existing": self.existing,
        }
        return {key: figure for key, figure in figures.items() if figure is not None}


@dataclass(frozen=True)
class Tanks:
    by_id: dict[str, TankDesign] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()

    def summary(self) -> dict[str, Any]:
        return {"tanks": {i: t.summary() for i, t in self.by_id.items()}} if self.by_id else {}


def is_existing(tank: Tank) -> bool:
    if tank.existing is not None:
        return tank.existing
    return tank.volume_m3 is not None and tank.floor_m is not None


def place_tanks(
    tanks: tuple[Tank, ...],
    storage: Storage,
    grounds_m: Mapping[str, float | None],
    floors_m: Mapping[str, float],
) -> Tanks:
    """`floors_m` are those that the network asks for; any other tank stands on the ground."""
    designs = {
        tank.id: _at_level(_shaped(tank, storage), tank, grounds_m.get(tank.id), floors_m)
        for tank in tanks
    }
    presumed = (
        Finding("storage.existing", "warn", text("storage.taken_as_built", tank=tank.id), tank.id)
        for tank in designs.values()
        if tank.presumed_built
    )
    return Tanks(designs, (*filter(None, map(_odd_floor, designs.values())), *presumed))


def _odd_floor(tank: TankDesign) -> Finding | None:
    """Most often a height above the ground, typed where a level belongs."""
    if tank.floor_m is None or tank.ground_m is None:
        return None
    rise_m = tank.floor_m - tank.ground_m
    nearest_m = min(max(rise_m, -_DEEPEST_PIT_M), _TALLEST_TOWER_M)
    if rise_m == nearest_m:
        return None
    words = text("storage.odd_floor", tank=tank.id, floor=tank.floor_m, ground=tank.ground_m)
    return Finding("storage.floor", "warn", words, tank.id, rise_m, nearest_m, "m")


def _shaped(tank: Tank, storage: Storage) -> TankDesign:
    need, body = storage.needs.get(tank.id), storage.bodies.get(tank.id)
    existing = is_existing(tank)
    state = text("storage.existing" if existing else "storage.new")
    design = TankDesign(
        tank.id,
        required_volume_m3=need.volume_m3 if need else None,
        shape=tank.built_as,
        water_depth_m=storage.depths_m.get(tank.id),
        existing=existing,
        presumed_built=existing and tank.existing is None,
        unmeasured=existing and tank.volume_m3 is None,
        need=need and replace(need, givens=(), workings=()),
        givens=(
            Given(
                text("storage.state"), state, "", "assumed" if tank.existing is None else "stated"
            ),
            *(need.givens if need else ()),
        ),
        workings=need.workings if need else (),
    )
    if body is None:
        return design
    origin: Origin = "stated" if tank.volume_m3 else "designed"
    volume = Given(text("storage.volume"), body.volume_m3, "m³", origin)
    return replace(
        design,
        volume_m3=body.volume_m3,
        diameter_m=body.width_m if body.shape == "cylinder" else None,
        side_m=body.width_m if body.shape == "rectangle" else None,
        other_side_m=body.area_m2 / body.width_m if body.shape == "rectangle" else None,
        area_m2=body.area_m2,
        height_m=body.height_m,
        dead_depth_m=body.dead_depth_m,
        drain_mm=body.drain_mm,
        drain_hours=body.drain_hours,
        givens=(*design.givens, volume, *body.givens),
        workings=(*design.workings, *body.workings),
    )


def _at_level(
    design: TankDesign, tank: Tank, ground_m: float | None, floors_m: Mapping[str, float]
) -> TankDesign:
    floor_m = floors_m.get(tank.id, ground_m) if tank.floor_m is None else tank.floor_m
    if floor_m is None:
        return design
    origin: Origin = "designed" if tank.id in floors_m else "assumed"
    given = Given(text("storage.floor"), floor_m, "m", origin if tank.floor_m is None else "stated")
    overflow_m = tower_m = None
    workings = list(design.workings)
    if design.water_depth_m is not None:
        overflow_m, terms = (
            floor_m + design.water_depth_m,
            {"Zf": floor_m, "h": design.water_depth_m},
        )
        workings.append(
            Working(text("storage.overflow"), "Zr", "{Zf} + {h}", terms, overflow_m, "m")
        )
    if ground_m is not None:
        tower_m, terms = max(0.0, floor_m - ground_m), {"Zf": floor_m, "Zt": ground_m}
        if tower_m:
            workings.append(
                Working(text("storage.tower"), "Ht", "{Zf} − {Zt}", terms, tower_m, "m")
            )
    return replace(
        design,
        ground_m=ground_m,
        floor_m=floor_m,
        overflow_m=overflow_m,
        tower_height_m=tower_m,
        givens=(*design.givens, given),
        workings=tuple(workings),
    )
