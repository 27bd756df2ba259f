"""Storage as a share of the mean daily demand."""

from acueducto.core.norms import stated_or_norm
from acueducto.core.workings import Given
from acueducto.words import text
from acueducto_rules import Fact, Pack


def storage_share(
    stated_percent: float | None, norm: Pack, /, **facts: Fact | None
) -> tuple[float, tuple[Given, ...]] | None:
    """The percentage and its parts: stated, the norm's total, or its balancing plus reserve."""

    def part(rule_id: str, stated: float | None = None) -> tuple[float, Given] | None:
        return stated_or_norm(text(f"checks.{rule_id}"), "%", stated, norm, rule_id, **facts)

    total = part("storage.total", stated_percent)
    balancing, reserve = part("storage.balancing"), part("storage.reserve")
    # A user's own balancing volume must not lose to a total that their pack only inherits.
    yields = total and balancing and balancing[1].norm == norm.id != total[1].norm
    if total and (stated_percent is not None or not yields):
        return total[0], (total[1],)
    if balancing is None:  # a reserve alone would pass for the whole tank
        return None
    parts = (balancing, reserve) if reserve else (balancing,)
    return sum(percent for percent, _ in parts), tuple(given for _, given in parts)
