import pytest

from waterworks import main, refusal, spring, surveyed, tank

PIPE = {"catalog": "pvc-sdr26", "size": "2", "length_m": 100}


def test_a_loop_of_mains_is_refused(tmp_path):
    mains = [main("pumped", "a", "b", "up"), main("gravity", "b", "a", "down")]
    words = refusal(tmp_path, tanks=[tank("a", 10), tank("b", 20)], mains=mains)
    assert "loop, b → a → b" in words or "loop, a → b → a" in words


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"sections": [PIPE | {"catalog": "pvc-sdr99"}]}, "no pipe catalogue called pvc-sdr99"),
        ({"sections": [PIPE | {"size": "7"}]}, "has no size 7"),
        ({"sections": [PIPE | {"material": "steel"}]}, "is not of steel"),
        ({"sections": [PIPE | {"fittings": {"elbow": 2}}]}, "no fitting is called elbow"),
        ({"sections": [PIPE | {"column": True}]}, "can be its column"),
        ({"sections": [{"inner_mm": 50, "length_m": 9}]}, "State material or hazen_c"),
        ({"sections": [{"material": "concrete", "length_m": 9}]}, "State its inner_mm"),
        ({"sections": [{"price_per_m": 3, "length_m": 9}]}, "belongs to one size"),
        ({"sections": [{"size": "2"}, {"size": "3"}]}, "more than one section has no length_m"),
        ({"sections": []}, "the length of this main is not known"),
        ({"route": ["P0..P9"]}, "P9"),
        ({"route": ["P0"]}, "at least two"),
        ({"route": ["P0..P1"], "break_boxes": ["P7"]}, "does not pass through P7"),
        ({"pump_efficiency_percent": 70}, "no use for pump_efficiency_percent"),
        ({"kind": "pumped", "pump": {"model": "X"}}, "no pump called X"),
        ({"kind": "ram"}, "State fall_m"),
    ],
)
def test_a_setting_that_cannot_be_used_is_refused_with_its_remedy(tmp_path, keys, words):
    tables, _ = surveyed([(0, 150), (300, 100)])
    stated = main("gravity", flow_lps=1, sections=[PIPE]) | keys
    refused = refusal(
        tmp_path, tables, sources=[spring(150)], tanks=[tank("t", 102)], mains=[stated]
    )
    assert words in refused
    assert "mains.m" in refused


def test_a_well_with_no_pumping_level_is_refused(tmp_path):
    well = {"id": "s", "kind": "well", "elevation_m": 50}
    mains = [main("pumped", flow_lps=1, sections=[PIPE])]
    assert "dynamic_depth_m" in refusal(
        tmp_path, sources=[well], tanks=[tank("t", 70)], mains=mains
    )
