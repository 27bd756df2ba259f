"""Every quantity of a design, from the source to the houses. What exists already is left out."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

from acueducto.campaign.budget import BudgetSettings
from acueducto.campaign.network import NetworkSettings
from acueducto.core.findings import Finding, some
from acueducto.core.norms import check
from acueducto.core.units import LITRES_PER_M3
from acueducto.core.workings import Given
from acueducto.costs.connections import Connections, Users, count_connections
from acueducto.costs.measures import TEST_LENGTH_M, WASTE_PERCENT
from acueducto.costs.pipework import Piece, pipe_runs, pipework
from acueducto.costs.plants import contact_quantities, place_of, plant_quantities
from acueducto.costs.quantities import PipeRun, Quantity, Takeoff
from acueducto.design.distribution.candidates import priced_sizes
from acueducto.design.mains.model import MainDesign
from acueducto.design.plant.contact import Remedies
from acueducto.design.plant.model import PlantDesign, Plants
from acueducto.design.tanks import LOWEST_TOWER_M, TankDesign
from acueducto.hydraulics.network import Network
from acueducto.ingest.prices.keys import NETWORK, Unit
from acueducto.materials.fittings import Fitting
from acueducto.materials.pipes import STOCK_LENGTH_M, Catalogs, PipeSize, is_size
from acueducto.source.chlorine import Chlorination
from acueducto.source.treatment import SourceTreatment, Treatment
from acueducto.system.profile import cover_of
from acueducto.system.scheme import BOX_KINDS, Scheme
from acueducto.words import Text, text
from acueducto_rules import Pack

USUAL_BEDDING_M = 0.1
_ONE: dict[Unit, float] = {"lump": 1, "each": 1}


@dataclass(frozen=True)
class SourceWorks:
    """What a source in use needs, or a box on its way."""

    id: str
    kind: str
    processes: tuple[str, ...] = ()  # required to meet the norm, and not sized
    plant_m3s: float | None = None
    chlorination: Chlorination | None = None
    plants: tuple[PlantDesign, ...] = ()


@dataclass(frozen=True)
class Reticulation:
    """The network, and what prices its pipes in campaign.toml."""

    network: Network
    fittings: tuple[Fitting, ...]
    users: Users
    catalogs: Catalogs
    settings: NetworkSettings
    presumed_built: tuple[str, ...] = ()  # pipes


def source_works(
    scheme: Scheme, treatment: Treatment, plants: Plants, stored: bool
) -> tuple[SourceWorks, ...]:
    """Sources that are only candidates need no works until there is a tank for them to fill."""
    in_use = scheme.sources_in_use if stored else scheme.tapped_sources
    return tuple(
        _works_at(place.id, place.kind, treatment.by_source.get(place.id), plants)
        for place in scheme.facilities
        if place.id in (*in_use, *filter(scheme.out_of, scheme.boxes), *scheme.plants)
    )


def _works_at(
    name: str, kind: str, treatment: SourceTreatment | None, plants: Plants
) -> SourceWorks:
    own = tuple(plant for plant in plants.built if place_of(plant) == name)
    if treatment is None:
        return SourceWorks(name, kind, plants=own)
    # Chlorination has its own item, and less of it is only a turn of the dial.
    listed = ("chlorination", "less_chlorine", *plants.met.get(name, ()))
    built = (process for process in treatment.processes if process.id not in listed)
    required = tuple(process.id for process in built if process.required)
    plant_m3s = treatment.plant_m3s if required else None
    return SourceWorks(name, kind, required, plant_m3s, treatment.chlorination, own)


def take_off(
    sources: tuple[SourceWorks, ...],
    mains: tuple[MainDesign, ...],
    tanks: tuple[TankDesign, ...],
    tower_prices: Mapping[str, float | None],
    grid: Reticulation,
    settings: BudgetSettings,
    norm: Pack,
    contacts: Mapping[str, Remedies],
) -> Takeoff:
    bedding_m = USUAL_BEDDING_M if settings.bedding_m is None else settings.bedding_m
    quantities = [quantity for source in sources for quantity in _at_source(source)]
    runs: list[PipeRun] = []
    givens: list[Given] = []
    findings: list[Finding] = []
    for main in mains:
        chapter = text("budget.chapter.main", id=main.id)
        if not main.existing:
            own = pipe_runs(chapter, _main_pieces(main), main.cover_m, bedding_m)
            fittings = (_with_size(fitting, main) for fitting in main.fittings)
            quantities += pipework(chapter, main.id, own, fittings)
            runs += own
        quantities += () if main.keeps_equipment else _machines(chapter, main)
    for tank in tanks:
        quantities += () if tank.existing else _tank(tank, tower_prices.get(tank.id))
        quantities += contact_quantities(tank.id, contacts.get(tank.id, Remedies()))
    if (pieces := _network_pieces(grid, tanks)) or grid.fittings:
        chapter = text("budget.chapter.network")
        cover_m, cover = cover_of(text("budget.given.cover"), settings.cover_m, norm)
        own = pipe_runs(chapter, pieces, cover_m, bedding_m)
        quantities += pipework(chapter, NETWORK, own, grid.fittings)
        runs += own
        givens.append(cover)
        findings += check(norm, "pipe.cover", "", cover_m) if settings.cover_m else ()
    connections = count_connections(settings.connections, grid.users, grid.network)
    quantities += _connections(connections)
    if connections.count:
        counted = "connections" if connections.origin == "stated" else "lots_in_use"
        label = text(f"budget.given.{counted}")
        givens.append(Given(label, connections.count, "", connections.origin))
    if runs:
        stated = settings.bedding_m is not None
        givens += (
            Given(text("budget.given.bedding"), bedding_m, "m", "stated" if stated else "assumed"),
            Given(text("budget.given.stock_length"), STOCK_LENGTH_M, "m", "assumed"),
            Given(text("budget.given.waste"), WASTE_PERCENT, "%", "assumed"),
            Given(text("budget.given.test_length"), TEST_LENGTH_M, "m", "assumed"),
        )
    presumed = [text("serviceability.part.tank", id=t.id) for t in tanks if t.presumed_built]
    if grid.presumed_built:
        presumed.append(text("budget.presumed_pipes", count=len(grid.presumed_built)))
        words = text("budget.taken_as_built", pipes=some(grid.presumed_built))
        findings.append(Finding("pipe.existing", "warn", words))
    return Takeoff(tuple(quantities), tuple(runs), tuple(presumed), tuple(givens), tuple(findings))


def _at_source(source: SourceWorks) -> Iterator[Quantity]:
    def whole(key: str, description: Text, measures: dict[Unit, float] = _ONE) -> Quantity:
        chapter = text("budget.chapter.source", id=source.id)
        return Quantity(chapter, source.id, f"{key}@{source.id}", description, measures)

    if source.kind in ("spring", "river"):
        yield whole("intake", text(f"budget.item.{source.kind}_intake"))
    if source.kind in BOX_KINDS.values():
        yield whole("box", text(f"layers.kind.{source.kind}"), {"each": 1, "lump": 1})
    for plant in source.plants:
        yield from plant_quantities(plant)
    for process in source.processes:
        name = text("budget.item.treatment", process=text(f"treatment.process.{process}"))
        if source.plant_m3s:
            name = text("budget.item.for_flow", name=name, flow=source.plant_m3s * LITRES_PER_M3)
        yield whole(f"treatment:{process}", name)
    if dosing := source.chlorination:
        name = text("budget.item.chlorinator")
        if dosing.doser:
            name = text(f"budget.item.{dosing.doser}", litres=dosing.solution_tank_l or 0)
        yield whole("chlorinator", name, {"each": 1, "lump": 1})


def _main_pieces(main: MainDesign) -> Iterator[Piece]:
    yield from (Piece(s.pipe, s.length_m, s.buried) for s in main.stretches)
    if plant := main.ram and main.ram.plant:
        yield Piece(plant.drive_pipe, plant.rams * plant.drive_length_m, buried=False)


def _with_size(fitting: Fitting, main: MainDesign) -> Fitting:
    """On a pipe known only by its bore, it goes by that bore."""
    reached = [s for s in main.stretches if s.start_m <= (fitting.chainage_m or 0.0) + 1e-6]
    return replace(fitting, size=fitting.size or reached[-1].pipe.size_or_bore)


def _machines(chapter: Text, main: MainDesign) -> Iterator[Quantity]:
    if pump := main.pump:
        kind, count = "pump", pump.duty_pumps + pump.standby_pumps
        duty = {"flow": main.flow_m3s * LITRES_PER_M3, "head": main.total_head_m or 0.0}
        name = text("budget.item.pump", **duty)
        if pump.motor_hp:
            name = text("budget.item.motor", name=name, hp=pump.motor_hp)
        if pump.model and len(pump.options) > 1:  # a lone curve is named after its file
            name = text("budget.item.model", name=name, model=pump.model)
    elif ram := main.ram:
        kind, count = "ram", ram.plant.rams if ram.plant else 1
        name = text("budget.item.ram", fall=ram.fall_m, lift=ram.lift_m)
    elif main.equipment_cost:
        kind, count, name = "pump", 1, text("budget.item.equipment")
    else:
        return
    each = None if main.equipment_cost is None else main.equipment_cost / count
    yield Quantity(chapter, main.id, f"{kind}@{main.id}", name, {"each": count, "lump": 1}, each)


def _tank(tank: TankDesign, tower_price: float | None) -> Iterator[Quantity]:
    chapter = text("budget.chapter.tank", id=tank.id)
    if (height_m := tank.tower_height_m or 0.0) >= LOWEST_TOWER_M:
        name = text("budget.item.tower", height=height_m)
        measures: dict[Unit, float] = {"m": height_m, "each": 1, "lump": 1}
        yield Quantity(chapter, tank.id, f"tower@{tank.id}", name, measures, tower_price)
    name, measures = text("budget.item.unsized_tank"), {"each": 1, "lump": 1}
    if tank.volume_m3:
        name = text(f"budget.item.{tank.shape}", volume=tank.volume_m3)
        measures["m3"] = tank.volume_m3
    yield Quantity(chapter, tank.id, f"tank@{tank.id}", name, measures)


def _network_pieces(grid: Reticulation, tanks: tuple[TankDesign, ...]) -> list[Piece]:
    @cache
    def listed(catalog: str, size: str) -> PipeSize | None:
        # The smallest sizes of the network's catalogue are of other classes.
        names = (grid.settings.catalog or catalog, catalog)
        sizes = (
            pipe for name in names for pipe in priced_sizes(grid.catalogs, name, grid.settings)
        )
        found = next((p for p in sizes if p.catalog == catalog and is_size(p, size)), None)
        # [network] may price some sizes, and the user's catalogue the rest.
        return grid.catalogs.find(catalog, size) if found and found.price_per_m is None else found

    at = {node.id: (node.x, node.y) for node in grid.network.nodes}
    towers_m = {tank.id: tank.tower_height_m or 0.0 for tank in tanks}
    pieces = []
    for pipe in grid.network.pipes:
        if not pipe.existing:
            size = listed(pipe.catalog or "", pipe.size or "") or PipeSize(
                None, pipe.size, pipe.material, pipe.inner_mm or 0.0, nominal_mm=pipe.nominal_mm
            )
            line = (at[pipe.from_node], *pipe.vertices, at[pipe.to_node])
            drawn_m = sum(math.dist(*leg) for leg in pairwise(line))
            # What it has over its length in plan comes down a tower, or stands on one spot.
            tower_m = max(towers_m.get(end, 0.0) for end in (pipe.from_node, pipe.to_node))
            upright_m = pipe.length_m if drawn_m < 0.01 else min(tower_m, pipe.length_m - drawn_m)
            upright_m = 0.0 if grid.network.schematic else max(0.0, upright_m)
            pieces += [Piece(size, pipe.length_m - upright_m), Piece(size, upright_m, buried=False)]
    return pieces


def _connections(connections: Connections) -> Iterator[Quantity]:
    def item(key: str, name: str, measures: dict[Unit, float]) -> Quantity:
        chapter = text("budget.chapter.connections")
        return Quantity(chapter, NETWORK, key, text(f"budget.item.{name}"), measures)

    if connections.count is None:
        yield item("connection", "uncounted_connections", {"lump": 1})
    elif connections.count:
        yield item("connection", "connection", {"each": connections.count, "lump": 1})
    if connections.pipe_m:
        yield item("service_pipe", "service_pipe", {"m": connections.pipe_m})
