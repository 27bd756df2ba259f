import pytest

from waterworks import G, designed, main, speed_ms, spring, surveyed, tank


@pytest.mark.parametrize(("rating_m", "outcome"), [(52, "fail"), (60, "pass")])
def test_peak_pressures_are_taken_at_the_pipe_under_its_cover(tmp_path, rating_m, outcome):
    tables, route = surveyed([(0, 100), (300, 50), (600, 78)])
    section = {"catalog": "pvc-sdr26", "size": "3", "rating_m": rating_m}
    keys = {"flow_lps": 1, "cover_m": 3, "closure_s": 60, "break_boxes": []}
    line = main("gravity", route=route, sections=[section], **keys)
    design = designed(tmp_path, tables, sources=[spring(100)], tanks=[tank("t", 80)], mains=[line])
    found = {finding.check: finding for finding in design.findings}
    michaud_m = 2 * design.length_m * speed_ms(1, design.principal.pipe.inner_mm) / (G * 60)
    assert found["main.pressure_rating"].value == pytest.approx(50 + 3 + michaud_m)
    assert found["main.surge_envelope"].value == pytest.approx(53, abs=michaud_m)
    assert found["main.pressure_rating"].status == found["main.surge_envelope"].status == outcome
