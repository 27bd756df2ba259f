import pytest

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import InputRefused
from acueducto.ingest.gaugings import read_gaugings
from support import remarks


def read(tmp_path, content):
    (tmp_path / "aforos.csv").write_text(content, "utf-8")
    return read_gaugings(InputFile.at(tmp_path / "aforos.csv"), "ojo")


def flows_lps(gaugings):
    return [1000 * visit.flow_m3s for visit in gaugings.visits]


def test_the_fillings_of_a_visit_are_averaged(tmp_path):
    content = "Fecha;Volumen (gal);Tiempo (s)\n15/04/2024;5;10\n;5;12,5\n15/10/2024;5;4\n"
    gaugings = read(tmp_path, content)
    assert flows_lps(gaugings) == pytest.approx([0.45 * 3.785412, 1.25 * 3.785412])
    assert gaugings.spans_seasons


def test_undated_flows_are_not_averaged(tmp_path):
    assert flows_lps(read(tmp_path, "Época;Caudal (L/s)\n;2.0\n;2.4\n")) == [2.0]


def test_fillings_far_apart_warn_and_the_lowest_is_used(tmp_path):
    gaugings = read(tmp_path, "Volumen (L);Tiempo (s)\n20;10\n20;1\n")
    assert flows_lps(gaugings) == [2.0]
    assert [finding.check for finding in remarks(gaugings.findings)] == ["gauging.scatter"]


def test_only_the_rows_of_the_source_are_read(tmp_path):
    assert flows_lps(read(tmp_path, "Fuente;Q (L/s)\nRío;90\nOjo;2\n")) == [2.0]
    with pytest.raises(InputRefused, match="no row is of the source ojo"):
        read(tmp_path, "Fuente;Q (L/s)\nRío;90\nPozo;2\n")


@pytest.mark.parametrize("content", ["Volumen (L);Tiempo (s)\n20;0\n", "Mes;Caudal\nabril;2\n"])
def test_a_gauging_that_gives_no_sure_flow_blocks(tmp_path, content):
    assert any(finding.blocking for finding in read(tmp_path, content).findings)
