import pytest

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import InputRefused
from acueducto.ingest.pumptest.model import Period
from acueducto.ingest.pumptest.reader import Setup, printed, read_pump_test
from acueducto.ingest.table.writing import write_csv
from support import DATA, GEODATA

MINUTES = (0, 1, 5, 20, 60, 120, 121, 125, 140, 180)
DRAWDOWNS = (0, 1.0, 1.5, 2.0, 2.4, 2.6, 1.6, 1.1, 0.6, 0.3)
PERIODS = (Period(0, 0.005), Period(7200, 0))


def read(tmp_path, content, setup=None):
    path = tmp_path / "test.csv"
    path.write_text(content, "utf-8")
    return read_pump_test(InputFile.at(path), setup or Setup())


def log(header, row, order=range(10)):
    readings = [(MINUTES[i], DRAWDOWNS[i], 5 if MINUTES[i] <= 120 else 0) for i in order]
    return "\n".join([header, *(row(*reading) for reading in readings)]) + "\n"


def restarted(t):
    return t if t <= 120 else t - 120


def clock(minutes):
    return f"{minutes // 60 % 24}:{minutes % 60:02}"


PLAIN = "Tiempo (min);Abatimiento (m);Caudal (L/s)"
LOGS = {
    "plain": log(PLAIN, lambda t, s, q: f"{t};{s};{q}"),
    "reversed": log(PLAIN, lambda t, s, q: f"{t};{s};{q}", range(9, -1, -1)),
    "shuffled": log(PLAIN, lambda t, s, q: f"{t};{s};{q}", (3, 8, 0, 5, 1, 9, 2, 7, 4, 6)),
    "restart": log(PLAIN, lambda t, s, q: f"{restarted(t)};{s};{q}"),
    "restart, rate repeated": log(PLAIN, lambda t, s, q: f"{restarted(t)};{s};5"),
    "rate blank in recovery": log(PLAIN, lambda t, s, q: f"{t};{s};{q or ''}"),
    "rate written at changes": log(PLAIN, lambda t, s, q: f"{t};{s};{q if t in (0, 121) else ''}"),
    "new rate on the last old row": log(PLAIN, lambda t, s, q: f"{t};{s};{5 * (t < 120)}"),
    "no rate at rest": log(PLAIN, lambda t, s, q: f"{t};{s};{q if t else 0}"),
    "negative": log(PLAIN, lambda t, s, q: f"{t};{-s};{q}"),
    "other units": log(
        "Time (s);Drawdown (ft);Q (m³/h)", lambda t, s, q: f"{60 * t};{s / 0.3048:.6f};{3.6 * q}"
    ),
    "depths": log(
        "Tiempo (min);Nivel dinámico (m);Caudal (L/s)", lambda t, s, q: f"{t};{s + 12:.2f};{q}"
    ),
    "heads": log("Time (min);Head (m);Rate (L/s)", lambda t, s, q: f"{t};{95 - s:.2f};{q}"),
    "clock past midnight": log(
        "Hora;Abatimiento (m);Caudal (L/s)", lambda t, s, q: f"{clock(1380 + t)};{s};{q}"
    ),
    "clock beside minutes": log(
        "Hora;" + PLAIN, lambda t, s, q: f"{clock(480 + t)};{restarted(t)};{s};{q}"
    ),
    "dates with times": log(
        "Fecha;Abatimiento (m);Caudal (L/s)", lambda t, s, q: f"13/03/2024 {clock(480 + t)};{s};{q}"
    ),
    "elapsed h:mm that restarts": log(
        "Tiempo;Abatimiento (m);Caudal (L/s)", lambda t, s, q: f"{clock(restarted(t))};{s};{q}"
    ),
    "letterhead": log(
        "Caudal:;18 m3/h\nNivel estático (m):;12\nTiempo (min);Profundidad del agua (m)",
        lambda t, s, q: f"{restarted(t)};{s + 12:.2f}",
    ),
    "phases": log(
        "Fase;" + PLAIN, lambda t, s, q: f"{'Bombeo' if q else 'Recuperación'};{restarted(t)};{s};5"
    ),
    "rise in its own column": log(
        PLAIN + ";Recuperación (m)",
        lambda t, s, q: f"{t};{s};5;" if q else f"{t};;;{2.6 - s:.1f}",
    ),
    "primes": log(
        "t (min);t' (min);t/t';s (m);s' (m);Q (L/s)",
        lambda t, s, q: f"{t};;;{s};;5" if q else f"{t};{t - 120};{t / (t - 120):.1f};;{s};",
    ),
    "a comment for a header": log(
        "# time (s), drawdown (m), rate (l/s)", lambda t, s, q: f"{60 * t} {s} {q}"
    ),
    "pumping beside recovery": """Caudal (L/s):;5;;;
BOMBEO;;;RECUPERACIÓN;
Tiempo (min);Nivel (m);;Tiempo (min);Nivel (m)
0;12.0;;1;13.6
1;13.0;;5;13.1
5;13.5;;20;12.6
20;14.0;;60;12.3
60;14.4;;;
120;14.6;;;
""",
}


@pytest.mark.parametrize("name", LOGS)
def test_every_way_of_logging_gives_the_same_test(tmp_path, name):
    test = read(tmp_path, LOGS[name])
    assert not any(finding.blocking for finding in test.findings)
    (well,) = test.series
    assert well.time_s == pytest.approx([60 * t for t in MINUTES])
    assert well.drawdown_m == pytest.approx(DRAWDOWNS, abs=1e-5)
    assert test.periods == PERIODS


def test_the_two_panel_file_reads_as_the_tidy_one():
    tidy, _ = printed(InputFile.at(GEODATA / "nuevos-horizontes" / "prueba_bombeo.csv"), None)
    panels, _ = printed(InputFile.at(DATA / "field-files" / "bombeo-dos-paneles.csv"), None)
    assert len(tidy) == 60
    assert panels.equals(tidy)
    assert tidy["rate_lps"][0] == pytest.approx(150 * 3.785412 / 60)


WELLS = {
    "side by side": log(
        "Tiempo (min);Abatimiento (m);PZ1 30 m;Abatimiento PZ2 (r = 90 m);Caudal (L/s)",
        lambda t, s, q: f"{t};{s};{s / 2};{s / 4};{q}",
    ),
    "one under another": "time_min,drawdown_m,rate_lps,distance_m"
    + "".join(
        log("", lambda t, s, q, r=r, k=k: f"{t},{s / k},{q},{r}").rstrip()
        for r, k in (("", 1), (30, 2), (90, 4))
    ),
}


@pytest.mark.parametrize("name", WELLS)
def test_observation_wells_and_that_what_is_printed_reads_back(tmp_path, name):
    test = read(tmp_path, WELLS[name])
    assert [(w.distance_m, max(w.drawdown_m)) for w in test.series] == [
        (None, 2.6),
        (30, 1.3),
        (90, 0.65),
    ]
    with (tmp_path / "printed.csv").open("w", encoding="utf-8", newline="") as stream:
        write_csv(printed(InputFile.at(tmp_path / "test.csv"), None)[0], stream)
    again = read_pump_test(InputFile.at(tmp_path / "printed.csv"), Setup())
    assert (again.series, again.periods) == (test.series, PERIODS)


def test_observation_wells_alone(tmp_path):
    header = "Tiempo (min);Abatimiento a 30 m (m);Abatimiento a 90 m (m);Caudal (L/s)"
    test = read(tmp_path, log(header, lambda t, s, q: f"{t};{s};{s / 2};{q}"))
    assert [(w.distance_m, max(w.drawdown_m)) for w in test.series] == [(30, 2.6), (90, 1.3)]


def test_steps_that_each_restart_the_clock(tmp_path):
    steps = [f"{t};{q + t / 100};{q}" for q in (2, 4, 6) for t in (1, 10, 60)]
    test = read(tmp_path, "\n".join([PLAIN, *steps]))
    assert test.periods == (Period(0, 0.002), Period(3600, 0.004), Period(7200, 0.006))


@pytest.mark.parametrize(("right", "typed", "row"), [("\n60;", "\n6;", 6), ("\n20;", "\n200;", 6)])
def test_a_mistyped_time_blocks_and_is_not_taken_for_a_restart(tmp_path, right, typed, row):
    findings = read(tmp_path, LOGS["plain"].replace(right, typed)).findings
    assert [(f.check, f.row) for f in findings if f.blocking] == [("pump_test.order", row)]


def test_a_rate_with_no_unit_blocks(tmp_path):
    findings = read(tmp_path, LOGS["plain"].replace(" (L/s)", "")).findings
    assert [f.check for f in findings if f.blocking] == ["pump_test.unit"]


def test_depths_need_a_static_level_from_somewhere(tmp_path):
    content = LOGS["depths"].replace("0;12.00;5\n", "")
    assert any(finding.blocking for finding in read(tmp_path, content).findings)
    test = read(tmp_path, content, Setup(static_depth_m=12))
    assert test.series[0].drawdown_m == pytest.approx(DRAWDOWNS[1:])


def test_a_row_with_no_level_is_counted(tmp_path):
    test = read(tmp_path, LOGS["plain"].replace(";1.5;", ";;"))
    assert (test.readings, test.skipped_rows) == (9, 1)


def test_a_file_of_another_kind_is_refused():
    with pytest.raises(InputRefused):
        read_pump_test(InputFile.at(GEODATA / "nuevos-horizontes" / "censo.csv"), Setup())
