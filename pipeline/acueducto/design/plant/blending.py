"""Whether the other sources dilute what one has too much of, and with each of them stopped."""

from collections import Counter
from collections.abc import Mapping

from acueducto.core.findings import Finding, Status
from acueducto.ingest.lab.parameters import parameters
from acueducto.source.limits import shown
from acueducto.source.naming import named
from acueducto.source.processes import blend_share
from acueducto.source.water import SourceWater
from acueducto.system.flows import MainFlows
from acueducto.words import Text, joined, text

# What mixes in proportion. Microbes and pH do not.
BLENDABLE = ("arsenic_removal", "fluoride_removal", "nitrate_removal", "softening", "desalination")
Shares = dict[str, float]  # by source


def mix_in(facility: str, flows: MainFlows, m3_day: Mapping[str, float]) -> Shares:
    if facility in flows.scheme.sources:
        return {facility: 1.0}
    feeds = flows.scheme.into(facility)
    total_m3 = sum(m3_day[main.id] for main in feeds)
    mix: Counter[str] = Counter()
    for main in feeds if total_m3 else ():
        upstream = mix_in(main.from_id, flows, m3_day)
        mix.update({name: share * m3_day[main.id] / total_m3 for name, share in upstream.items()})
    return dict(mix)


def check_blend(
    source: str,
    parameter: str,
    target: float,
    waters: Mapping[str, SourceWater],
    flows: MainFlows,
    stated: bool,
) -> Finding | None:
    """Of the tank that gets the worst blend, on the peak day or a mean one, from raw waters."""
    days = (
        {name: flow.m3_day for name, flow in flows.by_main.items()},
        {name: flow.mean_m3_day for name, flow in flows.by_main.items()},
    )
    serving = (tank for tank, share in flows.service_shares.items() if share)
    mixes = [(t, mix) for t in serving for day in days if source in (mix := mix_in(t, flows, day))]
    name, unit = parameters()[parameter].name, parameters()[parameter].full_unit

    def found(status: Status, words: Text, value: float | None = None) -> Finding:
        return named(Finding("treatment.blending", status, words, source, value, target, unit))

    if not mixes or any(len(mix) == 1 for _, mix in mixes):
        return found("fail", text("plant.blend.alone", name=name)) if stated else None
    others = sorted({other for _, mix in mixes for other in mix})
    known = {
        s: c for s in others if s in waters and (c := waters[s].at_most(parameter)) is not None
    }
    if unknown := tuple(other for other in others if other not in known):
        return found("unknown", text("plant.blend.unmeasured", name=name, sources=unknown))

    def blend(mix: Shares, without: str = "") -> float:
        rest = {other: share for other, share in mix.items() if other != without}
        return sum(known[other] * share for other, share in rest.items()) / (
            sum(rest.values()) or 1
        )

    tank, mix = max(mixes, key=lambda pair: blend(pair[1]))
    words = text(
        "plant.blend.gives",
        name=name,
        tank=tank,
        share=100 * mix[source],
        blend=shown("", blend(mix), unit),
        target=shown("", target, unit),
        most=100 * blend_share(target, known[source], blend(mix, source)),
    )
    if blend(mix) > target:
        words = joined((words, text("plant.blend.short")))
        return found("fail" if stated else "warn", words, blend(mix))
    needed = {other for _, each in mixes for other in each if blend(each, other) > target}
    if needed := needed - {source}:
        more = text("plant.blend.outage", others=tuple(sorted(needed)), source=source)
        return found("warn", joined((words, more)), blend(mix))
    return found("pass", joined((words, text("plant.blend.robust"))), blend(mix))
