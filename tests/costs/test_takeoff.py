import math

import pandas as pd
import pytest

from acueducto.costs.connections import Users, count_connections
from acueducto.hydraulics.network import Network, Pipe
from support import GEODATA, copy_of, lab_campaign, run_stages

SETTINGS = """
format = 1
name = "Line"
crs = "local"
[norms]
design = "nton-09001-99"
[files]
nodes = "nodes.csv"
pipes = "pipes.csv"
[population]
present = 300
dwellings = 60
growth_percent = 0
[demand]
per_capita_lpd = 60
[[tanks]]
id = "T"
x = 0
y = 0
elevation_m = 120
floor_m = 120
volume_m3 = 20
[network]
allocation = "length"
price_per_m = { "2" = 10 }
"""
NODES = "node,x,y,elevation\nA,200,0,100\nB,800,0,100\nC,800,200,100\n"
PIPES = "from,to,length,size,existing\nT,A,200,2,yes\nA,B,600,2,no\nB,C,200,2,no\n"


def taken_off(folder):
    quantities = run_stages(folder, "takeoff")["takeoff"].quantities
    return {(q.place, q.key): q for q in quantities}


def line(folder, settings=""):
    for name, content in (("nodes.csv", NODES), ("pipes.csv", PIPES)):
        (folder / name).write_text(content, encoding="utf-8")
    (folder / "campaign.toml").write_text(SETTINGS + settings, encoding="utf-8")
    return folder


def test_only_what_is_new_is_measured(tmp_path):
    items = {key: q for (_, key), q in taken_off(line(tmp_path)).items()}
    outer_m = 2.375 * 0.0254  # of 2" pipe; NTON's cover is 1.2 m
    dug_m3 = 800 * 0.6 * (1.2 + outer_m + 0.1)
    assert items["pipe:pvc-sdr26:2"].measures == {"m": 800, "length": 142, "each": 142}
    assert items["pipe:pvc-sdr26:2"].stated_price == 10
    assert items["excavation"].measures["m3"] == pytest.approx(dug_m3, rel=1e-3)
    assert items["bedding"].measures["m3"] == pytest.approx(48)
    filled_m3 = dug_m3 - 48 - 800 * math.pi * outer_m**2 / 4
    assert items["backfill"].measures["m3"] == pytest.approx(filled_m3, rel=1e-3)
    counts = {key: items[key].measures["each"] for key in ("bend_90:pvc:2", "cap:pvc:2")}
    assert counts == {"bend_90:pvc:2": 1, "cap:pvc:2": 1}
    assert items["thrust_block"].measures["each"] == 2
    assert items["pressure_test"].measures["each"] == 3
    assert 48 <= items["connection"].measures["each"] <= 60
    assert "tank@T" not in items


def test_stated_cover_bedding_and_connections_govern(tmp_path):
    folder = line(tmp_path, "[budget]\ncover_m = 0.7\nbedding_m = 0\nconnections = 7\n")
    takeoff = run_stages(folder, "takeoff")["takeoff"]
    items = {q.key: q.measures for q in takeoff.quantities}
    assert items["excavation"]["m3"] == pytest.approx(800 * 0.6 * 0.7603, rel=1e-3)
    assert "bedding" not in items
    assert items["connection"]["each"] == 7
    assert [(f.check, f.limit) for f in takeoff.findings if f.status != "pass"] == [
        ("pipe.cover", 1.2)
    ]


def test_a_village_needs_its_treatment_tower_pump_and_a_connection_for_each_lot_in_use():
    items = taken_off(GEODATA / "nuevos-horizontes")
    assert ("pozo", "treatment:arsenic_removal@pozo") in items
    assert ("pozo", "treatment:lower_ph@pozo") not in items  # advised, not required
    assert ("pozo", "chlorinator@pozo") in items
    assert items["tanque", "tank@tanque"].measures["m3"] == pytest.approx(34.91, abs=0.01)
    assert items["tanque", "tower@tanque"].measures["m"] == pytest.approx(7.7, abs=0.2)
    assert items["impulsion", "pump@impulsion"].measures["each"] == 1
    assert items["network", "connection"].measures["each"] == 98 + 3
    # The 7.9 m down the tower has no trench.
    assert items["network", "setting_out"].measures["m"] == pytest.approx(1489.01 - 7.9)


def test_a_ram_brings_its_drive_pipe_and_an_unused_river_brings_nothing():
    items = taken_off(GEODATA / "vistas-de-la-comunidad")
    assert items["ariete", "ram@ariete"].measures["each"] == 1
    assert items["ariete", "pipe:pvc:19.05mm"].measures["m"] == pytest.approx(23.39)
    assert ("ariete", "gate_valve:pvc:12.7mm") in items
    assert items["ariete", "setting_out"].measures["m"] == pytest.approx(
        86 - 7.8, abs=0.01
    )  # riser
    assert {"rio-molino", "cisterna"}.isdisjoint(place for place, _ in items)


def test_a_stated_equipment_price_is_that_of_all_the_pumps(tmp_path):
    price = ("campaign.toml", "hours_per_day = 14", "hours_per_day = 14\nequipment_price = 9000")
    pump = taken_off(copy_of("unipampa", tmp_path, price))["impulsion", "pump@impulsion"]
    assert pump.stated_price * pump.measures["each"] == pytest.approx(9000)


def test_lab_results_alone_have_nothing_to_build(tmp_path):
    assert run_stages(lab_campaign(tmp_path), "budget")["budget"].summary() == {}


NETWORK = Network(
    pipes=(Pipe("old", "a", "b", 100, 50, existing=True), Pipe("new", "b", "c", 300, 50))
)
LOT_COLUMNS = ["use", "people", "pipe", "distance_m", "served"]


def users(located=(), dwellings=None):
    households = pd.DataFrame(located, columns=LOT_COLUMNS).astype({"served": bool})
    return Users(pd.DataFrame(columns=["use", "status"]), households, {}, dwellings, 0)


def test_located_lots_are_connected_only_if_lived_in_served_and_on_a_new_pipe():
    located = [
        ("dwelling", 4, "new", 10, True),
        ("dwelling", 5, "new", 14, True),
        ("dwelling", 0, "new", 9, True),
        ("dwelling", 3, "old", 8, True),
        ("dwelling", 3, None, 400, False),
    ]
    connections = count_connections(None, users(located, dwellings=4), NETWORK)
    assert (connections.count, connections.pipe_m) == (2, 24)


def test_unlocated_dwellings_go_by_length_and_an_unknown_number_stays_unknown():
    assert count_connections(None, users(dwellings=40), NETWORK).count == 30
    assert count_connections(None, users(), NETWORK).count is None


def test_the_published_lengths_come_off_their_own_network():
    items = taken_off(GEODATA / "vistas-de-la-comunidad")
    pipes = (
        q.measures for (place, key), q in items.items() if (place, key[:4]) == ("network", "pipe")
    )
    assert [(round(m["m"], 2), m["length"]) for m in pipes] == [
        (99.09, 18),
        (278.67, 50),
        (590.52, 105),
    ]
