import pytest

from acueducto.campaign.mains import Main
from acueducto.core.findings import InputRefused
from acueducto.demand.conveyance import convey
from acueducto.demand.duty import Capacity, Duty
from acueducto.system.flows import DesignFlows
from acueducto_rules import Pack, Rule
from waterworks import main, scheme_of, status

NO_NORM = Pack("none")
KINDS = {"s": "spring", "r": "river"}


def flows(*mains, shares=None, norm=NO_NORM, max_day_lps=2.0, **yields_lps):
    mains = tuple(map(Main.model_validate, mains))
    capacities = {name: Capacity(lps / 1000, lps / 1000) for name, lps in yields_lps.items()}
    scheme = scheme_of(tanks=[main.to_id for main in mains], **KINDS)
    duty = Duty(
        scheme, DesignFlows(max_day_lps / 1500, max_day_lps / 1000), shares or {}, capacities
    )
    result = convey(mains, duty, norm)
    return {name: flow.flow_m3s * 1000 for name, flow in result.by_main.items()}, result


def test_the_norms_factor_is_on_each_stage_and_does_not_compound():
    norm = Pack("n", rules=(Rule("main.flow_factor", "-", value=1.05),))
    lps, _ = flows(
        main("pumped", "s", "a", "first", hours_per_day=12),
        main("pumped", "a", "b", "second", hours_per_day=8),
        norm=norm,
    )
    assert lps == pytest.approx({"first": 1.05 * 2 * 2, "second": 1.05 * 2 * 3})


def test_an_intermediate_tank_passes_on_what_it_does_not_serve():
    lps, _ = flows(
        main("gravity", "s", "a", "first"),
        main("gravity", "a", "b", "second"),
        shares={"a": 0.75, "b": 0.25},
    )
    assert lps == pytest.approx({"first": 2, "second": 0.5})


def test_sources_into_one_tank_share_by_yield_or_take_what_is_left():
    both = main("gravity", "s", name="one"), main("gravity", "r", name="other")
    assert flows(*both, s=3, r=1)[0] == pytest.approx({"one": 1.5, "other": 0.5})
    assert flows(*both, s=0.3)[0] == pytest.approx({"one": 0.3, "other": 1.7})
    assert flows(both[0] | {"flow_lps": 0.8}, both[1])[0] == pytest.approx(
        {"one": 0.8, "other": 1.2}
    )


def test_a_stated_flow_runs_for_the_hours_that_it_needs():
    _, result = flows(main("pumped", flow_lps=6))
    assert result.by_main["m"].hours_per_day == pytest.approx(8)
    assert status(result, "main.daily_volume") == "pass"


def test_too_little_water_for_the_day_fails():
    _, result = flows(main("pumped", flow_lps=3, hours_per_day=12))
    (finding,) = result.findings
    assert (finding.status, finding.value, finding.limit) == pytest.approx(("fail", 129.6, 172.8))


def test_a_tank_that_nothing_fills_fails():
    _, result = flows(main("gravity", "s", "a"), shares={"a": 0.5, "b": 0.5})
    assert [found.subject for found in result.findings if found.status == "fail"] == ["b"]


def test_the_main_that_feeds_a_ram_must_bring_its_drive_flow():
    lps, _ = flows(
        main("gravity", "s", "a", "feed"), main("ram", "a", "b", fall_m=5, drive_flow_lps=11)
    )
    assert lps == pytest.approx({"feed": 11, "m": 2})


def test_with_no_demand_the_flow_must_be_stated():
    with pytest.raises(InputRefused, match=r"mains\.m\.flow_lps"):
        flows(main("gravity"), max_day_lps=0)


@pytest.mark.parametrize(("most_hours", "hours"), [(None, 20), (18, 18)])
def test_a_weak_source_is_pumped_for_longer_as_far_as_the_norm_allows(most_hours, hours):
    rule = Rule("main.hours", "h", value=16, max=most_hours)
    _, result = flows(main("pumped"), norm=Pack("n", rules=(rule,)), s=2.5)  # 19.2 h would do
    assert result.by_main["m"].hours_per_day == hours


@pytest.mark.parametrize(
    ("keys", "mean_m3"),
    [({}, 115.2), ({"flow_lps": 6}, 115.2), ({"flow_lps": 6, "hours_per_day": 10}, 216)],
)
def test_a_pump_lifts_the_mean_day_unless_its_flow_and_hours_are_stated(keys, mean_m3):
    _, result = flows(main("pumped", "s", "a", "first"), main("pumped", "a", "b", **keys))
    assert [flow.mean_m3_day for flow in result.by_main.values()] == pytest.approx([mean_m3] * 2)
