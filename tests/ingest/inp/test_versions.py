"""Files that EPANET 2.2 reads in its own way, held against 2.2 itself, and other formats."""

import pytest
from pytest import approx

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import InputRefused
from acueducto.ingest.inp.reader import read_inp
from networks import PUMPED, VALVED, inp_file, solved

CONTROLLED = (
    "HEAD c\n[CURVES]\nc 10 40\n[RESERVOIRS]\nT 30\n[PIPES]\nQ T J2 900 100 130\n"
    "[STATUS]\nB CLOSED\n[CONTROLS]\nLINK B OPEN IF NODE J2 BELOW 20"
)


def heads_by_2_2(folder, content, nodes):
    """Through the toolkit, since WNTR's own reader would rewrite the file."""
    from wntr.epanet.toolkit import ENepanet

    engine = ENepanet(version=2.2)
    engine.ENopen(str(inp_file(folder, content + "\n").path), str(folder / "red.rpt"), "")
    engine.ENopenH()
    engine.ENinitH(0)
    engine.ENrunH()
    metres = 0.3048 if "GPM" in content else 1
    heads = {n: engine.ENgetnodevalue(engine.ENgetnodeindex(n), 10) * metres for n in nodes}
    engine.ENcloseH()
    engine.ENclose()
    return heads


def agrees(folder, content):
    ours = solved(folder, content)[0].head_m.to_dict()
    return ours == approx(heads_by_2_2(folder, content, ours), abs=0.02)


def warnings_on(folder, content):
    return [finding.text.key for finding in read_inp(inp_file(folder, content))[1]]


@pytest.mark.parametrize(
    "content",
    [
        PUMPED.format("2.943"),
        PUMPED.format("40 12"),
        PUMPED.format("50 40 8 20 14"),
        VALVED.format("TCV 0\n[DEMANDS]\nMULTIPLY 0.5\nA 3"),
        VALVED.format("TCV 0\n[CURVES]\nefficiency 5 60\nefficiency 1 30"),
        VALVED.format("TCV 0").replace("100 130", "100 0") + "\nHEADLOSS D-W",
        VALVED.format("TCV 0") + "\nPRESSURE PSI",
        VALVED.format("PRV 300") + "\nPRESSURE KPA\nSPECIFIC GRAVITY 1.1",
    ],
)
def test_what_2_2_reads_gives_its_heads_and_no_warning(tmp_path, content):
    assert agrees(tmp_path, content)
    assert warnings_on(tmp_path, content) == []


@pytest.mark.parametrize(
    ("content", "key", "remedy"),
    [
        (VALVED.format("PRV 30") + "\nPRESSURE PSI", "psi", ("PRESSURE PSI", "")),
        (
            VALVED.format("PRV 9").replace("LPS", "GPM\nPRESSURE METERS"),
            "not_psi",
            ("PRESSURE METERS", ""),
        ),
        (
            VALVED.format("TCV 0\n[EMITTERS]\nB 0.2") + "\nPRESSURE KPA",
            "emitters",
            ("PRESSURE KPA", ""),
        ),
        (VALVED.format("PRV 30") + "\nSPECIFIC GRAVITY 1.1", "gravity", ("1.1", "1")),
        (PUMPED.format("POWER 3 HEAD c\n[CURVES]\nc 10 50"), "power_and_curve", ("POWER 3", "")),
        (PUMPED.format(CONTROLLED), "stuck_pump", ("B CLOSED", "B 0")),
        (VALVED.format("TCV 0").replace("130", "130 9 Open PVC"), "long_pipe", ("PVC", ";PVC")),
        (
            PUMPED.format("POWER 3\n[DEMANDS]\nJ2 2").replace("J2", "Multi"),
            "multiply",
            ("Multi", "J2"),
        ),
    ],
)
def test_where_the_versions_differ_there_is_a_warning_whose_remedy_ends_it(
    tmp_path, content, key, remedy
):
    assert warnings_on(tmp_path, content) == [f"inp.version.{key}"]
    assert not agrees(tmp_path, content)
    assert warnings_on(tmp_path, content.replace(*remedy)) == []
    assert agrees(tmp_path, content.replace(*remedy))


def test_a_disabled_control_does_nothing(tmp_path):
    control = "PRV 30\n[CONTROLS]\nLINK V 10 IF NODE A ABOVE 5 DISABLED"
    assert solved(tmp_path, VALVED.format(control))[0].pressure_m["B"] == approx(30)


@pytest.mark.parametrize(
    ("lines", "key", "remedy"),
    [
        ("[OPTIONS]\nHEADLOSS D-W", "roughness", ("130", "0.01")),
        ("[TANKS]\nT 90 1 0 2 0", "no_diameter", ("2 0", "2 3")),
        ("[DEMANDS]\nR 2", "demand_at_source", ("R 2", "A 2")),
        ("[PATTERNS]\ndia 2\n[OPTIONS]\nPATTERN Dia", "no_pattern", ("Dia", "dia")),
        ("[DEMANDS]\nMULT 2\n[OPTIONS]\nDEMAND MULTIPLIER 1.0", "multipliers", ("MULT 2", "")),
    ],
)
def test_a_line_that_does_not_do_what_it_seems_gets_a_warning(tmp_path, lines, key, remedy):
    content = VALVED.format(f"TCV 0\n{lines}")
    assert warnings_on(tmp_path, content) == [f"inp.slip.{key}"]
    assert warnings_on(tmp_path, content.replace(*remedy)) == []


def test_a_valves_curve_of_one_point_is_refused(tmp_path):
    with pytest.raises(InputRefused, match="one point"):
        solved(tmp_path, VALVED.format("GPV c\n[CURVES]\nc 20 8"))
    pipes = solved(tmp_path, VALVED.format("GPV c\n[CURVES]\nc 0 0\nc 20 8"))[1]
    assert pipes.headloss_m["V"] == approx(4)


@pytest.mark.parametrize(
    ("name", "start", "words"),
    [
        ("red.net", b"\x06\x09<EPANET2>\x03%N", "EPANET project.*Export > Network"),
        ("red.inp", b"\x06\x09<EPANET2>\x03%N", "EPANET project"),
        ("red.out", (516114521).to_bytes(4, "little"), "binary results"),
        ("red.rpt", b"  Page 1\n  ****\n  *     E P A N E T     *\n", "EPANET report"),
        ("red.inp", b"[JUNCTIONS]\nA 1\n[CONDUITS]\n1 A B 9", "SWMM"),
        ("red.wtg", b"<?xml", "WaterCAD"),
        ("red.wtg.sqlite", b"SQLite format 3\0", "database"),
        ("red.gpkg", b"SQLite format 3\0".ljust(68, b"\0") + b"GPKG", "GIS"),
        ("red.dwg", b"AC1032", "CAD"),
        ("red.xlsx", b"PK\x03\x04....[Content_Types].xml", "workbook"),
        ("red.zip", b"PK\x03\x04....red.inp", "Extract"),
    ],
)
def test_another_format_is_called_by_its_name(tmp_path, name, start, words):
    (tmp_path / name).write_bytes(start)
    with pytest.raises(InputRefused, match=words):
        read_inp(InputFile.at(tmp_path / name))


def test_an_input_file_is_read_whatever_its_name(tmp_path):
    assert read_inp(inp_file(tmp_path, VALVED.format("TCV 0"), name="red.net"))[1] == ()


def test_multiply_scales_every_demand(tmp_path):
    nodes = solved(tmp_path, VALVED.format("TCV 0\n[DEMANDS]\nMULTIPLY 2.5\nA 1"))[0]
    assert nodes.demand_lps[["A", "B"]].tolist() == approx([2.5, 25])
