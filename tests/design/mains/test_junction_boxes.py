"""Junction and splitter boxes between mains."""

import geopandas as gpd
import pytest

from acueducto import run_campaign
from acueducto.core.findings import InputRefused
from systems import reviewed, system, table
from waterworks import main, spring


def boxed(folder, **changes):
    length = {"sections": [{"length_m": 200}]}
    mains = [
        main("gravity", *ends, name="-".join(ends), **length | changes.get(ends[1], {}))
        for ends in (("s1", "j"), ("s2", "j"), ("j", "d"), ("d", "t1"), ("d", "t2"))
    ]
    tables = {
        "nodes": table("node,elevation,weight", ("a", 980, 3), ("b", 980, 1)),
        "pipes": table("from,to,length", ("t1", "a", 100), ("t2", "b", 100)),
    }
    settings = {
        "sources": [spring(1100, "s1", yield_lps=1), spring(1090, "s2", yield_lps=4)],
        "boxes": [
            {"id": "j", "kind": "junction", "elevation_m": 1060},
            {"id": "d", "kind": "splitter", "elevation_m": 1030},
        ],
        "tanks": [{"id": name, "elevation_m": 1000} for name in ("t1", "t2")],
    }
    return system(folder, tables, mains=mains, **settings)


def test_springs_join_in_one_box_and_another_divides_their_flow(tmp_path):
    outcome = run_campaign(boxed(tmp_path), out=tmp_path / "out")
    flows = {name: figures["flow_lps"] for name, figures in outcome.summary["mains"].items()}
    # The peak day is 1.5 L/s: the springs give it as 1 to 4, and the tanks take it as 3 to 1.
    assert flows == pytest.approx(
        {"s1-j": 0.3, "s2-j": 1.2, "j-d": 1.5, "d-t1": 1.125, "d-t2": 0.375}
    )
    assert (set(outcome.summary["tanks"]), outcome.summary["works"]) == ({"t1", "t2"}, True)
    layers = {
        n: gpd.read_file(outcome.out / "design.gpkg", layer=n) for n in ("facilities", "fittings")
    }
    kinds = dict(layers["facilities"][["id", "kind"]].to_numpy())
    assert (kinds["j"], kinds["d"]) == ("junction_box", "splitter_box")
    assert set(layers["fittings"].query("kind == 'float_valve'")["on_id"]) == {"d-t1", "d-t2"}


def test_a_box_cannot_even_out_the_hours_of_its_mains(tmp_path):
    with pytest.raises(InputRefused) as refusal:
        reviewed(boxed(tmp_path, t1={"hours_per_day": 12}))
    assert "box d stores no water" in refusal.value.findings[0].message("en")
