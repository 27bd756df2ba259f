import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from acueducto.outputs.legend import diameter_classes, pressure_classes
from acueducto.outputs.symbology import PressureLimits

LIMITS = PressureLimits(min_m=5.0, advised_m=10.0, max_m=50.0, static_max_m=60.0)


def classed(*rows, limits=LIMITS):
    nodes = pd.DataFrame(rows, columns=["pressure_m", "static_pressure_m", "served"])
    labels = pd.Series("", index=nodes.index)
    for found, members in pressure_classes(nodes.assign(kind="junction"), limits):
        labels[members] += found.label.say("en")
    return labels.tolist()


def test_only_served_nodes_are_held_to_the_norms_limits():
    expected = {
        (4.9, 20, True): "Under 5 m (minimum)",
        (5 - 1e-9, 20, True): "Under 10 m (recommended)",
        (10, 20, True): "10 to 20 m",
        (50, 55, True): "40 to 50 m",
        (50.1, 55, True): "Over 50 m (maximum)",
        (45, 61, True): "Static over 60 m (maximum)",
        (1, 2, False): "Carries water only",
        (80, 90, False): "Carries water only",
        (-3, 2, False): "Negative pressure",
        (np.nan, np.nan, True): "No water, or not solved",
    }
    assert classed(*expected) == list(expected.values())


@given(
    st.lists(st.tuples(st.floats(-1e4, 1e7), st.floats(0, 100), st.booleans()), min_size=1),
    st.sampled_from([LIMITS, PressureLimits(), PressureLimits(usual_m=10.0)]),
)
def test_every_node_has_a_class(rows, limits):
    assert all(classed(*rows, limits=limits))


@given(st.lists(st.floats(10, 2000), min_size=1, max_size=40))
def test_every_pipe_has_one_class_and_wider_pipes_are_drawn_thicker(bores):
    pipes = pd.DataFrame({"inner_mm": bores})
    classes = diameter_classes(pipes)
    assert (sum(size.members(pipes).astype(int) for size in classes) == 1).all()
    widths = [size.width_mm for size in classes]
    assert widths == sorted(set(widths))
    assert len({size.colour for size in classes}) == len(classes)
