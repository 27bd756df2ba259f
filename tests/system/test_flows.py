from dataclasses import replace

import pytest

from acueducto.system.flows import MainFlow
from waterworks import flows_of

ONE_M3_A_DAY = 1 / 86400


def with_ram(shares):
    flows = flows_of(("w", "low", 9, 24), ("low", "high", 1, 24, "ram"), shares=shares)
    return replace(flows, drawn_by_main=flows.by_main | {"low-high": MainFlow(0.006, 24)})


def test_a_well_also_lifts_what_a_ram_spills():
    shared = with_ram({"low": 0.5, "high": 0.5}).carried_m3(ONE_M3_A_DAY)
    assert shared == pytest.approx({"w-low": 3.5, "low-high": 0.5})
    assert with_ram({}).carried_m3(ONE_M3_A_DAY) == pytest.approx({"w-low": 6, "low-high": 1})


def test_two_mains_share_a_tank_as_they_do_their_flows():
    flows = flows_of(("w", "t", 3, 10), ("s", "t", 1, 10))
    assert flows.carried_m3(ONE_M3_A_DAY) == pytest.approx({"w-t": 0.75, "s-t": 0.25})
