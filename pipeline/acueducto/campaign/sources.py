"""The [[sources]] section."""

from typing import Literal

from acueducto.campaign.base import NonNegative, Number, Positive, Sited
from acueducto.campaign.files import FileSpec


class Source(Sited):
    kind: Literal["well", "spring", "river", "connection"]
    static_depth_m: Number | None = None
    dynamic_depth_m: Number | None = None
    yield_lps: Positive | None = None
    casing_in: Positive | None = None
    pump_test: FileSpec | None = None
    gaugings: FileSpec | None = None
    pressures_psi: tuple[NonNegative, ...] = ()
