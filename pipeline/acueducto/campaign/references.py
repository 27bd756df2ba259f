"""Ids in campaign.toml: each names one thing, and each one referred to exists."""

from collections import Counter
from collections.abc import Iterator

from acueducto.campaign.model import Campaign
from acueducto.core.findings import Finding, setting_problem, some
from acueducto.words import Text, text


def check_references(campaign: Campaign) -> tuple[Finding, ...]:
    named = {
        "sources": [source.id for source in campaign.sources],
        "tanks": [tank.id for tank in campaign.tanks],
        "boxes": [box.id for box in campaign.boxes],
        "plants": [plant.id for plant in campaign.plants],
        "mains": [main.id for main in campaign.mains],
    }
    uses = Counter(name for names in named.values() for name in names)
    repeated = {name: part for part, names in named.items() for name in names if uses[name] > 1}
    findings = [
        setting_problem(f"{part}.{name}.id", text("campaign.repeated_id", name=name), subject=name)
        for name, part in repeated.items()
    ]
    filled = named["boxes"] + [p.id for p in campaign.plants if not p.source] + named["tanks"]
    for main in campaign.mains:
        ends = (
            ("from", main.from_id, named["sources"] + filled),
            ("to", main.to_id, filled),
        )
        for end, name, known in ends:
            if name not in known:
                words = text(f"campaign.unknown_{end}", name=name, known=some(known or ["—"]))
                findings.append(setting_problem(f"mains.{main.id}.{end}", words, subject=main.id))
    faults = (*_of_treatment(campaign), *_of_power(campaign))
    return (*findings, *(setting_problem(key, words) for key, words in faults))


def _of_power(campaign: Campaign) -> Iterator[tuple[str, Text]]:
    own = {main.id: main.kind for main in campaign.mains}
    tables = [("power", campaign.power, own)]
    for other in campaign.alternatives:
        kinds = own | {main.id: main.kind for main in other.mains if main.kind}
        kept = {name: kind for name, kind in kinds.items() if name not in other.without}
        tables.append((f"alternatives.{other.id}.power", other.power, kept))
    for key, supplies, kinds in tables:
        pumped = [name for name, kind in kinds.items() if kind == "pumped"]
        for name, count in Counter(supply.main for supply in supplies).items():
            if name not in pumped or count > 1:
                yield key, text("power.invalid.main", name=name, known=some(pumped or ["—"]))
        if not campaign.sun and any(supply.kind == "solar" for supply in supplies):
            yield key, text("power.invalid.no_sun")


def _of_treatment(campaign: Campaign) -> Iterator[tuple[str, Text]]:
    sources = [source.id for source in campaign.sources]
    treated = [(f"plants.{p.id}.source", p.source) for p in campaign.plants if p.source]
    for key, name in (*treated, *(("treatment.blended", n) for n in campaign.treatment.blended)):
        if name not in sources:
            yield key, text("plant.invalid.source", name=name, known=some(sources or ["—"]))
    for index, (key, name) in enumerate(treated):
        if name in (earlier for _, earlier in treated[:index]):
            yield key, text("plant.invalid.second", source=name)
    for plant in campaign.plants:
        key = f"plants.{plant.id}"
        if plant.source:
            if sum(main.from_id == plant.source for main in campaign.mains) > 1 and plant.units:
                yield f"{key}.source", text("plant.invalid.forked", source=plant.source)
            continue
        feeds = [main for main in campaign.mains if main.to_id == plant.id]
        draws = [main for main in campaign.mains if main.from_id == plant.id]
        hours = {m.hours_per_day or (None if m.kind == "pumped" else 24) for m in (*feeds, *draws)}
        if not (feeds and draws):
            yield key, text("plant.invalid.unjoined", plant=plant.id)
        elif len(hours) > 1 or None in hours or any(main.kind == "ram" for main in draws):
            yield key, text("plant.invalid.hours")
