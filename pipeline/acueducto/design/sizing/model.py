"""The network that is being sized: EPANET solves it, and every solve is counted.

A tower is modelled as one more link, from a fixed node at its highest head to its tank, which
loses the height that is not built. So every decision is the choice of one link's head loss.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from acueducto.core.arrays import Floats, Ints, Mask
from acueducto.design.sizing.choices import Choices, picked
from acueducto.hydraulics.epanet import codes
from acueducto.hydraulics.epanet.codes import LinkKind, LinkValue, NodeValue, Option
from acueducto.hydraulics.epanet.losses import pipe_loss_m
from acueducto.hydraulics.epanet.project import Project
from acueducto.hydraulics.epanet.steady import PRESSURE_DECIMALS
from acueducto.hydraulics.graph import in_loops

# Kept above each limit while searching, so that another solver's round-off cannot break it.
MARGIN_M = 1e-4
# A velocity 10 % over its limit weighs as much as a metre of missing head.
METRES_PER_SPEED_RATIO = 10.0


@dataclass(frozen=True)
class LoadingLimits:
    """A row for each loading, and a column for each node or link. No limit is an infinite one."""

    min_head_m: Floats
    max_head_m: Floats
    max_velocity_ms: Floats


@dataclass(frozen=True)
class State:
    """A solved design, with a row for each loading."""

    head_m: Floats
    flow_m3s: Floats
    status: Ints
    inner_mm: Floats  # of every link; infinite for one that is not a pipe
    roughness: Floats

    @cached_property
    def velocity_ms(self) -> Floats:
        return np.abs(self.flow_m3s) / (np.pi / 4e6 * self.inner_mm**2)


class Model:
    """`projects` are one network under each loading; `pipes` and `tanks` index their arrays."""

    def __init__(
        self,
        projects: Sequence[Project],
        pipes: Ints,
        tanks: Ints,
        choices: Choices,
        limits: LoadingLimits,
        wet: Mask,
    ) -> None:
        self._projects, self._pipes, self._tanks = projects, pipes, tanks
        first, towers = projects[0], np.arange(len(tanks))
        self.choices = choices
        self.is_pipe = np.arange(len(choices)) < len(pipes)
        self.link: Ints = np.r_[pipes, first.link_count + towers]  # of each decision
        self.start: Ints = np.r_[first.start, first.node_count + towers]
        self.end: Ints = np.r_[first.end, tanks]
        self.kind: Ints = np.r_[first.link_kind, np.full(len(tanks), LinkKind.PBV)]
        self.fixed: Mask = np.r_[first.is_source | ~wet, np.ones(len(tanks), np.bool_)]
        self.fixed[tanks] = False
        self.live = live = np.r_[wet[first.start] & wet[first.end], np.ones(len(tanks), np.bool_)]
        self.in_loop = np.zeros_like(live)
        self.in_loop[live] = in_loops(self.start[live], self.end[live], self.fixed)
        self.length_m = self._with_towers(first.links(LinkValue.LENGTH), 0.0)
        self._minor_k = self._with_towers(first.links(LinkValue.MINOR_K), 0.0)
        self._roughness = self._with_towers(first.links(LinkValue.ROUGHNESS), 1.0)
        inner_mm = self._with_towers(first.links(LinkValue.DIAMETER), 0.0)
        self._inner_mm = np.where(self.kind <= LinkKind.PIPE, inner_mm, np.inf)
        self._top_m = choices.size[~self.is_pipe, -1]
        self._has_status = bool((first.link_kind != LinkKind.PIPE).any())
        self._has_status |= bool(first.nodes(NodeValue.MAX_LEVEL).any())
        self._status: Ints | None = None
        self._stated_accuracy = first.call("getoption", Option.ACCURACY)
        self.exponent = 1.852 if first.formula == codes.Formula.HAZEN_WILLIAMS else 1.9
        self.has_fixed_demands = first.has_fixed_demands()
        # A valve that holds its outlet at the very minimum can give no margin.
        self._margin_m = np.full(len(self.fixed), MARGIN_M)
        self._margin_m[self.end[self.kind == LinkKind.PRV]] = -0.4 * 10.0**-PRESSURE_DECIMALS
        self.limits = LoadingLimits(
            self._with_towers(np.where(wet, limits.min_head_m, -np.inf), -np.inf),
            self._with_towers(np.where(wet, limits.max_head_m, np.inf), np.inf),
            self._with_towers(limits.max_velocity_ms, np.inf),
        )
        self.aim_at(self.limits)
        self.solves = 0
        self.work = 0.0  # in nominal microseconds, counted rather than timed so that a seed repeats

    def aim_at(self, limits: LoadingLimits) -> None:
        """Sets what the search must meet."""
        self.target = LoadingLimits(
            limits.min_head_m + self._margin_m,
            limits.max_head_m - self._margin_m,
            limits.max_velocity_ms * (1 - MARGIN_M / METRES_PER_SPEED_RATIO),
        )

    def solve(self, design: Ints, *, fresh: bool = False) -> State | None:
        """None if EPANET cannot balance it."""
        size, roughness = picked(self.choices.size, design), picked(self.choices.roughness, design)
        return self.solve_sizes(size, roughness, fresh=fresh)

    def solve_sizes(self, size: Floats, roughness: Floats, *, fresh: bool = False) -> State | None:
        self._resize(size, roughness)
        self.solves += len(self._projects)
        self.work += len(self._projects) * (80 + len(self.start) * (2.0 if fresh else 1.2))
        if not all(project.balance_tightly(fresh=fresh) for project in self._projects):
            return None
        return self._state()

    def confirms(self, design: Ints) -> bool:
        """Whether the design meets the target when solved as a user would: cold, and as loosely."""
        self._resize(picked(self.choices.size, design), picked(self.choices.roughness, design))
        self.solves += len(self._projects)
        self.work += len(self._projects) * (80 + len(self.start) * 1.5)
        for project in self._projects:
            project.call("setoption", Option.ACCURACY, self._stated_accuracy)
            project.call("setoption", Option.HEAD_ERROR, 0.0)
            project.restart()
            if not project.balance():
                return False
        state = self._state()
        return state is not None and self.violation(state, allowed_m=MARGIN_M / 2) == 0

    def slacks(self, state: State) -> tuple[Floats, Floats, Floats]:
        """The room left under the target, in metres: of least head, most head and velocity."""
        return (
            state.head_m - self.target.min_head_m,
            self.target.max_head_m - state.head_m,
            METRES_PER_SPEED_RATIO * (1 - state.velocity_ms / self.target.max_velocity_ms),
        )

    def violation(self, state: State, allowed_m: float = 0.0) -> float:
        return -float(sum(np.minimum(slack + allowed_m, 0).sum() for slack in self.slacks(state)))

    def pipe_loss_m(self, links: Ints, flow: Floats, inner_mm: Floats, rough: Floats) -> Floats:
        first = self._projects[0]
        length, minor = self.length_m[links], self._minor_k[links]
        return pipe_loss_m(first.formula, first.viscosity_m2s, flow, length, inner_mm, rough, minor)

    def option_losses_m(self, decisions: Ints, columns: Ints, flow_m3s: Floats) -> Floats:
        """The head that these options would lose, at a flow for each decision."""
        rows = decisions[:, None]
        size, roughness = self.choices.size[rows, columns], self.choices.roughness[rows, columns]
        is_pipe = self.is_pipe[rows]
        inner_mm = np.where(is_pipe, size, 1.0)
        loss = self.pipe_loss_m(self.link[rows], flow_m3s[:, None], inner_mm, roughness)
        return np.where(is_pipe, loss, self.choices.size[rows, -1] - size)

    def losses_m(self, state: State, loading: int) -> Floats:
        """The head that each link loses."""
        head: Floats = state.head_m[loading]
        return head[self.start] - head[self.end]

    def _resize(self, size: Floats, roughness: Floats) -> None:
        count, pipes = len(self._pipes), self._pipes
        for value, held, new in (
            (LinkValue.DIAMETER, self._inner_mm, size[:count]),
            (LinkValue.ROUGHNESS, self._roughness, roughness[:count]),
        ):
            changed = np.flatnonzero(held[pipes] != new)
            self.work += 2.0 * len(changed) * len(self._projects)
            for link, to in zip(pipes[changed].tolist(), new[changed].tolist(), strict=True):
                for project in self._projects:
                    project.set_link(link, value, to)
            held[pipes] = new
        for tank, head_m in zip(self._tanks.tolist(), size[count:].tolist(), strict=True):
            for project in self._projects:
                project.set_node(tank, NodeValue.ELEVATION, head_m)

    def _state(self) -> State | None:
        projects, tanks = self._projects, self._tanks
        head = np.array([project.nodes(NodeValue.HEAD) for project in projects])
        flow = np.array([project.links(LinkValue.FLOW) for project in projects])
        if len(tanks):
            head = np.c_[head, np.tile(self._top_m, (len(projects), 1))]
            flow = np.c_[flow, [-project.nodes(NodeValue.OUTFLOW)[tanks] for project in projects]]
        if self._has_status or self._status is None:
            status = np.array([project.links(LinkValue.STATUS) for project in projects])
            self._status = self._with_towers(status, codes.OPEN).astype(np.intp)
        if not np.isfinite(head).all():
            return None
        return State(head, flow, self._status, self._inner_mm.copy(), self._roughness.copy())

    def _with_towers(self, values: Floats, filler: float) -> Floats:
        added = np.full((*values.shape[:-1], len(self._tanks)), filler)
        return np.concatenate([values, added], axis=-1)
