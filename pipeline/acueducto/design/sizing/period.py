"""Making a design hold through a file's whole period.

Pipes sized for a few instants may refill the tanks too slowly. So the pipes that waste the most
energy for what they would cost to widen are widened until the period holds, and then as many as
can be are narrowed again.
"""

from dataclasses import dataclass

import numpy as np

from acueducto.core.arrays import Floats, Ints, Mask
from acueducto.design.sizing.choices import RESISTANCE_EXPONENT, Choices, picked
from acueducto.design.sizing.model import LoadingLimits
from acueducto.hydraulics.epanet.codes import LinkKind, LinkValue
from acueducto.hydraulics.epanet.files import OpenFile
from acueducto.hydraulics.epanet.instants import Instant, instants
from acueducto.hydraulics.epanet.steady import PRESSURE_DECIMALS, speed_ms

MOST_WIDENINGS = 14


@dataclass(frozen=True)
class Breach:
    """The first instant that breaks a limit. `instant` is None if it was not balanced."""

    time_s: int
    instant: Instant | None
    nodes: Mask
    pipes: Mask


class Period:
    """The file's pipes are its first links, and each is a decision."""

    def __init__(self, file: OpenFile, choices: Choices, limits: LoadingLimits) -> None:
        self._file, self._choices, self._limits = file, choices, limits
        self._length_m = file.project.links(LinkValue.LENGTH)[: len(choices)]
        self._cubed_flow = np.zeros(len(choices))  # summed over the last run
        self._work = 0.0
        self.solves = 0

    def held(self, start: Ints, stated_mm: Floats, work: float) -> Ints | None:
        """A design that holds, found from `start` or from the file's own diameters."""
        choices = self._choices
        stated = np.minimum((choices.size < stated_mm[:, None] * 0.999).sum(axis=1), choices.last)
        holding = [
            design for seed in (start, stated) if (design := self._holding(seed)) is not None
        ]
        narrowed = [self._narrowed(design, start, work / len(holding)) for design in holding]
        return min(narrowed, key=choices.cost_of, default=None)

    def _holding(self, design: Ints) -> Ints | None:
        last, threshold = self._choices.last, np.inf
        for _ in range(MOST_WIDENINGS):
            if self.breach(design) is None:
                return design
            design, threshold = self._widened(design, threshold)
        return None if self.breach(last) else last

    def _widened(self, design: Ints, threshold: float) -> tuple[Ints, float]:
        """Takes each step up that saves at least the threshold, which falls every time."""
        choices = self._choices
        waste = (self._cubed_flow * self._length_m)[:, None] * choices.size**-RESISTANCE_EXPONENT
        worth = -np.diff(waste) / np.maximum(np.diff(choices.cost), 1e-9)
        worth[np.arange(worth.shape[1]) < design[:, None]] = 0.0
        threshold = min(threshold, float(worth.max())) / 4
        wanted = ((worth > threshold) * np.arange(1, worth.shape[1] + 1)).max(axis=1)
        return np.maximum(design, wanted), threshold

    def _narrowed(self, design: Ints, aim: Ints, work: float) -> Ints:
        """Takes pipes down a size in groups, halving a group that fails, the best savings first.

        It first goes no lower than `aim`, which is known to suit some instants, and then on.
        """
        cost, until = self._choices.cost, self._work + work
        for floor in (aim, np.zeros_like(aim)):
            free = design > floor
            while free.any() and self._work < until:
                saving = picked(cost, design) - picked(cost, design - 1)
                groups = [np.flatnonzero(free)[np.argsort(-saving[free], kind="stable")]]
                while groups and self._work < until:
                    group, trial = groups.pop(), design.copy()
                    trial[group] -= 1
                    if self.breach(trial) is None:
                        design = trial
                    elif len(group) > 1:
                        groups += np.array_split(group, 2)[::-1]
                    else:
                        free[group] = False
                free &= design > floor
        return design

    def breach(self, design: Ints) -> Breach | None:
        project, limits = self._file.project, self._limits
        set_diameters(self._file, picked(self._choices.size, design))
        is_pipe = project.link_kind <= LinkKind.PIPE
        inner_mm = np.where(is_pipe, project.links(LinkValue.DIAMETER), np.inf)
        self._cubed_flow[:] = 0.0
        self._work += 2.0 * len(design)
        for time_s, now in instants(project):
            self.solves += 1
            self._work += 150 + 2.0 * project.link_count
            if now is None:
                return Breach(
                    time_s, None, np.zeros_like(project.is_source), np.zeros_like(is_pipe)
                )
            self._cubed_flow += np.abs(now.flow_m3s[: len(design)]) ** 3
            room_m = np.minimum(now.head_m - limits.min_head_m, limits.max_head_m - now.head_m)
            nodes = np.where(now.wet, room_m.round(PRESSURE_DECIMALS) < 0, self._file.has_demand)
            pipes = speed_ms(now.flow_m3s, inner_mm) > limits.max_velocity_ms
            if nodes.any() or pipes.any() or now.starving:
                return Breach(time_s, now, nodes, pipes)
        return None


def set_diameters(file: OpenFile, inner_mm: Floats) -> None:
    for pipe, size in enumerate(inner_mm.tolist()):
        file.project.set_link(pipe, LinkValue.DIAMETER, size)
