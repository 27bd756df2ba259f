import pytest

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.curves import read_curves


def read(tmp_path, content):
    (tmp_path / "pumps.csv").write_text(content, "utf-8")
    file = InputFile.at(tmp_path / "pumps.csv")
    curves = read_curves((file,))
    return curves.of(file.spec), [found for found in curves.findings if found.blocking]


def test_a_makers_table_in_gallons_and_feet_with_each_model_written_once(tmp_path):
    pumps, faults = read(
        tmp_path,
        "Modelo,Caudal (gpm),Altura (ft),Eficiencia (%),Precio\n"
        "A,100,50,70,900\n,0,100,,\nB,0,200,0,1500\n,50,150,60,\n",
    )
    assert not faults
    assert [(pump.model, pump.price) for pump in pumps] == [("A", 900), ("B", 1500)]
    assert pumps[0].heads_m[0] == pytest.approx((0, 30.48))
    assert pumps[0].heads_m[1] == pytest.approx((0.006309, 15.24), rel=1e-4)
    assert pumps[1].efficiencies[1][1] == pytest.approx(0.6)


@pytest.mark.parametrize(
    ("rows", "row", "words"),
    [
        ("5,40,50", 2, "one point"),
        ("0,40,0\n5,30,50\n5,20,60", 4, "twice"),
        ("0,40,0\n5,30,50\n8,35,60", 4, "rises"),
        ("0,40,0\n5,-30,50", 3, "negative"),
        ("0,40,0\n5,30,0.7", 3, "percentage"),
    ],
)
def test_a_curve_that_cannot_be_is_refused_at_its_row(tmp_path, rows, row, words):
    _, (fault,) = read(tmp_path, f"flow,head,efficiency\n{rows}\n")
    assert fault.row == row
    assert words in fault.message("en")
