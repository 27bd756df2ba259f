"""A main that is built already is checked as it stands, and is not paid for."""

import pytest

from support import run_stages
from waterworks import ECONOMICS, hazen_m, main, placed, refusal, run, spring, surveyed, tank

PIPE = {"catalog": "pvc-sdr26", "size": "2", "length_m": 500, "price_per_m": 4, "hazen_c": 150}


def lifting(**keys):
    line = main("pumped", flow_lps=2, hours_per_day=12, **{"sections": [PIPE], **keys})
    return {"sources": [spring(100)], "tanks": [tank("t", 130)], "mains": [line]}


@pytest.mark.parametrize(("keys", "paid"), [({}, []), ({"equipment_price": 900}, ["pump@m"])])
def test_it_is_checked_and_only_priced_equipment_is_paid_for(tmp_path, keys, paid):
    design = run(tmp_path, **lifting(existing=True, **keys))["mains"].by_id["m"]
    assert design.headloss_m == pytest.approx(hazen_m(2, 500, design.principal.pipe.inner_mm), 0.01)
    takeoff = run_stages(tmp_path, "takeoff")["takeoff"]
    assert [quantity.key for quantity in takeoff.quantities if quantity.place == "m"] == paid
    assert takeoff.runs == ()


def test_an_alternative_that_relays_it_pays_for_it(tmp_path):
    relaid = {"id": "m", "sections": [PIPE | {"size": "3"}], "equipment_price": 900}
    alternatives = [
        {"id": "wider", "mains": [relaid]},
        {"id": "longer", "mains": [{"id": "m", "hours_per_day": 14}]},
    ]
    results = run(
        tmp_path, **lifting(existing=True), alternatives=alternatives, economics=ECONOMICS
    )
    capital = {one.id: one.capital for one in results["alternatives"].appraisals}
    assert capital == {"base": 0, "wider": 500 * 4 + 900, "longer": 0}


@pytest.mark.parametrize("sections", [[], [{"material": "pvc", "size": "2", "length_m": 500}]])
def test_its_pipes_must_be_stated(tmp_path, sections):
    assert "checked, not designed" in refusal(tmp_path, **lifting(existing=True, sections=sections))


def test_it_is_given_no_boxes_that_it_does_not_have(tmp_path):
    tables, route = surveyed([(100 * n, 300 - 20 * n) for n in range(11)])
    sections = [{"catalog": "pvc-sdr26", "size": "2"}]
    line = main("gravity", route=route, sections=sections, flow_lps=1, existing=True)
    results = run(tmp_path, tables, sources=[spring(300)], tanks=[tank("t", 102)], mains=[line])
    design = results["mains"].by_id["m"]
    assert placed(design, "break_box") == []
    assert not design.works  # 200 m of water on a pipe of 160 psi
