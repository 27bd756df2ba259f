import csv

import pytest

from acueducto.design.plant.contact import PLAIN_TANK, ct
from acueducto.source.inactivation import giardia_ct, virus_ct
from plants import SPRING, designed, statuses, village
from support import PUBLIC, needs_public

BAFFLED = "baffling = 0.5"


def test_a_plain_tank_of_five_cubic_metres_fails_for_viruses():
    assert ct(0.5, PLAIN_TANK, 5, 0.002) == pytest.approx(2.08, abs=0.005)
    assert [virus_ct(celsius, 7) for celsius in (5, 10, 15, 20, 25)] == [8, 6, 4, 3, 2]


@needs_public
def test_every_cell_of_the_regulations_table():
    table = (PUBLIC / "worked" / "ct_giardia_3log_free_chlorine.csv").read_text("utf-8")
    for row in csv.DictReader(table.splitlines()):
        water = float(row.pop("temperature_c")), float(row.pop("chlorine_mgl"))
        for column, cell in row.items():
            assert giardia_ct(water[0], float(column[3:]), water[1]) == float(cell)


@pytest.mark.slow
def test_each_remedy_does_when_it_is_applied(tmp_path):
    short = designed(village(tmp_path / "plain", (BAFFLED, "")), "takeoff")
    contact = short["contact"].by_id["tanque"]
    assert statuses(short, "treatment.contact_time") == ["fail"]
    assert contact.required == pytest.approx(67 / 3)  # 20 °C, pH 7.5 and 1 mg/L, after slow sand
    assert "contact:baffles@tanque" in {quantity.key for quantity in short["takeoff"].quantities}
    remedies = contact.remedies
    for name, setting in {
        "walls": f"baffling = {remedies.baffling}",
        "pipe": f"contact_pipe_m = {remedies.pipe_m}\ncontact_pipe_mm = {remedies.pipe_mm}",
    }.items():
        mended = designed(village(tmp_path / name, (BAFFLED, setting)), "contact")
        assert statuses(mended, "treatment.contact_time") == ["pass"]


@pytest.mark.slow
def test_more_chlorine_does_where_the_norm_allows_it(tmp_path):
    def run(name, more=""):
        edits = SPRING, (BAFFLED, ""), ('water = "nton-09001-99"', 'water = "who"')
        cold = {"Temperatura": "8 °C"}
        return designed(village(tmp_path / name, *edits, more=more, quebrada=cold), "contact")

    short = run("usual")
    assert statuses(short, "treatment.contact_time") == ["warn"]
    mgl = short["contact"].by_id["tanque"].remedies.residual_mgl
    dose = f"[treatment]\nchlorine_residual_mgl = {mgl}"
    assert statuses(run("more", dose), "treatment.contact_time") == ["pass"]


@pytest.mark.parametrize("water", [{"pH": "9.4 Unidades"}, {"pH": None}])
@pytest.mark.slow
def test_water_off_the_tables_does_not_pass(tmp_path, water):
    results = designed(village(tmp_path, SPRING, quebrada=water), "contact")
    assert statuses(results, "treatment.contact_time") == ["unknown"]


FOUL = {"Coliformes fecales": "16000 NMP/100 ml", "Turbiedad": None}
POLLUTED = {"Coliformes fecales": "20 NMP/100 ml"}
NGO = ('water = "nton-09001-99"', 'water = "coguanor-ngo-29001"')


@pytest.mark.parametrize(
    ("edits", "chlorine", "water", "status"),
    [
        ([SPRING], "", FOUL, "fail"),
        ([SPRING], "", {"Turbiedad": "400 UNT"}, "fail"),
        ([SPRING], "chlorine_dose_mgl = 0.55", POLLUTED, "unknown"),
        ([SPRING], "chlorine_dose_mgl = 2", POLLUTED, "pass"),
        ([(BAFFLED, "contact_pipe_m = 1\ncontact_pipe_mm = 2000")], "", {}, "fail"),
        ([SPRING, NGO, (BAFFLED, "")], "chlorine_residual_mgl = 0.3", POLLUTED, "fail"),
    ],
)
@pytest.mark.slow
def test_doubtful_disinfection_does_not_pass(tmp_path, edits, chlorine, water, status):
    folder = village(tmp_path, *edits, more=f"[treatment]\n{chlorine}", quebrada=water)
    results = designed(folder, "contact")
    assert statuses(results, "treatment.contact_time") == [status]
    assert statuses(results, "treatment.verdict").count("fail") == (status == "fail")
