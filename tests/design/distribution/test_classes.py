import pytest

from acueducto.materials.pipes import shipped_catalogs
from networks_for_design import PRICES, designed, network, pipe, statuses


def valley(depth_m, **more):
    levels = {"tank": 400, "a": 370, "low": 400 - depth_m, "b": 370}
    net = network(levels, pipe("tank", "a"), pipe("a", "low"), pipe("low", "b"))
    return designed(net, {"a": 1, "b": 1}, tank={"floor_m": 400}, **more)


# SDR 26, 21 and 17 stand 160, 200 and 250 psi: 112, 141 and 176 m. The tank holds 3 m more.
@pytest.mark.parametrize(("depth_m", "series"), [(109, "26"), (111, "21"), (160, "17")])
def test_only_the_pipes_that_need_it_get_the_weakest_class_that_stands(depth_m, series):
    design = valley(depth_m)
    assert [p.catalog[-2:] for p in design.network.pipes] == ["26", series, series]
    assert set(statuses(design, "network.pressure_rating").values()) == {"pass"}
    assert bool(statuses(design, "network.pipe_class")) == (series != "26")
    for sized in design.network.pipes:
        assert sized.inner_mm == shipped_catalogs().find(sized.catalog, sized.size).inner_mm


def test_a_stronger_class_keeps_the_sizing_on_prices_and_costs_more():
    weak, strong = (valley(m, catalog="pvc-sdr26", price_per_m=PRICES) for m in (100, 160))
    assert (strong.sizing.basis, strong.sizing.feasible) == ("price", True)
    assert strong.sizing.pipe_cost > weak.sizing.pipe_cost


def test_a_class_that_the_pipe_names_is_only_checked():
    design = valley(160, stated={"a-low": "pvc-sdr26"})
    assert statuses(design, "network.pressure_rating") == {"a-low": "fail"}


def test_a_pressure_that_no_class_stands_fails():
    assert set(statuses(valley(300), "network.pressure_rating").values()) == {"fail"}
