import pytest

from waterworks import ECONOMICS, G, hazen_m, main, refusal, run, said, spring, status, tank

PIPE = {"catalog": "pvc-sdr26", "size": "4", "length_m": 1000, "price_per_m": 15}
SYSTEM = {
    "population": {"present": 1000, "base_year": 2020, "design_year": 2040, "growth_percent": 0},
    "demand": {
        "per_capita_lpd": 200,
        "losses_percent": 0,
        "max_day_factor": 1.5,
        "max_hour_factor": 2,
    },
    "sources": [spring(100), spring(110, "low"), spring(170, "high", yield_lps=1)],
    "tanks": [tank("t", 140)],
    "mains": [main("pumped", hours_per_day=12, equipment_price=4000, sections=[PIPE])],
}


def change(name, **keys):
    return {"id": name, "mains": [{"id": "m", **keys}]}


def compare(tmp_path, *alternatives, **settings):
    settings = SYSTEM | {"economics": ECONOMICS, "alternatives": list(alternatives)} | settings
    return run(tmp_path, **{key: value for key, value in settings.items() if value})["alternatives"]


def test_twelve_or_sixteen_hours_in_closed_form(tmp_path):
    compared = compare(tmp_path, change("slow", hours_per_day=16) | {"extra_per_year": 10})
    for appraisal, hours, extra in zip(compared.appraisals, (12, 16), (0, 10), strict=True):
        head = 40 + hazen_m(300 / 3.6 / hours, 1000, 105.51)
        running = G * head / 3600 / 0.7 / 0.85 * 200 * 365 * 0.2 + extra  # 200 m³ a mean day
        assert (appraisal.capital, appraisal.running_per_year) == pytest.approx((19_000, running))
        assert appraisal.present_value == pytest.approx(19_000 + 8.51356 * running)
    assert compared.best == "slow"


@pytest.mark.parametrize(
    ("keys", "why"),
    [
        ({"kind": "gravity", "from": "low"}, "cannot flow by gravity"),
        ({"kind": "gravity", "from": "high"}, "which yields 1 L/s"),
        ({"flow_lps": 1}, "bring 43.2 m³ a day, but 300 m³"),
    ],
)
def test_a_cheaper_alternative_that_cannot_work_does_not_win(tmp_path, keys, why):
    compared = compare(tmp_path, change("cheap", **keys))
    base, cheap = compared.appraisals
    assert cheap.present_value < base.present_value
    assert compared.best == "base"
    assert why in said(compared, "alternative.works")


def test_doing_without_the_only_main_does_not_win(tmp_path):
    assert compare(tmp_path, {"id": "nothing", "without": ["m"]}).best == "base"


def test_an_alternative_that_is_cheap_for_want_of_a_price_does_not_win(tmp_path):
    compared = compare(tmp_path, change("vague", unset=["equipment_price"]))
    assert (compared.best, status(compared, "alternative.best")) == (None, "unknown")
    assert "no price for: the pumps of m" in said(compared, "alternative.best")


def test_an_unpriced_pipe_that_all_share_is_named_and_does_not_block(tmp_path):
    unpriced = {key: value for key, value in PIPE.items() if key != "price_per_m"}
    mains = [SYSTEM["mains"][0] | {"sections": [unpriced]}]
    compared = compare(tmp_path, change("slow", hours_per_day=16), mains=mains)
    assert compared.best == "slow"
    assert "no price: 1000 m of PVC SDR 26 4″" in said(compared, "alternative.best")


def test_without_economics_only_energy_is_compared(tmp_path):
    compared = compare(tmp_path, change("slow", hours_per_day=16), economics=None)
    assert compared.best is None
    assert "slow uses the least energy" in said(compared, "alternative.best")


@pytest.mark.parametrize(
    ("alternative", "words"),
    [
        ({"id": "a", "without": ["x"]}, "no main is called x"),
        ({"id": "a", "mains": [{"id": "x", "hours_per_day": 8}]}, "no main called x to change"),
        (change("a", unset=["flow"]), "flow cannot be unset"),
        (change("a", to="x"), "no tank or box is called x"),
        (change("a", fall_m=3), "no use for fall_m"),
        (change("a", sections=[PIPE | {"size": "7"}]), "alternatives.a.mains.m.sections.1"),
        (change("a", unset=["sections"]), "alternatives.a.mains.m.sections: the length"),
        (change("base"), "is taken"),
    ],
)
def test_a_faulty_alternative_is_refused(tmp_path, alternative, words):
    assert words in refusal(tmp_path, **SYSTEM, alternatives=[alternative])
