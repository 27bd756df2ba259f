"""Every tank's volume and shape, with what is stated held against what is needed."""

from dataclasses import replace

from acueducto.campaign.tanks import Tank
from acueducto.core.findings import Finding, InputRefused, Status, setting_problem
from acueducto.core.norms import check, stated_or_norm
from acueducto.core.workings import Given, Working
from acueducto.design.storage.body import shape_body
from acueducto.design.storage.model import Body, Need, Storage
from acueducto.design.storage.need import StorageInputs, need_of
from acueducto.system.flows import MainFlows
from acueducto.words import text
from acueducto_rules import Pack

USUAL_DEAD_DEPTH_M = 0.1
_ROUNDING = 0.002  # a volume is stated to three or four figures
_SMALLEST_M3 = 1.0
# Over the mass curve, which by itself would leave the outlet drawing air at the lowest hour.
_CURVE_MARGIN = 1.02


def size_storage(tanks: tuple[Tank, ...], inputs: StorageInputs) -> Storage:
    norm = inputs.norm
    needs: dict[str, Need] = {}
    bodies: dict[str, Body] = {}
    depths_m = {tank.id: tank.water_depth_m for tank in tanks if tank.water_depth_m}
    findings: list[Finding] = []
    volume_m3: float | None
    for tank in tanks:
        facts, need = inputs.facts_of(tank.id), need_of(tank, inputs)
        if need and not (tank.volume_m3 or tank.existing):
            need, volume_m3 = _designed(need)
        else:
            volume_m3 = tank.volume_m3 or (max(need.volume_m3, _SMALLEST_M3) if need else None)
        held = _volume_finding(tank, need, volume_m3)
        findings.append(held)
        if need is not None:
            needs[tank.id] = replace(need, findings=())
            # A tank that is too small does not hold the share that the norm is content with.
            findings += (f for f in need.findings if held.status != "fail" or f.status != "pass")
        if volume_m3 is None:
            continue
        body = bodies[tank.id] = shape_body(tank, volume_m3, *_dead_depth(tank, norm))
        if need and tank.volume_m3:
            findings += _check_balance(tank.id, volume_m3, need, inputs.mains)
        depths_m[tank.id] = body.water_depth_m
        findings += check(norm, "storage.minimum", tank.id, volume_m3, **facts)
        findings += check(norm, "storage.outlet_height", tank.id, body.dead_depth_m)
    return Storage(needs, bodies, depths_m, tuple(findings))


def _designed(need: Need) -> tuple[Need, float]:
    """The greater of the volume required and the one that lasts through the peak day."""
    curve = need.mass_curve
    lasting_m3 = _CURVE_MARGIN * curve.balancing_m3 + need.fire_m3
    if lasting_m3 <= max(need.volume_m3, _SMALLEST_M3):
        return need, max(need.volume_m3, _SMALLEST_M3)
    terms = {"k": _CURVE_MARGIN, "S": curve.surplus_m3, "D": curve.deficit_m3}
    formula = "{k} × ({S} + {D})"
    if need.fire_m3:
        terms, formula = terms | {"Vi": need.fire_m3}, formula + " + {Vi}"
    working = Working(text("storage.lasting"), "Vc", formula, terms, lasting_m3, "m³")
    return replace(need, workings=(*need.workings, working)), lasting_m3


def _check_balance(tank: str, volume_m3: float, need: Need, mains: MainFlows) -> list[Finding]:
    """A stated volume against its mass curve. A tank that feeds a network is simulated too."""
    needed_m3 = need.mass_curve.balancing_m3
    if volume_m3 >= needed_m3 * (1 - _ROUNDING):
        return []
    feeds = [mains.by_main[main.id] for main in mains.scheme.into(tank)]
    empties = volume_m3 < (need.deepest_draw_m3 or 0.0) * (1 - _ROUNDING)
    words = text(
        "storage.empties" if empties else "storage.under_curve",
        tank=tank,
        hours=max((feed.hours_per_day for feed in feeds), default=24.0),
        needed=needed_m3,
        volume=volume_m3,
    )
    status: Status = "fail" if empties else "warn"
    return [Finding("storage.balance", status, words, tank, volume_m3, needed_m3, "m³")]


def _dead_depth(tank: Tank, norm: Pack) -> tuple[float, Given]:
    label = text("storage.dead_depth")
    found = stated_or_norm(label, "m", tank.dead_depth_m, norm, "storage.outlet_height")
    dead_m, given = found or (USUAL_DEAD_DEPTH_M, Given(label, USUAL_DEAD_DEPTH_M, "m", "assumed"))
    if tank.water_depth_m is not None and tank.water_depth_m <= dead_m:
        words = text("storage.no_useful_depth", dead=dead_m, depth=tank.water_depth_m)
        key = f"tanks.{tank.id}.water_depth_m"
        raise InputRefused([setting_problem(key, words, subject=tank.id)])
    return dead_m, given


def _volume_finding(tank: Tank, need: Need | None, volume_m3: float | None) -> Finding:
    if need is None or volume_m3 is None or (tank.existing and tank.volume_m3 is None):
        key = "storage.no_demand" if need is None else "storage.unmeasured"
        words = text(key, tank=tank.id, required=need.volume_m3 if need else 0.0)
        return Finding("storage.volume", "unknown", words, tank.id, tank.volume_m3, unit="m³")
    enough = volume_m3 >= need.volume_m3 * (1 - _ROUNDING)
    key = "storage.short" if not enough else "storage.enough"
    if not tank.volume_m3:
        by_curve = volume_m3 > max(need.volume_m3, _SMALLEST_M3)
        key = "storage.designed_by_curve" if by_curve else "storage.designed"
    words = text(
        key,
        tank=tank.id,
        volume=volume_m3,
        required=need.volume_m3,
        lacking=need.volume_m3 - volume_m3,
    )
    finding = Finding(
        "storage.volume", "pass" if enough else "fail", words, tank.id, volume_m3, need.volume_m3
    )
    # The weakest of the rules that the requirement rests on is the one to cite.
    cited = sorted((g for g in need.givens if g.norm), key=lambda g: g.evidence != "unverified")
    if cited:
        rule = cited[0]
        finding = replace(finding, norm=rule.norm, clause=rule.clause, evidence=rule.evidence)
        finding = replace(finding, note=rule.note)
    return replace(finding, unit="m³")
