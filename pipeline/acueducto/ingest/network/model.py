"""The network as the campaign's files state it, before anything is looked up or designed."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias

from acueducto.core.findings import Finding, problem
from acueducto.words import Text

XY: TypeAlias = tuple[float, float]


@dataclass(frozen=True)
class Place:
    """Where in its file something was read."""

    file: str
    sheet: str | None = None
    row: int | None = None

    def problem(self, check: str, words: Text, subject: str = "") -> Finding:
        return problem(
            check, words, subject=subject, file=self.file, sheet=self.sheet, row=self.row
        )

    def warning(self, check: str, words: Text, subject: str = "") -> Finding:
        return replace(self.problem(check, words, subject), status="warn", blocking=False)


@dataclass(frozen=True)
class NodeRow:
    id: str
    place: Place
    point: str | None = None
    x: float | None = None
    y: float | None = None
    elevation_m: float | None = None
    weight: float | None = None
    area_m2: float | None = None
    demand_m3s: float | None = None
    floor_m: float | None = None  # of a reservoir or a tank in an EPANET file
    device: Literal["break_box", "reducing_valve"] | None = None  # that stands at it
    setting_m: float | None = None  # that device's outlet pressure
    faulty: bool = False  # its row has been refused; it is kept so that its pipes find it


@dataclass(frozen=True)
class PipeRow:
    id: str
    from_node: str
    to_node: str
    place: Place
    length_m: float | None = None
    catalog: str | None = None
    size: str | None = None
    material: str | None = None
    inner_mm: float | None = None
    bare_mm: float | None = None  # a "diameter" that is a catalogue's size, or else the bore
    hazen_c: float | None = None
    roughness_mm: float | None = None
    minor_k: float = 0.0
    existing: bool = False
    presumed_built: bool = False  # taken as existing for its kind of file, which does not say so
    lots: dict[str, float] = field(default_factory=dict)  # by canonical use
    vertices: tuple[XY, ...] = ()  # the bends between its two nodes
    faulty: bool = False  # its row has been refused; it is kept so that its nodes stay joined


@dataclass(frozen=True)
class ReducerRow:
    id: str
    kind: Literal["break_box", "reducing_valve"]
    from_node: str
    to_node: str
    outlet_pressure_m: float


@dataclass(frozen=True)
class Street:
    """A sequence of survey points, or a drawn line."""

    name: str
    place: Place
    points: tuple[str, ...] = ()
    vertices: tuple[XY, ...] = ()


@dataclass(frozen=True)
class NetworkTables:
    nodes: tuple[NodeRow, ...] = ()
    pipes: tuple[PipeRow, ...] = ()
    reducers: tuple[ReducerRow, ...] = ()
    streets: tuple[Street, ...] = ()
    drawn: bool = False  # the pipes are lines, ends included, that have yet to be joined
    formula: str | None = None  # the friction formula that an EPANET file's roughness is for
    unread: bool = False  # the node or pipe file was refused whole, so cross-checks would mislead
    skipped_rows: dict[str, int] = field(default_factory=dict)  # by file: nodes, pipes, streets
    findings: tuple[Finding, ...] = ()

    def summary(self) -> dict[str, Any]:
        counts = {"nodes": len(self.nodes), "pipes": len(self.pipes), "streets": len(self.streets)}
        data = {
            name: {"count": counts[name], "skipped_rows": skipped}
            for name, skipped in self.skipped_rows.items()
        }
        return {"data": data} if data else {}
