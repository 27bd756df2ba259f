"""The works schedule: each task lasts quantity / (output × crews), and starts as the last ends."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, get_args

from acueducto.costs.measures import whole
from acueducto.costs.pricing import own_chapter, payers_of, rows_for, unit_label, unit_of, verbatim
from acueducto.costs.quantities import Quantity
from acueducto.ingest.prices.keys import Unit
from acueducto.ingest.prices.reader import PriceRow
from acueducto.materials.fittings import FittingKind
from acueducto.words import Text, text

# What one crew of about six does in a day, with hand tools. Round figures, shown as assumed.
USUAL_OUTPUTS: dict[str, tuple[Unit, float]] = {
    "intake": ("lump", 0.05),
    "filter_media": ("m3", 4),
    "contact": ("each", 0.3),
    "chlorinator": ("each", 0.5),
    "setting_out": ("m", 500),
    "excavation": ("m3", 15),
    "bedding": ("m3", 12),
    "pipe": ("m", 150),
    "fittings": ("each", 10),
    "break_box": ("each", 0.2),
    "thrust_block": ("each", 10),
    "pressure_test": ("each", 2),
    "backfill": ("m3", 25),
    "pump": ("each", 0.2),
    "ram": ("each", 0.2),
    "tower": ("m", 0.4),
    "tank": ("each", 0.04),
    "connection": ("each", 5),
    "service_pipe": ("m", 60),
}
LONGEST_TASK_DAYS = 40  # where the user states no crews, there are enough to keep within this
_FITTINGS = frozenset(get_args(FittingKind)) - USUAL_OUTPUTS.keys()


@dataclass(frozen=True)
class Task:
    chapter: Text
    name: Text
    unit: Text
    quantity: float
    output_per_day: float  # of one crew
    crews: int
    assumed: bool  # the output or the crews are ours, not the user's
    start_day: int = 0  # working days before it starts

    @property
    def days(self) -> int:
        return whole(self.quantity / (self.output_per_day * self.crews))


@dataclass(frozen=True)
class Schedule:
    tasks: tuple[Task, ...] = ()
    unscheduled: tuple[Text, ...] = ()  # items for which no output is stated or usual

    @property
    def days(self) -> int:
        return sum(task.days for task in self.tasks)

    def summary(self) -> dict[str, Any]:
        figures = {
            "working_days": self.days,
            "assumed_tasks": sum(task.assumed for task in self.tasks),
            "unscheduled_items": len(self.unscheduled),
        }
        return {"schedule": figures} if self.tasks else {}


def plan_works(quantities: Sequence[Quantity], rows: Sequence[PriceRow]) -> Schedule:
    """The design's items in the order of building, and then the user's own in theirs."""
    merged: dict[str, Task] = {}
    unscheduled = []
    for description, task in _pieces(quantities, rows):
        if task is None:
            unscheduled.append(description)
        elif other := merged.get(alike := repr(replace(task, quantity=0))):
            merged[alike] = replace(task, quantity=other.quantity + task.quantity)
        else:
            merged[alike] = task
    tasks, day = [], 0
    for task in merged.values():
        crews = task.crews or max(1, whole(task.quantity / task.output_per_day / LONGEST_TASK_DAYS))
        tasks.append(replace(task, quantity=round(task.quantity, 2), crews=crews, start_day=day))
        day += tasks[-1].days
    return Schedule(tuple(tasks), tuple(unscheduled))


def _pieces(
    quantities: Sequence[Quantity], rows: Sequence[PriceRow]
) -> Iterator[tuple[Text, Task | None]]:
    """Each item with its task, whose crews are 0 where they are still to be chosen."""
    standing_in = set()  # the own items whose work is timed by the design's items
    for quantity in quantities:
        payers = payers_of(quantity.full_key, rows)
        if not any(payer.output_per_day for payer in payers):
            standing_in.update(payers)
            yield quantity.description, _task(quantity, rows)
    for row in rows:
        if row.own and row.quantity and (row.output_per_day or row not in standing_in):
            name, unit, output = verbatim(row.description), verbatim(row.unit), row.output_per_day
            rates = (row.quantity, output or 0.0, row.crews or 0, not row.crews)
            yield name, Task(own_chapter(row), name, unit, *rates) if output else None


def _task(quantity: Quantity, rows: Sequence[PriceRow]) -> Task | None:
    key = quantity.full_key
    activity = "fittings" if key.kind in _FITTINGS else key.kind
    timed = rows_for(key, [row for row in rows if row.output_per_day])
    manned = rows_for(key, [row for row in rows if row.crews])
    unit, output = USUAL_OUTPUTS.get(activity, (None, None))
    if timed:
        unit, output = unit_of(timed[0], key.kind), timed[0].output_per_day
    if unit is None or output is None or unit not in quantity.measures:
        return None
    return Task(
        quantity.chapter,
        text(f"budget.task.{activity}"),
        unit_label(unit),
        quantity.measures[unit],
        output,
        (manned[0].crews or 0) if manned else 0,
        assumed=not (timed and manned),
    )
