"""What a log shows of its unit, its sign and its start."""

import pytest

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.pumptest.model import PumpTest
from acueducto.ingest.pumptest.reader import printed
from acueducto.source.wells.standalone import scheduled

DEPTHS = "Tiempo (min);Nivel dinámico;Caudal (L/s)"
CLOCK = "Hora;Nivel dinámico (m);Caudal (L/s)"


@pytest.fixture
def read(tmp_path):
    def read(content, **settings):
        (tmp_path / "p.csv").write_text(content.replace("|", "\n"), "utf-8")
        frame, findings = printed(InputFile.at(tmp_path / "p.csv", **settings), None)
        said = [f.text.key.removeprefix("pump_test.") for f in findings if f.status != "pass"]
        return frame[frame["time_min"] > 0], said

    return read


@pytest.mark.parametrize(
    ("above", "said"),
    [
        ("Nivel estático: 140 pies", []),
        ("Nivel estático:;140;pies bajo el brocal", []),
        ("Nivel estático: 140|Profundidad del pozo: 300 pies", ["level_unit"]),
    ],
)
def test_levels_with_no_unit_are_in_the_letterheads(read, above, said):
    content = f"{above}|{DEPTHS}|1;142;3|2;143,5;3"
    frame, found = read(content)
    assert (frame["drawdown_m"].tolist(), found) == (pytest.approx([0.6096, 1.0668]), said)
    assert read(content, units={"depth": "ft"})[1] == []


def test_a_plus_is_water_above_the_ground(read):
    rows = "1;+0,40;3|2;0,30;3|5;1,10;3"
    for content in (f"N.E.: +1,20 m (surgente)|{DEPTHS}|{rows}", f"{DEPTHS}|0;+1,20;3|{rows}"):
        assert read(content)[0]["drawdown_m"].tolist() == pytest.approx([0.8, 1.5, 2.3])


@pytest.mark.parametrize(
    "rest", ["06:00;12,5;|08:00;12,5;3", "06:00;12,5;|08:00;12,5;", "06:00;12,5;"]
)
def test_the_test_starts_with_the_pump(read, rest):
    frame, _ = read(f"{CLOCK}|{rest}|08:01;13,1;3|08:02;13,4;3|08:05;13,8;3")
    assert frame["time_min"].tolist() == [1, 2, 5]


def test_the_letterhead_settles_a_start_that_was_inferred(read):
    content = f"{CLOCK}|06:00;12,5;|08:01;13,1;3|08:02;13,4;3|08:05;13,8;3"
    assert "start" in read(content)[1]
    assert read(f"Start time: 07:59|{content}")[0]["time_min"].tolist() == [2, 3, 6]


@pytest.mark.parametrize(
    ("static", "levels", "key"),
    [
        ("42,7 m", (142, 143.5, 145), "plunges"),
        ("142 m", (43.3, 43.7, 44.2), "above_static"),
        ("12 m", (11.2, 13, 14), "rises"),
    ],
)
def test_drawdowns_that_no_well_gives_are_reported(read, static, levels, key):
    rows = "|".join(f"{minute};{level};3" for minute, level in enumerate(levels, start=1))
    assert key in read(f"Nivel estático: {static}|{DEPTHS}|{rows}")[1]


def test_each_step_may_have_its_own_duration():
    for steps_s, starts_s in (([60, 60, 120], [0, 60, 120, 240]), ([60], [0, 60, 120, 180])):
        periods = scheduled(PumpTest(), [5, 10, 15], steps_s, "step").periods
        assert [period.start_s for period in periods] == starts_s


def test_an_observation_well_is_no_rival_of_the_pumped_one(read):
    head = "Tiempo (min);Bombeo;;Observación (r = 35 m);|"
    head += ";Nivel (m);Abatimiento (m)" * 2
    frame, said = read(f"Q = 7 l/s|{head}|0;55;0;54;0|1;58;3;54,1;0,1|2;59;4;54,3;0,3")
    assert (frame["drawdown_m"].tolist(), said) == ([3, 4, 0.1, 0.3], [])


@pytest.mark.parametrize(
    "title", ["Gasto constante de 0,6 l.p.s.", "Bombeo a 36 litros por minuto hasta t = 2"]
)
def test_a_rate_may_be_given_in_a_sentence(read, title):
    frame, _ = read(f"{title}|Tiempo (min);Abatimiento (m)|1;0,8|2;0,9")
    assert frame["rate_lps"].tolist() == pytest.approx([0.6, 0.6])
