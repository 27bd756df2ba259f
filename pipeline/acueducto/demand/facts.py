"""What the campaign states about the place, in the words of its norm."""

from acueducto.campaign.demand import DemandSettings
from acueducto.core.findings import Finding, setting_problem
from acueducto.ingest.table.folding import fold
from acueducto.words import text
from acueducto_rules import Fact, Pack


def place_facts(settings: DemandSettings, norm: Pack) -> dict[str, Fact | None]:
    """Service level, climate and region, whatever their case and accents."""
    return {
        "service_level": _as_named(settings.service_level, norm.names_for("service_level")),
        "climate": settings.climate,
        "region": _as_named(settings.region, norm.names_for("region")),
    }


def check_facts(settings: DemandSettings, norm: Pack) -> tuple[Finding, ...]:
    """A service level or region that the norm does not know would get its general rules unasked."""
    facts, findings = place_facts(settings, norm), []
    for fact in ("service_level", "region"):
        stated, known = facts[fact], norm.names_for(fact)
        if stated is None or not known or stated in known:
            continue
        if fact == "service_level" and settings.per_capita_lpd is None:
            words = text("demand.unknown_level", found=stated, norm=norm.code, known=known)
            findings.append(setting_problem("demand.service_level", words))
        else:
            words = text("demand.unknown_fact", key=fact, found=stated, norm=norm.code, known=known)
            findings.append(Finding(f"demand.{fact}", "warn", words, norm=norm.id))
    return tuple(findings)


def _as_named(stated: str | None, known: tuple[str, ...]) -> str | None:
    if stated is None or stated in known:
        return stated
    spelt = {fold(name).replace(" ", ""): name for name in known}
    return spelt.get(fold(stated).replace(" ", ""), stated)
