import math

import pytest

from acueducto.outputs.report.formulas import figure, parse
from reports import worth

TERMS = {"a": 7.0, "b": 3.0, "c": -2.0, "d": 0.000004}


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("{a} × {b} / {c} × {a}^2 / 4", 7 * 3 / -2 * 49 / 4),
        ("{a} / ({b} + {c}) / 5", 7 / 1 / 5),
        ("{a} / {b} / ({c} − 1)", 7 / 3 / -3),
        ("{a} − ({b} − {c})", 2),
        ("{a} − {c}^2", 3),
        ("{d}^2 × 1000", 1.6e-8),
        ("2 × √{a} / ({b} × √(2 × {a}))", 2 / (3 * math.sqrt(2))),
        ("({a} / {b})^(1/1.4) − 1", (7 / 3) ** (1 / 1.4) - 1),
        ("(1 / {a} + {b})^0.5", math.sqrt(22 / 7)),
        ("max({a} + {c}, {b} × ln({a}))", 3 * math.log(7)),
        ("{a} × e^({b} × {c})", 7 * math.exp(-6)),
    ],
)
def test_what_is_printed_is_worth_what_was_written(formula, expected):
    assert worth(parse(formula, TERMS)) == pytest.approx(expected)


def test_a_fraction_needs_no_brackets():
    above, below = parse("({a} + {b}) / ({c} × 2)").parts
    assert (above.kind, below.kind) == ("row", "row")


def test_a_tiny_figure_is_a_power_of_ten():
    mantissa, _, power = figure(2.5e-7).parts
    assert [mantissa.words, *(part.words for part in power.parts)] == ["2.5", "10", "−7"]


def test_a_formula_is_never_printed_in_part():
    with pytest.raises(ValueError, match="cannot set"):
        parse("{a} % {b}")
