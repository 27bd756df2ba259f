"""An open EPANET project, in SI and indexed from zero.

A project is opened from memory and reports to the null device. So it leaves no file behind and
needs no path, which on Windows EPANET could not open if it held an accent.
"""

import locale
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import epanet
import numpy as np

from acueducto.core.arrays import Floats, Ints, Mask
from acueducto.core.units import M_PER_FOOT, MM_PER_INCH
from acueducto.hydraulics.epanet import codes
from acueducto.hydraulics.epanet.codes import (
    Count,
    LinkKind,
    LinkState,
    LinkValue,
    NodeValue,
    Option,
)
from acueducto.hydraulics.graph import components, reached

# EPANET's accuracy is relative to the total flow, so round-off alone defeats a tight one when
# little flows. Each looser step still has to balance every link's head loss to HEAD_ERROR_M.
ACCURACIES = (1e-6, 1e-3, 1e-1)
HEAD_ERROR_M = 1e-5
# A junction may be out of balance by this share of the largest flow, and by twice the most
# that round-off was seen to leave, in wide pipes of still water at 4,200 m.
IMBALANCE_SHARE = 0.005
IMBALANCE_M3S = 1e-4
POWER_TOLERANCE = 0.02
_CAREFUL = {
    Option.DAMP_LIMIT: 1e6,
    Option.ACCURACY: 1e-5,
    Option.TRIALS: 100,
    Option.EXTRA_TRIALS: 0,
}
_WARNED_STATES = {int(state): state for state in LinkState}


class EpanetError(Exception):
    def __init__(self, code: int) -> None:
        super().__init__(code)
        self.code = code

    def __str__(self) -> str:
        return str(epanet.EN_geterror(self.code)[1])


class Project:
    """Junctions come first among the nodes, then reservoirs and tanks. Use `opened` to get one."""

    def __init__(self, handle: int) -> None:
        self._handle = handle
        self._power_kw: dict[int, float] = {}
        self._warning = 0  # of the last solve
        self.node_count: int = self.call("getcount", Count.NODES)
        self.link_count: int = self.call("getcount", Count.LINKS)
        self.junction_count: int = self.node_count - self.call("getcount", Count.SOURCES)
        self.is_source = np.arange(self.node_count) >= self.junction_count
        links = range(1, self.link_count + 1)
        ends = np.array([self.call("getlinknodes", i) for i in links], np.intp).reshape(-1, 2) - 1
        self.start: Ints = ends[:, 0]
        self.end: Ints = ends[:, 1]
        self.link_kind: Ints = np.array([self.call("getlinktype", i) for i in links], np.intp)
        self.devices: list[int] = np.flatnonzero(self.link_kind >= LinkKind.PUMP).tolist()
        self.pumps: list[int] = np.flatnonzero(self.link_kind == LinkKind.PUMP).tolist()
        holds_back = np.isin(self.link_kind, (LinkKind.PSV, LinkKind.FCV))
        self.throttles: list[int] = np.flatnonzero(holds_back).tolist()

        self.flow_unit = tuple(codes.M3S_PER_FLOW_UNIT)[self.call("getflowunits")]
        self.m3s_per_flow = codes.M3S_PER_FLOW_UNIT[self.flow_unit]
        in_feet = self.flow_unit in codes.US_FLOW_UNITS
        self.m_per_length = M_PER_FOOT if in_feet else 1.0
        self.mm_per_diameter = MM_PER_INCH if in_feet else 1.0
        self.formula = codes.Formula(int(self.call("getoption", Option.FORMULA)))
        relative_viscosity: float = self.call("getoption", Option.VISCOSITY)
        self.viscosity_m2s = relative_viscosity * codes.REFERENCE_VISCOSITY_M2S
        # Darcy-Weisbach roughness is in mm or in thousandths of a foot; C and n have no unit.
        roughness = self.m_per_length if self.formula == codes.Formula.DARCY_WEISBACH else 1.0
        lengths = (NodeValue.ELEVATION, NodeValue.HEAD, NodeValue.TANK_LEVEL)
        levels = (NodeValue.MIN_LEVEL, NodeValue.MAX_LEVEL)
        flows = (NodeValue.BASE_DEMAND, NodeValue.OUTFLOW, NodeValue.FULL_DEMAND)
        volumes = (NodeValue.VOLUME, NodeValue.MIN_VOLUME)
        self._node_scale = dict.fromkeys(lengths + levels, self.m_per_length)
        self._node_scale |= dict.fromkeys((*flows, NodeValue.DELIVERED), self.m3s_per_flow)
        self._node_scale |= dict.fromkeys(volumes, self.m_per_length**3)
        self._link_scale = {
            LinkValue.DIAMETER: self.mm_per_diameter,
            LinkValue.LENGTH: self.m_per_length,
            LinkValue.ROUGHNESS: roughness,
            LinkValue.FLOW: self.m3s_per_flow,
        }

    def call(self, function: str, *arguments: object) -> Any:
        """A toolkit function's result, in the file's own units and indexed from one."""
        code, *results = getattr(epanet, f"EN_{function}")(self._handle, *arguments)
        if code > codes.FIRST_ERROR:
            raise EpanetError(code)
        return results[0] if len(results) == 1 else results

    # The binding's NumPy getters never free their arrays, so these read its lists.
    def nodes(self, value: NodeValue) -> Floats:
        values = np.fromiter(self.call("getnodevalues", value), np.float64, self.node_count)
        return values * self._node_scale.get(value, 1.0)

    def links(self, value: LinkValue) -> Floats:
        """Diameters and Darcy-Weisbach roughness come in mm."""
        values = np.fromiter(self.call("getlinkvalues", value), np.float64, self.link_count)
        return values * self._link_scale.get(value, 1.0)

    def node(self, node: int, value: NodeValue) -> float:
        return float(self.call("getnodevalue", node + 1, value) * self._node_scale.get(value, 1.0))

    def link(self, link: int, value: LinkValue) -> float:
        return float(self.call("getlinkvalue", link + 1, value) * self._link_scale.get(value, 1.0))

    def set_node(self, node: int, value: NodeValue, to: float) -> None:
        self.call("setnodevalue", node + 1, value, to / self._node_scale.get(value, 1.0))

    def set_link(self, link: int, value: LinkValue, to: float) -> None:
        self.call("setlinkvalue", link + 1, value, to / self._link_scale.get(value, 1.0))

    def restart(self, *, fresh: bool = True) -> None:
        """Goes back to time zero. Unless `fresh`, the last flows are the first guess."""
        self.call("initH", 10 if fresh else 0)

    def balance(self) -> bool:
        """Solves the present instant under the options in force; False if there is no result."""
        balanced = self._run()
        if balanced and (pumps := [pump for pump in self._power_kw if self._lacks_power(pump)]):
            self._prime(pumps)
            return self._run_carefully() or self._run()
        return balanced

    def _run(self) -> bool:
        self._warning, _ = epanet.EN_runH(self._handle)
        return self._warning != codes.UNBALANCED and self._warning < codes.FIRST_ERROR

    def _lacks_power(self, pump: int) -> bool:
        if not self.link(pump, LinkValue.STATUS):
            return self._has_stalled(pump) and self._has_outlet(pump)
        inlet_m, outlet_m = (
            self.node(int(x[pump]), NodeValue.HEAD) for x in (self.start, self.end)
        )
        given_kw = codes.WATER_KN_M3 * self.link(pump, LinkValue.FLOW) * (outlet_m - inlet_m)
        due_kw = self._power_kw[pump] * self.link(pump, LinkValue.SETTING) ** 3
        return due_kw > 0 and abs(given_kw / due_kw - 1) > POWER_TOLERANCE / 2

    def _has_stalled(self, pump: int) -> bool:
        at_tank = (self.node(int(x[pump]), NodeValue.MAX_LEVEL) for x in (self.start, self.end))
        return self.link(pump, LinkValue.STATE) == codes.SHUT_FOR_NOW and not any(at_tank)

    def _has_outlet(self, pump: int) -> bool:
        """Whether a tank or a demand lies beyond it, with nothing shut but check valves."""
        passes = (self.links(LinkValue.STATUS) > 0) | (self.link_kind == LinkKind.CHECK_VALVE)
        takes = self.is_source | (self.nodes(NodeValue.FULL_DEMAND) > 0)
        return bool(reached(self.start[passes], self.end[passes], takes)[self.end[pump]])

    def _prime(self, pumps: list[int]) -> None:
        """Gives pumps of constant power a flow near their own, by a solve at a little more speed.

        If one of EPANET 2.3's trials leaves such a pump next to no flow, it never recovers.
        """
        kept = [
            (x, self.link(x, LinkValue.SETTING), self.link(x, LinkValue.PATTERN)) for x in pumps
        ]
        for pump, speed, _ in kept:
            self.set_link(pump, LinkValue.PATTERN, 0)
            self.set_link(pump, LinkValue.STATUS, codes.CLOSED)  # reopening resets its flow
            self.set_link(pump, LinkValue.SETTING, 1.1 * speed)
        self._run_carefully()
        for pump, speed, pattern in kept:
            self.set_link(pump, LinkValue.PATTERN, pattern)
            self.set_link(pump, LinkValue.SETTING, speed)

    def _run_carefully(self) -> bool:
        """In short steps, and without halting the period if it fails."""
        usual = {option: self.call("getoption", option) for option in _CAREFUL}
        for option, value in _CAREFUL.items():
            self.call("setoption", option, value)
        balanced = self._run()
        for option, value in usual.items():
            self.call("setoption", option, value)
        return balanced

    def balance_tightly(self, *, fresh: bool = True) -> bool:
        """Solves time zero as closely as round-off allows."""
        self.call("setoption", Option.HEAD_ERROR, HEAD_ERROR_M / self.m_per_length)
        for accuracy in ACCURACIES:
            self.call("setoption", Option.ACCURACY, accuracy)
            self.restart(fresh=fresh)
            if self.balance():
                return True
            fresh = True
        return False

    def troubled(self) -> dict[int, LinkState]:
        """The pumps and valves that EPANET warns of in its last solve. Its code names none."""
        devices = self.devices if self._warning else ()
        states = ((link, int(self.link(link, LinkValue.STATE))) for link in devices)
        stalled = dict.fromkeys(filter(self._has_stalled, self._power_kw), LinkState.STALLED)
        return stalled | {link: _WARNED_STATES[x] for link, x in states if x in _WARNED_STATES}

    def froze_statuses(self) -> bool:
        """Whether the last solve ran out of trials, and balanced only once no link could switch.

        Any other warning of the same solve hides this one, and the binding's trial count crashes.
        """
        return self._warning == codes.UNSTABLE

    def imbalance_m3s(self, flow_m3s: Floats, outflow_m3s: Floats, wet: Mask) -> Floats:
        """What reaches each junction less what leaves it; zero where that is only round-off.

        A dry node's demand is forced through closed links, so its neighbours are not judged.
        """
        count = self.node_count
        arriving, leaving = (np.bincount(ends, flow_m3s, count) for ends in (self.end, self.start))
        net = arriving - leaving - outflow_m3s
        if np.abs(net).max() <= IMBALANCE_M3S:
            return np.zeros(count)
        judged = wet & ~self.is_source
        if not wet.all():
            judged[self.start[~wet[self.end]]] = judged[self.end[~wet[self.start]]] = False
        allowed = IMBALANCE_M3S + IMBALANCE_SHARE * np.abs(flow_m3s).max(initial=0.0)
        return np.where(judged & (np.abs(net) > allowed), net, 0.0)

    def is_pressure_driven(self) -> bool:
        return bool(self.call("getdemandmodel")[0])

    def ask_full_demand(self) -> float | None:
        """Makes demands the same at any pressure. Returns the metres that they needed, if any."""
        if not self.is_pressure_driven():
            return None
        unit = self.call("getoption", Option.PRESSURE_UNIT)
        self.call("setoption", Option.PRESSURE_UNIT, codes.METRES)
        _, least_m, needed_m, exponent = self.call("getdemandmodel")
        self.call("setdemandmodel", 0, least_m, needed_m + 1.0, exponent)  # it wants them apart
        self.call("setoption", Option.PRESSURE_UNIT, unit)
        return float(needed_m)

    def has_fixed_demands(self) -> bool:
        """Whether what the nodes draw is the same at any pressure: no emitters, leaks or PDA."""
        leaks = (self.links(v).any() for v in (LinkValue.LEAK_AREA, LinkValue.LEAK_EXPANSION))
        emitters = self.nodes(NodeValue.EMITTER).any()
        return not (self.is_pressure_driven() or emitters or any(leaks))

    def supplied(self, is_open: Mask) -> Mask:
        """The nodes that open links join to a reservoir or tank."""
        return reached(self.start[is_open], self.end[is_open], self.is_source)

    def _mend_powers(self) -> None:
        """EPANET 2.3 turns kW into horsepower on reading a file, and again on starting the solver.

        A metric pump would give 1.341 times its power, so the first conversion is undone.
        """
        for link in self.pumps:
            power_hp = self.link(link, LinkValue.POWER)
            if power_hp and not self.link(link, LinkValue.HEAD_CURVE):
                self._power_kw[link] = power_hp * codes.KW_PER_HP
                if self.flow_unit not in codes.US_FLOW_UNITS:
                    self.set_link(link, LinkValue.POWER, self._power_kw[link])

    def _start_solver(self) -> None:
        """Ties each island to a source by a closed pipe, which no getter shows.

        EPANET would refuse the whole network, or find its equations singular, for one loose node.
        """
        labels = components(self.start, self.end, self.node_count)
        adrift = ~np.isin(labels, labels[self.is_source])
        if self.is_source.any() and adrift.any():
            source = self.call("getnodeid", self.node_count)
            for node in np.flatnonzero(adrift).tolist():
                loose = self.call("getnodeid", node + 1)
                tie = self.call("addlink", f"~tie{node}", LinkKind.PIPE, source, loose)
                self.call("setlinkvalue", tie, LinkValue.INITIAL_STATUS, codes.CLOSED)
        self.call("openH")

    def drain(self, nodes: Mask) -> None:
        """Takes junctions out of the network, which EPANET would feed through closed links."""
        self.shut(nodes[self.start] | nodes[self.end])
        for node in (np.flatnonzero(nodes) + 1).tolist():
            self.call("setnodevalue", node, NodeValue.EMITTER, 0.0)
            for category in range(self.call("getnumdemands", node)):
                self.call("setbasedemand", node, category + 1, 0.0)

    def shut(self, links: Mask) -> None:
        """Closes links from the start. Open ones in a dry zone make the equations singular."""
        for link in np.flatnonzero(links & (self.link_kind != LinkKind.CHECK_VALVE)).tolist():
            self.set_link(link, LinkValue.INITIAL_STATUS, codes.CLOSED)


@contextmanager
def opened(inp: str, report: str = os.devnull) -> Iterator[Project]:
    """The project that the text describes. Its lines must be under 1,000 bytes each."""
    # Creating a project switches the whole process to the system's decimal mark.
    decimal_locale = locale.setlocale(locale.LC_NUMERIC)
    _, handle = epanet.EN_createproject()
    locale.setlocale(locale.LC_NUMERIC, decimal_locale)
    try:
        (code,) = epanet.EN_openfrombuffer(handle, inp + "\n", "", report, "")
        if code > codes.FIRST_ERROR:
            raise EpanetError(code)
        project = Project(handle)
        project.call("setreport", "STATUS NO")
        project.call("setreport", "MESSAGES NO")
        project._mend_powers()
        project._start_solver()
        try:
            yield project
        finally:
            epanet.EN_closeH(handle)
    finally:
        epanet.EN_close(handle)
        epanet.EN_deleteproject(handle)


def complaints(inp: str) -> list[str]:
    """The lines of EPANET's report on a text that it refuses; none if no report can be written."""
    # A Windows user's temporary folder holds their name, often with an accent; these others do not.
    folders = (tempfile.gettempdir(), os.getenv("PUBLIC"), os.getenv("PROGRAMDATA"), "/tmp")
    for parent in (folder for folder in folders if folder and folder.isascii()):
        with suppress(OSError), tempfile.TemporaryDirectory(dir=parent) as folder:
            report = Path(folder) / "report.txt"
            with suppress(EpanetError), opened(inp, str(report)):
                pass
            return [line.strip() for line in report.read_text("utf-8", "replace").splitlines()]
    return []
