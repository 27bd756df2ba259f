"""The people of today, by the use of their lot: stated, counted by the census, or both."""

from dataclasses import dataclass, field

from acueducto.campaign.demand import PopulationSettings
from acueducto.core.findings import Finding
from acueducto.core.workings import Given, Origin, Working
from acueducto.demand.lookup import NormLookup
from acueducto.ingest.census.reader import Census
from acueducto.words import text

DWELLING = "dwelling"
_AGREEMENT = 0.02  # two counts of the same people that differ by less are not worth a warning


@dataclass(frozen=True)
class Tally:
    """All that the projection needs of a census."""

    people: dict[str, float] = field(default_factory=dict)  # by use, where there are any
    dwellings: int = 0  # that are lived in
    uncounted: int = 0  # of those, the ones with no figure for their people


@dataclass(frozen=True)
class Headcount:
    people: dict[str, float] = field(default_factory=dict)  # by use, dwellings first
    dwellings: int | None = None


def tally(census: Census) -> Tally:
    lots = census.lots
    peopled = lots["people"].astype(float) > 0
    totals = lots[peopled].groupby("use")["people"].sum()
    lived_in = (lots["use"] == DWELLING) & (peopled | (lots["status"] == "occupied"))
    return Tally(
        {str(use): float(people) for use, people in totals.items()},
        int(lived_in.sum()),
        int((lived_in & ~peopled).sum()),
    )


def count_people(settings: PopulationSettings, census: Tally, figures: NormLookup) -> Headcount:
    """A stated figure wins over the census, with a warning where the two disagree."""
    counted = sum(census.people.values())
    dwellings = settings.dwellings or census.dwellings or None
    if dwellings:
        label = text("population.label.dwellings")
        origin: Origin = "stated" if settings.dwellings else "measured"
        figures.givens.append(Given(label, dwellings, "-", origin))
    if settings.present is not None:
        figures.givens.append(
            Given(text("population.label.present"), settings.present, "-", "stated")
        )
        if dwellings and settings.persons_per_dwelling and not counted:
            _compare(
                settings.present, dwellings * settings.persons_per_dwelling, "product", figures
            )
        _compare(settings.present, counted, "census", figures)
        scaled = {use: settings.present * n / counted for use, n in census.people.items()}
        return _ordered(scaled or {DWELLING: settings.present}, dwellings)
    if counted:
        figures.givens.append(Given(text("population.label.counted"), counted, "-", "measured"))
    residents = census.people.get(DWELLING, 0.0)
    if dwellings and (not residents or (settings.dwellings and settings.persons_per_dwelling)):
        housed = _housed(dwellings, settings.persons_per_dwelling, figures)
        _compare(housed, residents, "census", figures)
        residents = housed
    elif residents:
        residents += _not_counted(settings, census, figures)
    return _ordered({**census.people, DWELLING: residents}, dwellings)


def _housed(dwellings: float, stated_each: float | None, figures: NormLookup) -> float:
    key = "population.persons_per_dwelling"
    each = figures.required("population.occupancy", "-", stated_each, key) or 1.0
    label, terms = text("population.label.residents"), {"V": dwellings, "h": each}
    figures.workings.append(Working(label, "P", "{V} × {h}", terms, dwellings * each))
    return dwellings * each


def _not_counted(settings: PopulationSettings, census: Tally, figures: NormLookup) -> float:
    """The people of dwellings that are lived in, but for which the census gives no figure."""
    with_figure = census.dwellings - census.uncounted
    missing = (settings.dwellings or census.dwellings) - with_figure
    if missing <= 0:
        return 0.0
    each = settings.persons_per_dwelling or census.people[DWELLING] / with_figure
    words = text("population.uncounted", dwellings=missing, each=each)
    figures.findings.append(Finding("population.uncounted", "warn", words, value=float(missing)))
    terms = {"V": float(missing), "h": each}
    label = text("population.label.uncounted")
    figures.workings.append(Working(label, "P", "{V} × {h}", terms, missing * each))
    return missing * each


def _compare(used: float, other: float, against: str, figures: NormLookup) -> None:
    if other and abs(used - other) > _AGREEMENT * other:
        words = text(f"population.differs_from_{against}", used=used, other=other)
        figures.findings.append(Finding("population.count", "warn", words, "", used, other))


def _ordered(people: dict[str, float], dwellings: float | None) -> Headcount:
    uses = sorted((use for use in people if people[use] > 0), key=lambda u: (u != DWELLING, u))
    return Headcount({use: people[use] for use in uses}, round(dwellings) if dwellings else None)
