"""The [[boxes]] section."""

from typing import Literal

from acueducto.campaign.base import Sited


class Box(Sited):
    """An open box between gravity mains. It stores nothing: what enters it leaves at once."""

    kind: Literal["junction", "splitter"]
    """A junction box gathers several mains into one; a splitter box divides one among several."""
