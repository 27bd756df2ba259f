"""The [[tanks]] section."""

from typing import Literal

from acueducto.campaign.base import NonNegative, Number, Positive, Sited


class Tank(Sited):
    shape: Literal["cylinder", "rectangle"] | None = None
    floor_m: Number | None = None
    water_depth_m: Positive | None = None
    volume_m3: Positive | None = None
    freeboard_m: NonNegative | None = None
    dead_depth_m: NonNegative | None = None
    tower_price_per_m: NonNegative | None = None
