import pytest

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import InputRefused
from acueducto.ingest.fixtures import read_fixtures
from support import GEODATA, remarks


def read(tmp_path, content):
    (tmp_path / "t.csv").write_text(content, "utf-8")
    return read_fixtures(InputFile.at(tmp_path / "t.csv"))


def test_the_example_reads_whole():
    fixtures = read_fixtures(InputFile.at(GEODATA / "rupap" / "artefactos.csv"))
    third = fixtures.buildings[2]
    assert (len(fixtures.buildings), third.id, third.node, tuple(remarks(fixtures.findings))) == (
        28,
        "E-03",
        "24",
        (),
    )
    assert third.counts == {
        "toilet": 14, "washbasin": 12, "urinal": 10, "tap": 7, "mop_sink": 1, "kitchen_sink": 0,
    }  # fmt: skip


def test_a_building_may_be_called_a_block_and_a_total_is_no_building(tmp_path):
    content = "Edificio,Nodo,Duchas\nBloque A,1,2\nAulas,2,\nTaller,2,1\nBodega,3,1\nTotal,,4"
    read_back = [(b.id, b.counts["shower"]) for b in read(tmp_path, content).buildings]
    assert read_back == [("Bloque A", 2), ("Aulas", 0), ("Taller", 1), ("Bodega", 1)]


def test_duplicates_and_columns_left_uncounted_are_reported(tmp_path):
    findings = read(tmp_path, "Edificio,Nodo,Inodoros,Jacuzzis\nA,1,2,1\nA,2,3,0").findings
    assert [(f.check, f.blocking) for f in remarks(findings)] == [
        ("fixtures.unused_column", False),
        ("fixtures.duplicate", True),
    ]


def test_a_table_with_no_fixture_is_refused(tmp_path):
    with pytest.raises(InputRefused, match="No column counts a known fixture"):
        read(tmp_path, "Edificio,Nodo\nA,1")
