"""Ids in campaign.toml: each names one thing, and each one referred to exists."""

from collections import Counter

from acueducto.campaign.model import Campaign
from acueducto.core.findings import Finding, setting_problem, some
from acueducto.words import text


def check_references(campaign: Campaign) -> tuple[Finding, ...]:
    named = {
        "sources": [source.id for source in campaign.sources],
        "tanks": [tank.id for tank in campaign.tanks],
        "boxes": [box.id for box in campaign.boxes],
        "mains": [main.id for main in campaign.mains],
    }
    uses = Counter(name for names in named.values() for name in names)
    repeated = {name: part for part, names in named.items() for name in names if uses[name] > 1}
    findings = [
        setting_problem(f"{part}.{name}.id", text("campaign.repeated_id", name=name), subject=name)
        for name, part in repeated.items()
    ]
    for main in campaign.mains:
        ends = (
            ("from", main.from_id, named["sources"] + named["boxes"] + named["tanks"]),
            ("to", main.to_id, named["boxes"] + named["tanks"]),
        )
        for end, name, known in ends:
            if name not in known:
                words = text(f"campaign.unknown_{end}", name=name, known=some(known or ["—"]))
                findings.append(setting_problem(f"mains.{main.id}.{end}", words, subject=main.id))
    return tuple(findings)
