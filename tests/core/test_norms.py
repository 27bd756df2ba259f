import pytest

from acueducto.core.norms import check, stated_or_norm
from acueducto.words import Text
from acueducto_rules import Pack, Rule

PRESSURE = "network.pressure_min"
NORM = Pack(
    "mine",
    rules=(
        Rule(PRESSURE, "m", "mine", min=5, recommended_min=7, evidence="quoted"),
        Rule("demand.per_capita", "L", "mine", min=80, value=85, when={"climate": ("warm",)}),
    ),
)


@pytest.mark.parametrize(
    ("value", "status"), [(4.99, "fail"), (5, "warn"), (7, "pass"), (None, "unknown")]
)
def test_a_value_is_held_against_both_bounds(value, status):
    [finding] = check(NORM, PRESSURE, "N1", value)
    assert (finding.status, finding.norm, finding.evidence) == (status, "mine", "quoted")


def test_a_limit_that_depends_on_an_unstated_fact_is_unknown():
    [finding] = check(NORM, "demand.per_capita", "", 60, climate=None)
    assert finding.status == "unknown"
    assert check(NORM, "demand.per_capita", "", 60, climate="cold") == ()


def test_an_unverified_rule_says_so_in_its_message():
    [finding] = check(NORM, "demand.per_capita", "", 60, climate="warm")
    assert "Unverified" in finding.message("en")


@pytest.mark.parametrize(("stated", "expected"), [(60, (60, "stated")), (None, (85, "norm"))])
def test_what_is_not_stated_comes_from_the_norm(stated, expected):
    value, given = stated_or_norm(Text("x"), "L", stated, NORM, "demand.per_capita", climate="warm")
    assert (value, given.origin) == expected
