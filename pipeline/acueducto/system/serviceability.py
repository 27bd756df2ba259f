"""The one answer to "can the water be drunk, and does it arrive?", which every output shows.

It is read from the findings alone. A waiver accepts a breach of a norm; it makes no water arrive,
and none fit to drink.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any, Literal, TypeAlias

from acueducto.core.findings import Finding, Status
from acueducto.system.scheme import Scheme
from acueducto.words import Text, text

WaterVerdict: TypeAlias = Literal["fit", "fit_with_warnings", "unknown", "unfit"]
# Best first, each with the status of its `water.verdict` finding.
WATER_VERDICTS: dict[WaterVerdict, Status] = {
    "fit": "pass",
    "fit_with_warnings": "warn",
    "unknown": "unknown",
    "unfit": "fail",
}
# Of the whole supply: `conditional` is water that breaks no limit raw, yet must be treated.
Potability: TypeAlias = WaterVerdict | Literal["conditional"]
State: TypeAlias = Literal["broken", "fails", "waived", "if_yield", "warn", "unknown", "pass"]
Part: TypeAlias = Literal["source", "main", "tank", "network", "design"]

# While one of these checks or families fails, somebody has no water or a pipe gives way. Any other
# failure breaks a norm in a system that works. Each names the kind of part that its subject is.
_STOPPING: dict[str, Part] = {
    **dict.fromkeys(("source.draw", "source.available_drawdown"), "source"),
    **dict.fromkeys(("main.capacity", "main.pressure_rating", "main.surge_envelope"), "main"),
    **dict.fromkeys(("main.buried_load", "pump.capacity", "pump.column", "pump.npsh"), "main"),
    **dict.fromkeys(("main.protection", "pump.suction", "pump.yield", "ram"), "main"),
    **dict.fromkeys(("main.daily_volume", "storage.balance", "operation.tank_level"), "tank"),
    **dict.fromkeys(("network.solution", "network.profile", "network.pressure_rating"), "network"),
    **dict.fromkeys(("households.pressure", "operation.pressure"), "network"),
    **dict.fromkeys(("network.supply_head", "network.break_box"), "network"),
    **dict.fromkeys(("layout.unserved", "layout.tank"), "network"),
    "inspection": "design",
}
_OF_WATER = ("water", "lab", "treatment")
_OF_YIELD = ("source.yield", "source.draw")
_OF_GROUND = ("main.profile", "network.profile")


def stops_water(finding: Finding) -> bool:
    """Whether it fails in such a way that water does not arrive."""
    weak_house = finding.check == "households.pressure" and (finding.value or 0.0) > 0
    return finding.status == "fail" and _part_of(finding) is not None and not weak_house


def _part_of(finding: Finding) -> Part | None:
    return _STOPPING.get(finding.check) or _STOPPING.get(finding.family)


@dataclass(frozen=True)
class Serviceability:
    water: Potability = "unknown"  # the worst among the sources in use
    state: State | None = None  # of the works; None where nothing is designed
    works: bool | None = None  # None where nothing is designed, or a source's yield is not known
    broken: tuple[Text, ...] = ()  # the parts that do not work
    caveats: tuple[Text, ...] = ()  # what the answer does not cover

    @property
    def drinkable(self) -> bool | None:
        return None if self.water in ("unknown", "conditional") else self.water != "unfit"

    @property
    def remark(self) -> Text | None:
        """To go with the answer on the works: the parts that fail, or else what it leaves out."""
        if self.broken:
            return text("serviceability.broken_parts", parts=self.broken)
        return (
            reduce(lambda a, b: text("serviceability.and", first=a, second=b), self.caveats)
            if self.caveats
            else None
        )

    @property
    def notices(self) -> tuple[Text, ...]:
        """What a sheet that is read alone, such as a plan or the budget, must say."""
        notices = []
        if self.works is False:
            notices.append(text("serviceability.notice.broken", parts=self.broken))
        elif self.state and self.works is None:
            notices.append(text("serviceability.notice.if_yield"))
        if not self.drinkable:
            notices.append(text(f"serviceability.notice.{self.water}"))
        return tuple(notices)

    def summary(self) -> dict[str, Any]:
        return {
            "works": self.works,
            "drinkable": self.drinkable,
            "serviceability": {"water": self.water, "state": self.state},
        }


def water_answer(water: Potability) -> tuple[Text, Text, Status]:
    """The question, its answer and the answer's tone."""
    return (
        text("serviceability.water.question"),
        text(f"serviceability.water.{water}"),
        "unknown" if water == "conditional" else WATER_VERDICTS[water],
    )


def works_answer(state: State) -> tuple[Text, Text, Status]:
    tones: dict[State, Status] = {
        "broken": "fail",
        "fails": "fail",
        "waived": "warn",
        "warn": "warn",
        "pass": "pass",
    }
    return (
        text("serviceability.works.question"),
        text(f"serviceability.works.{state}"),
        tones.get(state, "unknown"),
    )


def judge_service(findings: Sequence[Finding], scheme: Scheme, networked: bool) -> Serviceability:
    """`findings` are all of a run's, with their waivers; `networked` says that it has pipes."""
    counted = [finding for finding in findings if not finding.set_aside]
    statuses = {finding.status for finding in counted if finding.check == "water.verdict"}
    found = [verdict for verdict, status in WATER_VERDICTS.items() if status in statuses]
    water: Potability = found[-1] if found else "unknown"
    treated = {finding.status for finding in counted if finding.check == "treatment.verdict"}
    if treated and water != "unfit":
        water = "unfit" if "fail" in treated else water if water == "unknown" else "conditional"
    stopping = list(filter(stops_water, counted))
    if not (stopping or networked or scheme.conveyances):
        return Serviceability(water)
    unknown = {finding.check for finding in counted if finding.status == "unknown"}
    works = False if stopping else True if unknown.isdisjoint(_OF_YIELD) else None
    caveats = {
        "ends_only": not unknown.isdisjoint(_OF_GROUND),
        "no_supply": not scheme.conveyances,
        "no_network": not networked,
        "unlocated": any(finding.check == "allocation.unlocated" for finding in counted),
    }
    remarks = [text(f"serviceability.caveat.{name}") for name, holds in caveats.items() if holds]
    if doubts := list(filter(_leaves_doubt, counted)):
        remarks.append(text("serviceability.caveat.unchecked", parts=_names_of_parts(doubts)))
    return Serviceability(
        water,
        _state([finding for finding in counted if finding.family not in _OF_WATER], works),
        works,
        _names_of_parts(stopping),
        tuple(remarks),
    )


def _state(findings: Sequence[Finding], works: bool | None) -> State:
    failing = [finding for finding in findings if finding.status == "fail"]
    if works is False:
        return "broken"
    if any(not finding.waiver for finding in failing):
        return "fails"
    if works is None:
        return "if_yield"
    if failing:
        return "waived"
    if any(map(_leaves_doubt, findings)):
        return "unknown"
    statuses = {finding.status for finding in findings}
    return "warn" if "warn" in statuses else "unknown" if "unknown" in statuses else "pass"


def _leaves_doubt(finding: Finding) -> bool:
    """It could stop the water, was not decided, and has no caveat of its own."""
    told = finding.check in (*_OF_YIELD, *_OF_GROUND)
    return finding.status == "unknown" and _part_of(finding) is not None and not told


def _names_of_parts(findings: Sequence[Finding]) -> tuple[Text, ...]:
    return tuple({repr(name): name for name in map(_name_of_part, findings)}.values())


def _name_of_part(finding: Finding) -> Text:
    part = _part_of(finding)
    if part in ("network", "design") or not finding.subject:
        return text(f"serviceability.part.{'design' if part == 'design' else 'network'}")
    return text(f"serviceability.part.{part}", id=finding.subject)
