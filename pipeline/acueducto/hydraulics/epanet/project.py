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
from acueducto.hydraulics.epanet.codes import Count, LinkKind, LinkValue, NodeValue, Option
from acueducto.hydraulics.graph import components, reached

# EPANET's accuracy is relative to the total flow, so round-off alone defeats a tight one when
# little flows. Each looser step still has to balance every link's head loss to HEAD_ERROR_M.
ACCURACIES = (1e-6, 1e-3, 1e-1)
HEAD_ERROR_M = 1e-5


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
        self.node_count: int = self.call("getcount", Count.NODES)
        self.link_count: int = self.call("getcount", Count.LINKS)
        self.junction_count: int = self.node_count - self.call("getcount", Count.SOURCES)
        self.is_source = np.arange(self.node_count) >= self.junction_count
        links = range(1, self.link_count + 1)
        ends = np.array([self.call("getlinknodes", i) for i in links], np.intp).reshape(-1, 2) - 1
        self.start: Ints = ends[:, 0]
        self.end: Ints = ends[:, 1]
        self.link_kind: Ints = np.array([self.call("getlinktype", i) for i in links], np.intp)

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
        self._node_scale = dict.fromkeys(lengths + levels, self.m_per_length)
        self._node_scale |= dict.fromkeys(flows, self.m3s_per_flow)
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

    def set_node(self, node: int, value: NodeValue, to: float) -> None:
        self.call("setnodevalue", node + 1, value, to / self._node_scale.get(value, 1.0))

    def set_link(self, link: int, value: LinkValue, to: float) -> None:
        self.call("setlinkvalue", link + 1, value, to / self._link_scale.get(value, 1.0))

    def restart(self, *, fresh: bool = True) -> None:
        """Goes back to time zero. Unless `fresh`, the last flows are the first guess."""
        self.call("initH", 10 if fresh else 0)

    def balance(self) -> bool:
        """Solves the present instant under the options in force; False if there is no result."""
        code, _ = epanet.EN_runH(self._handle)
        return bool(code != codes.UNBALANCED and code < codes.FIRST_ERROR)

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

    def has_fixed_demands(self) -> bool:
        """Whether what the nodes draw is the same at any pressure: no emitters, leaks or PDA."""
        leaks = (self.links(v).any() for v in (LinkValue.LEAK_AREA, LinkValue.LEAK_EXPANSION))
        by_pressure = self.call("getdemandmodel")[0]
        return not (by_pressure or self.nodes(NodeValue.EMITTER).any() or any(leaks))

    def supplied(self, is_open: Mask) -> Mask:
        """The nodes that open links join to a reservoir or tank."""
        return reached(self.start[is_open], self.end[is_open], self.is_source)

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
