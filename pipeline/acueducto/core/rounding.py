"""Round figures, for cells, intervals and scale bars."""

import math


def round_step(least: float) -> float:
    """The first of 1, 2, 5, 10, 20… or of their tenths that is at least `least`.

    >>> round_step(0.3), round_step(2), round_step(61)
    (0.5, 2.0, 100.0)
    """
    decade = 10.0 ** math.floor(math.log10(least))
    return next(step * decade for step in (1, 2, 5, 10) if step * decade >= least)


def round_length(most: float) -> float:
    """The greatest round figure that is not above `most`.

    >>> round_length(340), round_length(99)
    (200.0, 50.0)
    """
    power = 10.0 ** math.floor(math.log10(most))
    return next(first * power for first in (5, 2, 1) if first * power <= most)
