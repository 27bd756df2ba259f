from pytest import approx

from acueducto.hydraulics.epanet.steady import solve
from acueducto.hydraulics.friction import Friction
from acueducto.hydraulics.network import Network, Node, Pipe, Reducer
from acueducto.outputs.network_layers import network_layers

NETWORK = Network(
    (
        Node("01", 100, 0, 0, "tank"),
        Node("in", 60, 9, 0),
        Node("out", 60, 9, 0),
        Node("x", 0, 5, 5),
    ),
    (Pipe("1", "in", "01", 500, 50, 150, vertices=((4, 3),)),),
    (Reducer("valve", "reducing_valve", "in", "out", 10),),
)


def test_layers_hold_the_peak_and_the_static_figures():
    peak, static = (solve(NETWORK, {"01": 102}, d, Friction()) for d in ({"out": 0.001}, {}))
    layers = network_layers(NETWORK, peak, static, "EPSG:32616")
    nodes, pipes = layers["nodes"].set_index("id"), layers["pipes"].set_index("id")
    assert nodes.static_pressure_m[["in", "out"]].tolist() == approx([42, 10])
    assert nodes.pressure_m.isna().tolist() == [False, False, False, True]
    assert pipes.flow_lps.to_dict() == approx({"1": -1, "valve": 1})
    assert list(pipes.geometry["1"].coords) == [(9, 0), (4, 3), (0, 0)]
    assert pipes.is_valid.all()


def test_columns_keep_their_types_with_nothing_in_them():
    for network in (NETWORK, Network()):
        pipes = network_layers(network, None, None, None)["pipes"]
        assert (pipes.flow_lps.dtype, pipes["size"].dtype) == ("float64", "str")
        assert pipes.flow_lps.isna().all()
