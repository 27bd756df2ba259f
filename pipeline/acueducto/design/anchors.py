"""The thrust block behind a fitting, on a main or in the network."""

from collections.abc import Iterator
from dataclasses import replace

from acueducto.hydraulics.pipe_loads import bearing_area_m2, block_sides_m
from acueducto.materials.fittings import Fitting


def block_behind(fitting: Fitting, thrust_n: float, soil_kgcm2: float) -> Iterator[Fitting]:
    """None where there is no thrust."""
    if thrust_n > 0:
        bearing_m2 = bearing_area_m2(thrust_n, soil_kgcm2)
        yield replace(
            fitting,
            kind="thrust_block",
            thrust_kn=thrust_n / 1000,
            bearing_m2=bearing_m2,
            block_m=block_sides_m(bearing_m2),
        )
