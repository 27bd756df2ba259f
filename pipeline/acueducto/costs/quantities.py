"""What is taken off a design, before it has any price."""

from dataclasses import dataclass

from acueducto.core.findings import Finding
from acueducto.core.workings import Given
from acueducto.costs.measures import Trench
from acueducto.ingest.prices.keys import Key, Unit, parse_key
from acueducto.words import Text


@dataclass(frozen=True)
class Quantity:
    chapter: Text
    place: str  # the id of its main, tank or source, or `network`
    key: str  # as the budget shows it
    description: Text
    measures: dict[Unit, float]  # in each unit that it can be priced in, the usual one first
    stated_price: float | None = None  # of the usual unit, from campaign.toml or a catalogue
    material: str | None = None  # of a pipe whose key names its catalogue

    @property
    def full_key(self) -> Key:
        """With every trait by which a price list may name it."""
        return parse_key(f"{self.key.partition('@')[0]}:{self.material or ''}@{self.place}")

    @property
    def usual_unit(self) -> Unit:
        return next(iter(self.measures))


@dataclass(frozen=True)
class PipeRun:
    """All the pipe of one kind and size in one part of the works."""

    chapter: Text
    key: str
    description: Text
    length_m: float
    trench: Trench  # shorter than the pipe where some of it hangs in a well or climbs a tower
    price_per_m: float | None = None
    material: str | None = None


@dataclass(frozen=True)
class Takeoff:
    quantities: tuple[Quantity, ...] = ()  # in the order of building
    runs: tuple[PipeRun, ...] = ()
    presumed_built: tuple[Text, ...] = ()  # left out, although the campaign does not say they exist
    givens: tuple[Given, ...] = ()
    findings: tuple[Finding, ...] = ()
