"""The sheets of the network: its nodes, pipes and loops. A figure that is not known is blank."""

from acueducto.core.units import LITRES_PER_M3, lps_if_known
from acueducto.hydraulics.epanet.steady import Solution
from acueducto.hydraulics.hardy_cross import Balance
from acueducto.hydraulics.network import Network
from acueducto.materials.names import diameter_name
from acueducto.materials.pipes import catalog_name, material_label
from acueducto.outputs.workbook.page import BAND, COUNT, MONEY, WARNING, Book, Field, Page
from acueducto.words import text

_PLAIN, _FINE = "0.00", "0.000"
_NODE_FIELDS = (
    ("id", 18, None),
    ("x", 12, _PLAIN),
    ("y", 12, _PLAIN),
    ("elevation", 11, _PLAIN),
    ("demand", 11, _FINE),
    ("head", 14, _PLAIN),
    ("pressure", 11, _PLAIN),
    ("static", 11, _PLAIN),
)
_PIPE_FIELDS = (
    ("id", 18, None),
    ("from", 13, None),
    ("to", 13, None),
    ("pipe", 23, None),
    ("state", 11, None),
    ("length", 10, MONEY),
    ("inner", 10, _PLAIN),
    ("flow", 9, _FINE),
    ("velocity", 10, _PLAIN),
    ("headloss", 9, _FINE),
)
_LOOP_FIELDS = (
    ("iteration", 10, COUNT),
    ("loop", 10, COUNT),
    ("pipe", 22, None),
    *((name, 13, "0.00000") for name in ("flow", "loss", "slope", "fall", "step", "corrected")),
)


def nodes_sheet(book: Book, network: Network, peak: Solution, static: Solution) -> None:
    page = Page(
        book, "nodes", [Field(text(f"workbook.node.{n}"), w, f) for n, w, f in _NODE_FIELDS]
    )
    page.note(text("workbook.note.nodes"))
    if network.schematic:
        page.note(text("workbook.note.schematic"), WARNING)
    page.header()
    for node in network.nodes:
        heads = (peak.head_m, peak.pressure_m, static.pressure_m)
        place = (node.x, node.y, node.elevation_m)
        page.add(
            [
                node.id,
                *place,
                lps_if_known(peak.demand_m3s.get(node.id)),
                *(h.get(node.id) for h in heads),
            ]
        )
    _filter(page, len(network.nodes), len(_NODE_FIELDS))


def pipes_sheet(book: Book, network: Network, peak: Solution) -> None:
    page = Page(
        book, "pipes", [Field(text(f"workbook.pipe.{n}"), w, f) for n, w, f in _PIPE_FIELDS]
    )
    page.note(text("workbook.note.pipes"))
    page.header()
    for pipe in network.pipes:
        kind = catalog_name(pipe.catalog) if pipe.catalog else material_label(pipe.material)
        size = diameter_name(pipe.size, pipe.nominal_mm, pipe.inner_mm or 0)
        page.add(
            [
                pipe.id,
                pipe.from_node,
                pipe.to_node,
                text("materials.pipe", kind=kind, size=size) if pipe.inner_mm else kind,
                text("workbook.existing" if pipe.existing else "workbook.new"),
                pipe.length_m,
                pipe.inner_mm,
                lps_if_known(peak.flow_m3s.get(pipe.id)),
                peak.velocity_ms.get(pipe.id),
                peak.headloss_m.get(pipe.id),
            ]
        )
    for link in network.reducers:
        ends, name = (link.from_node, link.to_node), text(f"materials.fitting.{link.kind}")
        flow, loss = lps_if_known(peak.flow_m3s.get(link.id)), peak.headloss_m.get(link.id)
        page.add([link.id, *ends, name, None, None, None, flow, None, loss])
    _filter(page, len(network.pipes) + len(network.reducers), len(_PIPE_FIELDS))


def hardy_cross_sheet(book: Book, balance: Balance) -> None:
    fields = [Field(text(f"workbook.loop.{n}"), w, f) for n, w, f in _LOOP_FIELDS]
    page = Page(book, "hardy_cross", fields)
    page.note(text("workbook.note.hardy_cross", n=balance.exponent))
    kept, made = len({loop.iteration for loop in balance.tables}), len(balance.corrections_m3s)
    if kept < made:
        page.note(text("workbook.note.some_iterations", kept=kept, made=made), WARNING)
    if not balance.converged:
        page.note(text("distribution.hardy_cross_unsettled", iterations=made), WARNING)
    page.header()
    for loop in balance.tables:
        at, step = (loop.iteration, loop.loop), loop.correction_m3s * LITRES_PER_M3
        for row in loop.rows:
            flow, slope = row.flow_m3s * LITRES_PER_M3, row.loss_per_flow / LITRES_PER_M3
            page.add([*at, row.pipe, flow, row.headloss_m, slope, None, step, flow + step])
        lost_m = sum(row.headloss_m for row in loop.rows)
        slope = sum(row.loss_per_flow for row in loop.rows) / LITRES_PER_M3
        page.add([*at, "Σ", None, lost_m, slope, loop.fall_m, step], BAND)
    _filter(page, sum(len(loop.rows) + 1 for loop in balance.tables), len(fields))


def _filter(page: Page, rows: int, columns: int) -> None:
    last = page.row - 2
    page.sheet.autofilter(last - rows, 0, last, columns - 1)
