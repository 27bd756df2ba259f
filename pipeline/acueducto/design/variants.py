"""The mains of each alternative: the campaign's own, with its changes made."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError

from acueducto.campaign.alternatives import Alternative, MainChange
from acueducto.campaign.mains import KINDS_OF_KEY, Main, MainKeys
from acueducto.core.findings import Finding, InputRefused, setting_problem, some
from acueducto.design.mains.validation import Stock, faults_of
from acueducto.words import Text, text

BASE = "base"  # the design as it stands, in the comparison
_OPTIONAL_KEYS = tuple(name for name in MainKeys.model_fields if name != "id")
# An existing main that an alternative changes in one of these is paid for as a new one.
_REBUILDING_KEYS = frozenset(
    {"kind", "from_id", "to_id", "sections", "route", "route_file", "break_boxes"}
    | {"pump", "rams", "drive_pipe"}
)


def mains_of(alternative: Alternative, mains: tuple[Main, ...]) -> tuple[Main, ...]:
    by_id = {main.id: main for main in mains if main.id not in alternative.without}
    problems = [
        ("without", text("alternatives.unknown_main", name=name, known=some(m.id for m in mains)))
        for name in alternative.without
        if all(main.id != name for main in mains)
    ]
    for change in alternative.mains:
        changed = _changed(by_id.get(change.id), change)
        if isinstance(changed, Text):
            problems.append((f"mains.{change.id}", changed))
        else:
            by_id[change.id] = changed
    if problems:
        raise InputRefused(_problem(alternative, key, fault) for key, fault in problems)
    return tuple(by_id.values())


def _changed(main: Main | None, change: MainChange) -> Main | Text:
    if unknown := tuple(key for key in change.unset if key not in _OPTIONAL_KEYS):
        return text("alternatives.unknown_key", keys=unknown, known=_OPTIONAL_KEYS)
    stated = {
        key: value
        for key, value in change
        if key != "unset" and value != MainChange.model_fields[key].default
    }
    if main is None and not {"kind", "from_id", "to_id"} <= stated.keys():
        return text("alternatives.incomplete", name=change.id)
    kind = change.kind or (main.kind if main else None)
    dropped = {*change.unset, *(key for key, kinds in KINDS_OF_KEY.items() if kind not in kinds)}
    if main and kind != main.kind:
        dropped.add("equipment_price")
    if change.route or change.route_file:
        dropped |= {"route", "route_file", "break_boxes"}
    if not _REBUILDING_KEYS.isdisjoint({*stated, *change.unset}):
        dropped.add("existing")
    kept: dict[str, Any] = {key: value for key, value in main or () if key not in dropped}
    try:
        return Main.model_validate(kept | stated)
    except ValidationError as invalid:
        words: Text = invalid.errors()[0]["ctx"]["words"]
        return words


def check_mains(
    mains: tuple[Main, ...], alternatives: tuple[Alternative, ...], stock: Stock
) -> tuple[Finding, ...]:
    """The campaign's mains, and then whatever each alternative makes worse."""
    own = list(faults_of(mains, stock))
    findings = [setting_problem(f"mains.{m}.{key}", fault, subject=m) for m, key, fault in own]
    uses = Counter([BASE, *(alternative.id for alternative in alternatives)])
    for alternative in alternatives:
        if uses[alternative.id] > 1:
            words = text("alternatives.repeated", name=alternative.id, base=BASE)
            findings.append(_problem(alternative, "id", words))
        try:
            varied = mains_of(alternative, mains)
        except InputRefused as refusal:
            findings += refusal.findings
            continue
        findings += (
            _problem(alternative, f"mains.{name}.{key}", fault)
            for name, key, fault in (*_loose_ends(alternative, stock), *faults_of(varied, stock))
            if (name, key, fault) not in own
        )
    return tuple(findings)


def _loose_ends(alternative: Alternative, stock: Stock) -> Iterator[tuple[str, str, Text]]:
    starts = tuple(facility.id for facility in stock.scheme.facilities)
    for change in alternative.mains:
        for end, name, known in (
            ("from", change.from_id, starts),
            ("to", change.to_id, stock.scheme.tanks + stock.scheme.boxes + stock.scheme.plants),
        ):
            if name is not None and name not in known:
                yield change.id, end, text(f"campaign.unknown_{end}", name=name, known=some(known))


def _problem(alternative: Alternative, key: str, fault: Text) -> Finding:
    return setting_problem(f"alternatives.{alternative.id}.{key}", fault, subject=alternative.id)
