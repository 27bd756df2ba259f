"""The mains of the published designs, and of the synthetic gravity village."""

import csv
import math
from itertools import pairwise

import pytest

from acueducto.core.findings import worst
from support import DATA
from waterworks import G, example, hazen_m, placed, said, speed_ms, status

EXPECTED = [
    pytest.param(path.stem, row, id=f"{path.stem}-{row['what']}")
    for path in sorted((DATA / "expected").glob("*.csv"))
    for row in csv.DictReader(path.read_text("utf-8").splitlines())
    if row["what"].startswith(("summary:mains.", "finding:main.", "finding:pump.", "finding:ram."))
]


@pytest.mark.parametrize(("campaign", "row"), EXPECTED)
def test_published_value(campaign, row):
    results = example(campaign)
    kind, key, *subject = row["what"].split(":")
    if kind == "summary":
        _, name, figure = key.split(".")
        figures = (
            results["main_flows"].summary()["mains"][name] | results["mains"].by_id[name].summary()
        )
        assert figures[figure] == pytest.approx(float(row["value"]), abs=float(row["tolerance"]))
    else:
        found = [
            f for f in results["mains"].findings if f.check == key and subject in ([], [f.subject])
        ]
        assert worst(finding.status for finding in found) in row["value"].split("|")


def test_unipampa_compares_its_three_sizes_and_says_why_two_lose():
    design = example("unipampa")["mains"].by_id["impulsion"]
    rows = [
        (row.pipe.size, row.chosen, row.rejected and row.rejected.say("en"))
        for row in design.comparison
    ]
    assert rows == [
        ("6", False, "does not hold the pressure"),
        ("8", True, None),
        ("10", False, "too slow"),
    ]
    assert min(design.comparison, key=lambda row: row.present_value).chosen


def test_unipampa_holds_static_pressure_plus_surge_at_the_well_head():
    design = example("unipampa")["mains"].by_id["impulsion"]
    (rating,) = [found for found in design.findings if found.check == "main.pressure_rating"]
    # The study's pressures are at ground level; the pipe lies a metre under it.
    assert (rating.value, rating.limit) == pytest.approx((105.6 + 33.5 + 1, 150), abs=0.1)
    assert design.profile_assumed
    assert design.pump.specific_speed == pytest.approx(
        3.65 * 2905 * 0.02015**0.5 / (140.6 / 6) ** 0.75, rel=0.003
    )
    assert status(design, "pump.shutoff") == "pass"  # 211 − 10 m against 150, but relieved


def test_nuevos_horizontes_takes_its_well_equipment_from_the_norm():
    design = example("nuevos-horizontes")["mains"].by_id["impulsion"]
    well = design.well
    assert (well.casing_mm, well.column_mm, well.header_mm, well.relief_valve_mm) == (
        150,
        75,
        50,
        25,
    )
    assert [valve.size for valve in placed(design, "relief_valve") + placed(design, "meter")] == [
        "1",
        "2",
    ]
    assert status(design, "well.casing") == status(design, "pump.column_loss") == "pass"
    assert design.pump.motor_hp == 1  # 1.15 × 0.58 kW is 0.89 hp


def test_rupap_fills_through_its_bypass_at_the_higher_pressures():
    design = example("rupap")["mains"].by_id["conduccion"]
    high, _, low = design.bypass
    lps = high.flow_m3s * 1000
    lost = hazen_m(lps, 374.87, 103.42) + hazen_m(lps, 175.688, 54.58)
    lost += (4.7 * speed_ms(lps, 103.42) ** 2 + 18.1 * speed_ms(lps, 54.58) ** 2) / (2 * G)
    assert lost == pytest.approx(96 + 44 * 0.70307 - 119.81, abs=0.01)
    assert (high.enough, low.flow_m3s) == (False, 0)
    assert "33.87 psi" in said(design, "pump.bypass")  # 23.81 m


def test_the_pipe_in_the_vistas_well_is_taken_for_its_column():
    column, _ = example("vistas-de-la-comunidad")["mains"].by_id["pozo-cisterna"].stretches
    assert column.column
    assert column.max_pressure_m > 207


def test_vistas_ram_cannot_work_and_direct_pumping_wins():
    results = example("vistas-de-la-comunidad")
    assert not results["mains"].by_id["ariete"].works
    compared = results["alternatives"]
    works = {appraisal.id: appraisal.works for appraisal in compared.appraisals}
    assert works == {
        "base": False,
        "ariete-corregido": True,
        "bombeo-12h": True,
        "bombeo-16h": True,
    }
    assert compared.best == "bombeo-16h"


@pytest.fixture
def village():
    return example("gravity-village")["mains"].by_id["conduccion"]


def test_the_village_main_carries_the_peak_day(village):
    assert village.flow_m3s == pytest.approx(600 * 1.025**20 * 60 * 1.2 * 1.5 / 86400e3, rel=2e-3)
    assert village.works
    assert not [finding for finding in village.findings if finding.status == "fail"]


def test_the_village_has_one_box_past_its_first_summit_and_a_valve_at_every_turn(village):
    (box,) = placed(village, "break_box")
    assert 1180 - 80 <= box.elevation_m <= 1045 + 80
    assert [valve.elevation_m for valve in placed(village, "air_valve")] == [1161, 1078]
    assert [valve.elevation_m for valve in placed(village, "washout")] == [1122, 1051]
    assert box.chainage_m > placed(village, "air_valve")[0].chainage_m


def test_the_village_grade_line_is_hazen_williams_and_clears_the_ground(village):
    lps = village.flow_m3s * 1000
    for before, after in pairwise(village.profile):
        length = after.chainage_m - before.chainage_m
        if length:
            pipe = next(s.pipe for s in village.stretches if s.end_m >= after.chainage_m)
            minor = 3.5 * length / village.length_m * speed_ms(lps, pipe.inner_mm) ** 2 / (2 * G)
            assert before.head_m - after.head_m == pytest.approx(
                hazen_m(lps, length, pipe.inner_mm) + minor
            )
            assert after.head_m > after.ground_m
    route = [(s.x, s.y, s.ground_m) for s in village.profile]
    assert village.length_m == pytest.approx(sum(math.dist(*pair) for pair in pairwise(route)) + 2)
