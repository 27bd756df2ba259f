import pytest

from waterworks import hazen_m, main, run, spring, status, surveyed, tank

PIPE = {"catalog": "pvc-sdr17", "size": "3", "length_m": 500}  # 78.44 mm inside
PEOPLE = {
    "population": {"present": 576, "base_year": 2020, "design_year": 2040, "growth_percent": 0},
    "demand": {
        "per_capita_lpd": 200,
        "losses_percent": 0,
        "max_day_factor": 1.5,
        "max_hour_factor": 2,
    },
}  # 2 L/s on the peak day


def test_a_spring_and_a_well_fill_a_sump_that_is_pumped_on(tmp_path):
    well = {"id": "w", "kind": "well", "elevation_m": 100, "dynamic_depth_m": 8}
    designs = run(
        tmp_path,
        **PEOPLE,
        sources=[spring(130), well],
        tanks=[tank("sump", 110), tank("t", 170)],
        mains=[
            main("gravity", "s", "sump", "spring", flow_lps=0.5, sections=[{"length_m": 800}]),
            main("pumped", "w", "sump", "well", hours_per_day=12, sections=[PIPE]),
            main("pumped", "sump", "t", "booster", hours_per_day=8, sections=[PIPE]),
        ],
    )["mains"].by_id
    assert all(design.works for design in designs.values())
    assert designs["well"].total_head_m == pytest.approx(110 - 92 + hazen_m(3, 500, 78.44))
    # From the sump's floor, since it must still pump when the sump is nearly empty.
    assert designs["booster"].total_head_m == pytest.approx(170 - 108 + hazen_m(6, 500, 78.44))


@pytest.mark.parametrize(("yield_lps", "works"), [(5, True), (1, False)])
def test_a_ram_is_designed_from_its_fall_alone(tmp_path, yield_lps, works):
    tables, route = surveyed([(0, 100), (100, 108), (200, 118)])
    design = run(
        tmp_path,
        tables,
        sources=[spring(100, yield_lps=yield_lps)],
        tanks=[tank("t", 120)],
        mains=[main("ram", flow_lps=0.3, fall_m=5, route=route)],
    )["mains"].by_id["m"]
    assert (design.works, design.ram.lift_m, design.profile[0].ground_m) == (works, 25, 95)
    assert design.headloss_m < 25 / 20
    assert status(design, "main.pressure_rating") == "pass"
