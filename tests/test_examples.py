"""The example campaigns, from their files to their outputs, against the studies' figures."""

import csv
import json

import pyogrio
import pytest
import wntr

from acueducto.core.findings import STATUSES
from support import DATA, EXAMPLES, example

PUBLISHED = sorted(path.stem for path in (DATA / "expected").glob("*.csv"))
FINDING_KEYS = {
    *("check", "subject", "status", "value", "limit", "unit", "norm", "clause", "evidence"),
    "message",
}


def read(out, name):
    return json.loads((out / name).read_text("utf-8"))


def layer(out, name):
    return pyogrio.read_dataframe(out / "design.gpkg", layer=name).set_index("id")


def found(out, what):
    kind, name, *rest = what.split(":")
    if kind == "summary":
        figure = read(out, "summary.json")
        for key in name.split("."):
            figure = figure[key]
        return figure
    if kind == "finding":
        about = [f for f in read(out, "findings.json") if f["check"] == name]
        statuses = {f["status"] for f in about if not rest or f["subject"] == rest[0]}
        return next((status for status in reversed(STATUSES) if status in statuses), "absent")
    return layer(out, kind).loc[name, rest[0]]


@pytest.mark.parametrize("name", PUBLISHED)
def test_the_published_figures_hold(delivered, name):
    got, expected = {}, {}
    with (DATA / "expected" / f"{name}.csv").open(encoding="utf-8", newline="") as rows:
        for row in csv.DictReader(rows):
            what, accepted = row["what"], row["value"].split("|")
            got[what] = found(delivered(name), what)
            if row["tolerance"]:
                expected[what] = pytest.approx(float(row["value"]), abs=float(row["tolerance"]))
            else:
                expected[what] = got[what] if got[what] in accepted else accepted
    assert got == expected


@pytest.mark.filterwarnings("ignore:Changing the headloss formula")
@pytest.mark.parametrize("name", [name for name in EXAMPLES if name != "unipampa"])
def test_wntr_finds_the_same_pressures_in_our_epanet_file(delivered, tmp_path, name):
    model = wntr.network.WaterNetworkModel(str(delivered(name) / "network.inp"))
    solved = wntr.sim.EpanetSimulator(model).run_sim(file_prefix=str(tmp_path / "wntr"))
    theirs = solved.node["pressure"].iloc[0][model.junction_name_list].to_dict()
    nodes = layer(delivered(name), "nodes")
    ours = nodes.loc[nodes["kind"] == "junction", "pressure_m"].to_dict()
    assert ours == pytest.approx(theirs, abs=0.01)


@pytest.mark.parametrize("name", EXAMPLES)
def test_layers_have_the_campaigns_crs_and_typed_fields(delivered, name):
    path = delivered(name) / "design.gpkg"
    for layer_name, geometry in pyogrio.list_layers(path):
        info = pyogrio.read_info(path, layer=layer_name)
        types = dict(zip(info["fields"], info["dtypes"], strict=True))
        measured = {t for field, t in types.items() if field.endswith(("_m", "_mm", "_lps", "_ms"))}
        assert measured <= {"float64"}
        assert geometry is None or info["crs"] == example(name).crs


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_finding_has_every_field(delivered, name):
    for finding in read(delivered(name), "findings.json"):
        assert finding.keys() >= FINDING_KEYS
        assert finding["status"] in STATUSES
        assert finding["message"]
