"""Sheets in the shapes that instruments, laboratories and crews give them, with known answers."""

import openpyxl
import pytest

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.census import reader as census
from acueducto.ingest.lab import reader as lab
from acueducto.ingest.network.rows import read_pipes
from acueducto.ingest.pumptest import reader as pumptest
from acueducto.ingest.survey import reader as survey
from acueducto.ingest.table.writing import write_csv
from support import remarks

FOOT_M = 0.3048
NITRATE_PER_N = 62.004 / 14.007


@pytest.fixture
def saved(tmp_path):
    """Text, with `|` for its line ends; or a workbook, as each sheet's rows."""

    def save(content):
        path = tmp_path / "sheet"
        if isinstance(content, str):
            path.write_text(content.replace("|", "\n"), encoding="utf-8")
            return InputFile.at(path)
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in content.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(path)
        return InputFile.at(path)

    return save


@pytest.fixture
def read(saved, tmp_path):
    """The frame and the keys of its findings, once what is printed has been seen to read back."""

    def printed(reader, content):
        frame, findings = reader.printed(saved(content), "EPSG:32616")
        assert not [found for found in findings if found.blocking]
        with (tmp_path / "printed.csv").open("w", encoding="utf-8", newline="") as stream:
            write_csv(frame, stream)
        again, _ = reader.printed(InputFile.at(tmp_path / "printed.csv"), "EPSG:32616")
        assert again.equals(frame)
        return frame, [found.text.key for found in findings if found.status != "pass"]

    return printed


def stops(reader, file):
    return [found.text.key for found in reader.printed(file, "EPSG:32616")[1] if found.blocking]


@pytest.mark.parametrize(
    "content",
    [
        "Point Number,Easting,Northing,Point Elevation,Raw Description|7,{e}m,{n}m,{z}m,TN",
        "Número de punto,Abscisa,Ordenada,Elevación de punto|7,{e},{n},{z}",
        "Name,Grid Northing (m),Grid Easting (m),Elevation (m)|7,{n},{e},{z}",
        "Point Id,Easting [m],Northing [m],Ellip. Hgt. [m],Ortho. Hgt. [m]|7,{e},{n},47.1,{z}",
        "ID,X,Y,Elevation,Ortho Height,Instrument Ht|7,{e},{n},47.1,{z},2",
        "Point Name,Local N,Local E,Local H,WGS84 Lat,WGS84 Lon,WGS84 H|7,{n},{e},{z},12,-86,47",
        "Punto,Este,Norte,Altura,Cota de terreno natural (m)|7,{e},{n},1.45,{z}",
        "id,POINT_X,POINT_Y,POINT_Z|7,{e},{n},{z}",
        "Punto,X (Norte),Y (Este),Cota Z|7,{n},{e},{z}",
        "Pto,Este (UTM 16N),Norte (mN),Elevación (EGM96)|7,{e},{n},{z}",
        "Nombre,Coordenada Este,Coordenada Norte,Elevación|7.0,{e} m E,{n} m N,{z} m",
        "Pto,Este,Norte,Cota (m),Cota (ft)|7,{e},{n},{z},100.0",
        "7,10,{e},{n},{z}",
        *(
            f"Pto,Este,Norte,{header}|7,{{e}},{{n}},100"
            for header in ("Elev (ft amsl)", "Elev. pies snm", "Elev <ft>", "ElevFt", "Elev (ft")
        ),
    ],
)
def test_a_survey_export_gives_its_point(read, content):
    frame, doubts = read(survey, content.format(e=603930.65, n=1347088.94, z=30.48))
    assert frame.iloc[0].tolist()[:4] == ["7", 603930.65, 1347088.94, 100 * FOOT_M]
    assert doubts == []


@pytest.mark.parametrize(
    ("header", "doubt"),
    [
        ("Ellipsoidal height,Antenna height", "survey.ellipsoidal"),
        ("Altura,Cota según libreta", "table.passed_over"),
    ],
)
def test_a_doubtful_height_is_read_with_a_warning(read, header, doubt):
    assert read(survey, f"Pto,Este,Norte,{header}|7,603930.6,1347088.9,47.1,2")[1] == [doubt]


@pytest.mark.parametrize(
    "content",
    [
        "Unidades: pies|Pto,Este,Norte,Cota|7,603930.6,1347088.9,100",
        "Pto,Este,Norte,Cota,Unidad|7,603930.6,1347088.9,100,ft",
    ],
)
def test_feet_stated_away_from_the_header_are_never_read_as_metres(saved, content):
    assert survey.printed(saved(content), "local")[0]["z"].tolist() == pytest.approx([30.48])


@pytest.mark.parametrize(
    "content",
    [
        "Nº;Morador;Nº de moradores;Situação|1;João;4;Ocupado|2;Maria;5;Ocupado",
        "Lote,Cant. Pers.,Tarifa,Total|1,4,10,40|2,5,10,50",
        "Lote,Habitantes 2024,Tipo|1,4,Adobe|2,5,Madera",
        "No.,Niños,,Adultos,,Total|,M,F,M,F,|1,1,1,1,1,4|2,0,1,2,2,5",
        "Lote,Personas|1,4|2,5|Población total,9|Densidad,4.5|Viviendas habitadas,2",
        "N°,Nombre,Personas|1,Ana,4|,Van,4|N°,Nombre,Personas|,Vienen,4|2,Eva,5",
    ],
)
def test_a_census_gives_its_two_households(read, content):
    frame, _ = read(census, content)
    assert frame[["lot", "use", "people"]].to_numpy().tolist() == [
        ["1", "dwelling", 4],
        ["2", "dwelling", 5],
    ]


def test_an_uncounted_lot_whose_words_are_also_headers_is_a_lot(read):
    frame, _ = read(census, "Lote,Estado,Habitantes,Sexo|A,Deshabitada,,M|B,Habitada,4,F")
    assert frame[["lot", "status"]].to_numpy().tolist() == [["A", "vacant"], ["B", "occupied"]]


@pytest.mark.parametrize(
    "content",
    [
        "N°,Carga familiar,Vivienda,Escuela|1,5,X,|2,120,,X|3,3,x,",
        "N°,Apellidos y nombres,N° de miembros|1,Ana,5|2,I.E. N° 3045,120|3,Eva,3",
        "Lote,Habitantes,Observaciones|1,5,escuela a 200 m|2,120,Escuela|3,3,",
    ],
)
def test_a_school_is_told_by_a_tick_a_name_or_a_remark(read, content):
    assert read(census, content)[0]["use"].tolist() == ["dwelling", "school", "dwelling"]


def test_lots_numbered_afresh_on_each_sectors_sheet_all_count(read):
    rows = [["Lote", "Personas", "N", "E"], [1, 4, 1347088, 603930], [2, 5, 1347098, 603950]]
    frame, _ = read(census, {"Sector 1": rows, "Sector 2": rows})
    assert frame["lot"].tolist() == ["1-1", "1-2", "2-1", "2-2"]
    assert frame[["x", "y"]].iloc[0].tolist() == [603930, 1347088]


def test_a_page_of_households_with_no_ids_is_not_dropped_as_a_summary(saved):
    pages = {"a": [["Lote", "Personas"], [1, 4], [2, 5]], "b": [["H", "M"], *[[2, 1]] * 9]}
    assert stops(census, saved(pages)) == ["census.summary"]


@pytest.mark.parametrize(
    "content",
    [
        "Parámetro,Norma,Unidad,Resultado,Unidad|Arsénico,0.01,mg/L,<5,µg/L",
        "Analyte,Result,Flag,RL,Units,MCL|Arsenic,0.005,U,0.005,mg/L,0.010",
        "Parámetro,Unidad,,Resultado|Arsénico,mg/L,<,0.005",
        "Parámetro,Unidad,Resultado,Valor,|,,,Recomendado,Máximo|Arsénico,mg/L,<0.005,0.01,0.05",
        "Parámetro,Unidad,Valor de referencia,Valor hallado|Arsénico,mg/L,0.01,<0.005",
        "Parámetro,Unidad,M1,NB 512,Res. 2115,Dilución,U (k=2)|As,mg/L,<0.005,0.01,0.01,1,0.002",
        "Pozo,As (mg/L)|P1,<0.005|OMS,0.01|Desv. Est.,0.002",
        "Parámetro,mg/L,µg/L|Arsénico,<0.005,<5",
        "Ensayo,Unidad,Valor|As,mg/L,<0.005|CONTROL DE CALIDAD|Ensayo,Unidad,Valor|As,mg/L,5",
    ],
)
def test_a_lab_report_gives_its_one_result_and_none_of_its_limits(read, content):
    frame, _ = read(lab, content)
    assert frame[["parameter", "qualifier", "value"]].to_numpy().tolist() == [
        ["arsenic", "<", 0.005]
    ]


@pytest.mark.parametrize(
    "content",
    [
        "Parámetro,Símbolo,Unidad,Resultado|Nitratos,NO3-N,mg/L,2",
        "Parámetro,Unidad,Resultado|Nitratos,mg/L,2|(como N),,",
        "Parámetro,Expresado como,Resultado|Nitratos,N-NO3 mg/l,2",
        "Parámetro,Unidad,Resultado|Nitratos (N),mg/L,2|Nitratos (N),idem,2",
    ],
)
def test_nitrate_as_nitrogen_is_known_wherever_that_is_said(read, content):
    assert read(lab, content)[0]["value"].iloc[-1] == pytest.approx(2 * NITRATE_PER_N, rel=1e-3)


def test_each_column_takes_the_source_and_date_that_stand_over_it(read):
    above = "Estación de muestreo,,Pozo,Río|Fecha de muestreo,,15/03/2024,16/03/2024|"
    frame, _ = read(lab, above + "Ensayo,Unidad,Resultados,Resultados|Hierro,mg/L,0.8,0.1")
    assert frame[["source", "date", "value"]].to_numpy().tolist() == [
        ["Pozo", "2024-03-15", 0.8],
        ["Río", "2024-03-16", 0.1],
    ]


def test_a_sheet_for_each_water_names_it(read):
    rows = [["Parámetro", "Unidad", "Resultado"], ["Hierro", "mg/L", 0.8]]
    assert read(lab, {"Pozo": rows, "Río": rows})[0]["source"].tolist() == ["Pozo", "Río"]
    assert read(lab, {"Hoja1": rows, "Hoja2": rows})[0]["source"].tolist() == ["", ""]


@pytest.mark.parametrize(
    ("header", "times", "minutes"),
    [
        ("Hora", "11:30 12:30 1:00 2:00", [0, 60, 90, 150]),
        ("Hora", "08:00 18:00 07:00 12:00", [0, 600, 1380, 1680]),
        ("Hora", "08:00 20:00 08:00 20:00", [0, 720, 1440, 2160]),
        ("Hora", "8.00 8.15 8.30 9.00", [0, 15, 30, 60]),
        ("Hora", "2330 2345 0000 0100", [0, 15, 30, 90]),
        ("Hora", "0 0.25 0.5 4", [0, 15, 30, 240]),
        ("Tiempo (mm:ss)", "00:00 00:30 05:00 30:00", [0, 0.5, 5, 30]),
        ("Horas,Minutos", "0,0 0,30 1,0 1,30", [0, 30, 60, 90]),
        ("Tiempo (h),Tiempo (min)", "0,0 0.02,1 0.17,10 1,60", [0, 1, 10, 60]),
        ("Tiempo desde el inicio (min)", "0 30seg 1h 1h30min", [0, 0.5, 60, 90]),
    ],
)
def test_a_pump_tests_clock_gives_minutes(read, header, times, minutes):
    rows = [f"{time},{10 + step},5" for step, time in enumerate(times.split())]
    frame, _ = read(pumptest, "|".join([f"{header},Nivel (m),Q (L/s)", *rows]))
    assert frame["time_min"].tolist() == minutes
    assert frame["drawdown_m"].tolist() == [0, 1, 2, 3]


def test_minutes_and_seconds_are_not_taken_for_hours_and_minutes(saved):
    file = saved("Tiempo (min),Abatimiento (m),Q (l/s)|0:30,1,2|1:00,1.5,2|5:00,2,2")
    assert stops(pumptest, file) == ["pump_test.clock_unit"]


@pytest.mark.parametrize(
    "content",
    [
        "Nivel estático:,40|Caudal:,5,l/s|Tiempo (min),Nivel dinámico (pies)|1,42|5,44",
        "N.E. = 40 pies   Q = 18 m3/h|Tiempo (min),Nivel (pies)|1,42|5,44",
        "NE:;40 ft|Caudal:;5 l/s;Fecha:;15/03/2024|Hora;t (min);ND (ft)|8:01;1;42|8:05;5;44",
        "t (min),NE,Depth to Water (ft btoc),Q (l/s),Q (gpm)|1,40,42,5,79.3|5,,44,idem,",
    ],
)
def test_a_level_at_rest_is_in_the_unit_of_the_other_levels(read, content):
    frame, _ = read(pumptest, content)
    assert frame["drawdown_m"].tolist() == pytest.approx([2 * FOOT_M, 4 * FOOT_M])
    assert frame["rate_lps"].tolist() == [5, 5]


@pytest.mark.parametrize(
    ("written", "drawdowns", "doubts"),
    [
        ("0 1 .5 .3 .2 .1", [0, 1, 1.5, 1.8, 2, 2.1], ["increments"]),
        ("0 1 1.5 18 2 2.1", [0, 1, 1.5, 18, 2, 2.1], ["disagree", "spike"]),
    ],
)
def test_drawdowns_are_held_against_their_depths(read, written, drawdowns, doubts):
    cells = zip(range(6), (10, 11, 11.5, 11.8, 12, 12.1), written.split(), strict=True)
    rows = [",".join(map(str, (*row, 2))) for row in cells]
    frame, found = read(pumptest, "|".join(["t (min),Nivel (m),Abatim. (m),Q (l/s)", *rows]))
    assert frame["drawdown_m"].tolist() == drawdowns
    assert found == [f"pump_test.{doubt}" for doubt in doubts]


@pytest.mark.parametrize(
    ("unit", "cell", "size", "bare_mm"),
    [("pulg", "24", '24"', None), ("cm", "5", None, 50), ("m", "0.05", None, 50)],
)
def test_a_diameter_is_in_its_headers_unit(saved, unit, cell, size, bare_mm):
    [pipe], findings, _ = read_pipes(saved(f"Ni,Nf,Long. (pies),Diámetro ({unit})|A,B,100,{cell}"))
    assert (pipe.length_m, pipe.size, pipe.bare_mm) == (100 * FOOT_M, size, bare_mm)
    assert remarks(findings) == []
