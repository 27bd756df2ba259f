import pytest

from acueducto.hydraulics.friction import Friction, hazen_williams_m
from acueducto.hydraulics.hardy_cross import balance
from acueducto.hydraulics.network import Pipe
from networks import demands_on, street_grid


def test_pipes_side_by_side_share_the_flow_as_their_bores_to_the_power_2_63():
    pipes = [Pipe("wide", "t", "a", 500, 100, 140), Pipe("thin", "a", "t", 500, 50, 140)]
    flow_m3s = balance(pipes, {"t": 50}, {"a": 0.01}, Friction()).flow_m3s
    assert -flow_m3s["wide"] / flow_m3s["thin"] == pytest.approx(2 ** (4.871 / 1.852), rel=1e-4)


def test_the_flow_between_two_tanks_loses_their_difference_in_level():
    result = balance(
        [Pipe("p", "low", "high", 800, 80, 130)], {"high": 60, "low": 53}, {}, Friction()
    )
    assert hazen_williams_m(result.flow_m3s["p"], 800, 0.08, 130) == pytest.approx(-7, abs=1e-4)


def test_the_tables_show_each_correction_for_the_blocks_of_a_grid():
    grid = street_grid(3, 15, loops=9, inner_mm=50)
    result = balance(grid.pipes, {"tank": 130}, demands_on(grid, 3, 0.004), Friction())
    assert [len(table.rows) for table in result.tables[:9]] == [4] * 9
    kept = {table.iteration for table in result.tables}
    assert kept == set(range(1, len(result.corrections_m3s) + 1))
    first = result.tables[0]
    slope = sum(abs(row.headloss_m / row.flow_m3s) for row in first.rows if row.flow_m3s)
    assert first.correction_m3s == pytest.approx(-first.closure_m / (1.852 * slope), rel=0.01)
