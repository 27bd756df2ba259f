"""Which filters a raw water needs, by the table of CINARA's guide to multi-stage filtration.

The table is second-hand: the guide itself was not read.
"""

from dataclasses import dataclass

from acueducto.source.water import SourceWater

FAECAL = ("faecal_coliforms", "e_coli")


@dataclass(frozen=True)
class Band:
    """The worst water that it takes, and the upflow gravel filters ahead of the slow sand."""

    turbidity_ntu: float
    faecal_per_100ml: float
    colour: float
    filters: int = 0  # in series
    rate_mh: float | None = None


SAND_ALONE = Band(10, 500, 20)  # each of which the water must be under
BANDS = (Band(20, 10_000, 30, 1, 0.6), Band(50, 20_000, 40, 1, 0.45), Band(70, 20_000, 40, 3, 0.3))


def band_for(turbidity_ntu: float, faecal_per_100ml: float, colour: float) -> Band | None:
    """None is water for a pilot study.

    >>> band_for(8, 900, 5).rate_mh, band_for(60, 0, 5).filters, band_for(8, 0, 41)
    (0.6, 3, None)
    """

    def over(band: Band) -> float:
        return max(
            turbidity_ntu - band.turbidity_ntu,
            faecal_per_100ml - band.faecal_per_100ml,
            colour - band.colour,
        )

    return SAND_ALONE if over(SAND_ALONE) < 0 else next((b for b in BANDS if over(b) <= 0), None)


def worst_of(water: SourceWater) -> tuple[float, float, float]:
    """Turbidity, faecal coliforms and colour, each from the sample in which it is highest."""
    return water.highest("turbidity"), max(map(water.highest, FAECAL)), water.highest("colour")
