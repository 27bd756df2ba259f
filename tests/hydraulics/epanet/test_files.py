import pytest

from acueducto.core.findings import InputRefused
from acueducto.hydraulics.epanet.files import open_file
from acueducto.ingest.inp.reader import read_inp
from networks import PUMPED, SMALL_INP, inp_file


def refusal(folder, content):
    with pytest.raises(InputRefused) as refused, open_file(read_inp(inp_file(folder, content))[0]):
        pass
    return [(finding.row, finding.message("en")) for finding in refused.value.findings]


def added(lines):
    """The lines start at row 17."""
    return SMALL_INP.replace("[END]", lines)


@pytest.mark.parametrize(
    ("content", "row", "words"),
    [
        (SMALL_INP.replace("A  B", "A  C"), 10, "node that is not defined"),
        (SMALL_INP.replace(" 2  A", " 1  A"), 10, "used twice"),
        (SMALL_INP.replace("500   100", "500   0"), 10, "above zero"),
        (SMALL_INP.replace("LPS", "litros"), 12, "spelling"),
        (SMALL_INP.replace("10   ;", "10 día ;"), 5, "[PATTERNS]"),
        (added("[TANKS]\nT 90 5 0 3 4\n[PIPES]\n3 T B 10 50 130"), 18, "initial level"),
        (added("[PUMPS]\nP R B HEAD c\n[CURVES]\nc 0 10\nc 5 20"), 18, "head must fall"),
        (added("[VALVES]\nV R B 50 PRV 10"), 18, "short pipe"),
        (added("[RULES]\nRULE 1\nIF NODE Z PRESSURE > 3\nTHEN PIPE 1 STATUS IS OPEN"), 19, "node"),
        (SMALL_INP.replace(" R  100", ""), None, "reservoir or tank"),
    ],
)
def test_what_epanet_refuses_is_traced_to_its_row(tmp_path, content, row, words):
    first_row, message = refusal(tmp_path, content)[0]
    assert first_row == row
    assert words in message


def test_every_fault_is_reported_at_once(tmp_path):
    faults = refusal(tmp_path, SMALL_INP.replace("R  A", "X  A").replace("A  B", "A  Y"))
    assert [row for row, _ in faults] == [9, 10]


def test_rows_are_found_even_if_the_temporary_folder_has_an_accent(tmp_path, monkeypatch):
    (tmp_path / "José").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "José"))
    assert refusal(tmp_path, SMALL_INP.replace("A  B", "A  C"))[0][0] == 10


def test_a_pattern_longer_than_epanets_line_is_kept_whole(tmp_path):
    inp, _ = read_inp(inp_file(tmp_path, added("[PATTERNS]\nweek" + " 1.23456" * 168)))
    with open_file(inp) as file:
        assert file.project.call("getpatternlen", 1) == 168


@pytest.mark.parametrize("length", [30, 31, 40])
def test_long_ids_of_curves_and_patterns_open_every_time(tmp_path, length):
    curve, pattern = "c" * length, "p" * length
    lines = f"HEAD {curve} PATTERN {pattern}\n[CURVES]\n{curve} 10 30\n[PATTERNS]\n{pattern} 1"
    inp, _ = read_inp(inp_file(tmp_path, PUMPED.format(lines)))
    for _ in range(100):
        with open_file(inp) as file:
            assert len(file.project.call("getcurveid", 1)) == 30
            assert len(file.project.call("getpatternid", 1)) == 30


def test_a_fault_in_a_renamed_curve_has_its_row(tmp_path):
    lines = 'HEAD "la curva"\n[CURVES]\n"la curva" 9 30\n"la curva" 5 20'
    assert refusal(tmp_path, PUMPED.format(lines))[0][0] == 11
