"""The peak day in cubic metres: what each tank gets and gives, and what each source is asked."""

from collections.abc import Iterator

import numpy as np

from acueducto.inspection.works import Disagreement, FinishedWorks
from acueducto.words import text

_DAY_S, _HOUR_S = 86400, 3600
_ROUNDING = 0.01


def daily_volumes(works: FinishedWorks) -> Iterator[Disagreement]:
    if not works.mains:
        return
    # Whatever these report, less water arrives than was meant to, and the design says so.
    short = works.fails(None, "main.", "pump.", "ram.", "source.draw") or works.admits(
        None, "pump.capacity"
    )
    for name, tank in works.tanks.items():
        feeds = [works.flows.by_main[m.id] for m in works.mains.values() if m.to_id == name]
        gets_m3 = sum(feed.met * feed.flow_m3s * feed.hours_per_day * _HOUR_S for feed in feeds)
        gives_m3 = _least_out_m3(works, name)
        if gets_m3 < gives_m3 * (1 - _ROUNDING) and not short:
            yield Disagreement(
                name, text("inspection.day", tank=name, gets=gets_m3, gives=gives_m3)
            )
        if tank.need and tank.volume_m3 and not tank.unmeasured:
            curve = tank.need.mass_curve
            stored_m3 = np.subtract(curve.inflow_m3, curve.outflow_m3)
            swing_m3 = float(stored_m3.max() - stored_m3.min())
            if swing_m3 > tank.volume_m3 * (1 + _ROUNDING) and not works.admits(
                name, "storage.balance"
            ):
                words = text("inspection.swing", tank=name, swing=swing_m3, volume=tank.volume_m3)
                yield Disagreement(name, words)
    for box in (*works.flows.scheme.boxes, *works.flows.scheme.plants):
        gets_lps, gives_lps = (
            1000 * sum(m.flow_m3s for m in works.mains.values() if getattr(m, end) == box)
            for end in ("to_id", "from_id")
        )
        if gets_lps < gives_lps * (1 - _ROUNDING) and not short:
            yield Disagreement(box, text("inspection.box", box=box, gets=gets_lps, gives=gives_lps))
    for name, yield_m3s in works.yields_m3s.items():
        drawn = (works.flows.drawn_by_main[m.id] for m in works.mains.values() if m.from_id == name)
        drawn_m3s = sum(flow.flow_m3s for flow in drawn)
        if (
            yield_m3s is not None
            and drawn_m3s > yield_m3s * (1 + _ROUNDING)
            and not works.admits(name, "source.draw")
        ):
            words = text(
                "inspection.draw", source=name, drawn=1000 * drawn_m3s, most=1000 * yield_m3s
            )
            yield Disagreement(name, words)


def _least_out_m3(works: FinishedWorks, tank: str) -> float:
    """To its own people, and to those of each tank that it alone fills."""
    shares = works.flows.share_by_tank
    onward = [main for main in works.mains.values() if main.from_id == tank]
    if not shares:  # with no network, all that is certain is that a lone last tank serves everyone
        starts = {main.from_id for main in works.mains.values()}
        last = {main.to_id for main in works.mains.values()} - starts
        shares = dict.fromkeys(last, 1.0) if len(last) == 1 else {}
    own_m3 = shares.get(tank, 0.0) * works.demand.max_day_m3s * _DAY_S
    filled = {main.to_id for main in onward}
    shared = {main.to_id for main in works.mains.values() if main.from_id != tank}
    return own_m3 + sum(_least_out_m3(works, other) for other in filled - shared)
