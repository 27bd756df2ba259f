import math

import pytest

from acueducto_rules import Pack, Rule, Span, judge

BANDED = Rule("water.x", "mg/L", min=1, recommended_min=2, recommended_max=3, max=4)


@pytest.mark.parametrize(
    ("value", "status", "limit"),
    [
        (0.9, "fail", 1),
        (1, "warn", 2),
        (2, "pass", 2),
        (2.9, "pass", 3),
        (4, "warn", 3),
        (5, "fail", 4),
    ],
)
def test_a_limit_fails_and_a_recommendation_warns(value, status, limit):
    verdict = judge(BANDED, value)
    assert (verdict.status, verdict.limit) == (status, limit)


def test_a_rounding_error_breaks_no_limit():
    assert judge(Rule("x", "m", max=0.3), 0.1 + 0.2).status == "pass"


def test_nan_is_never_judged():
    with pytest.raises(ValueError, match="not a number"):
        judge(BANDED, math.nan)


PACK = Pack(
    "p",
    rules=(
        Rule("q", "-", value=1),
        Rule("q", "-", value=2, max=2, when={"climate": ("warm",)}),
        Rule("q", "-", value=3, when={"climate": ("warm",), "population": Span(10, 20)}),
    ),
)


@pytest.mark.parametrize(
    ("climate", "people", "value"),
    [(None, 15, 1), ("warm", None, 2), ("warm", 10, 2), ("warm", 20, 3), ("warm", 21, 2)],
)
def test_the_most_specific_rule_applies(climate, people, value):
    assert PACK.default("q", climate=climate, population=people).value == value


def test_a_limit_names_the_facts_that_it_lacks():
    assert PACK.missing_facts("q") == ("climate",)
    assert PACK.missing_facts("q", climate="cold") == ()
