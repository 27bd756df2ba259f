"""Two candidates for a column, a unit or a meaning. Factors are ratios of molar masses."""

import openpyxl
import pytest

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.lab.reader import printed, read_lab
from support import remarks

AS_N = 62.004 / 14.007
HEAD = "Parámetro;Unidad;Resultado"


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "lab.csv").write_text(content.replace("|", "\n"), "utf-8")
        return read_lab(InputFile.at(tmp_path / "lab.csv", **options))

    return read


def values(lab, name):
    return [result.value for result in lab.results if result.parameter == name]


def said(lab):
    return [finding.text.key for finding in remarks(lab.findings) if finding.status != "pass"]


@pytest.mark.parametrize(
    "content",
    [
        "Parámetro;Unidad;Valor obtenido;Valor*|Arsénico;mg/L;0,045;0,012|* Valor máximo admisible",
        "Parámetro;Unidad;Valor (1);Valor|Arsénico;mg/L;0,012;0,045|(1) Límite de la norma",
        "Parámetro;Unidad;Valor;Concentración|Arsénico;mg/L;0,01;0,045|Hierro;mg/L;0,3;0,11",
        "Parámetro;Unidad;VR;Pozo|Arsénico;mg/L;0,012;0,045|VR: valor de referencia",
        ";;Norma;Muestra|Parámetro;Unidad;Valor;Valor|Arsénico;mg/L;0,012;0,045",
        "Parámetro;Unidad;Resultado esperado;Resultado|Arsénico;mg/L;0,012;0,045",
        "Parámetro;Unidad;Valor obtenido;LC;Resultado|Arsénico;mg/L;0,045;0,002;NC",
        "Parámetro;Unidad;Resultado;Unidad;Límite|Arsénico;mg/L;0,045;µg/L;10",
        "Parámetro;Resultado;Unidad;Límite;Unidad|Arsénico;0,045;mg/L;10;µg/L",
        "Parámetro;Unidad;Límite;Resultado;Unidad|Arsénico;µg/L;10;0,045;mg/L",
        "Parámetro;Límite;Unidad;Resultado;Unidad|Arsénico;10;µg/L;0,045;mg/L",
        "Parámetro;Resultado (mg/L)|Arsénico*;45|* En µg/L",
        "Parámetro;Resultado (mg/L)|Arsénico;45|Nota: los metales se expresan en µg/L",
        "Parámetro;Resultado|Metales (µg/L)|Arsénico;45|Aniones (mg/L)|Cloruros;12",
        "Parámetro;Unidad;Resultado|;;-|Arsénico;mg/L;0,045",
        "Operador;Parámetro;Unidad;Lectura|Persona 1;Arsenic / Arsénico;mg/L;0,045",
        f"{HEAD}|Arsénico (As³⁺);mg/L;0,045||Parámetro;Máximo aceptable|Arsénico;0,01 mg/L",
        "Prueba;Unidad;Pozo;Bueno|pH;;7,1;6,5 a 8,5|Arsénico;mg/L;0,045;0,012",
        "Resultados en mg/L|Parámetro;Resultado|Arsénico;0,045",
        "Muestra;Tipo;Parámetro;Unidad;Valor|B;Blanco;As;mg/L;0|P;Agua;As;mg/L;0,045",
        "Parámetro;Unidad;Resultado|Arsénico¹;mg/L;0,045²",
    ],
)
def test_evidence_settles_which_figure_is_the_result_and_its_unit(read, content):
    lab = read(content)
    assert values(lab, "arsenic") == [0.045]
    assert not any(finding.blocking for finding in lab.findings)
    assert all(result.doubt is None for result in lab.results)


@pytest.mark.parametrize(
    ("content", "name", "letter"),
    [
        ("Parámetro;Unidad;Valor;Resultado|Arsénico;mg/L;0,045;0,004", "value", "C"),
        ("Parámetro;Unidad;Método;Resultado;Nota;Unidad|Arsénico;µg/L;x;0,045;x;mg/L", "unit", "F"),
    ],
)
def test_with_no_evidence_both_columns_are_named_and_the_remedy_works(read, content, name, letter):
    (refusal,) = (finding for finding in read(content).findings if finding.blocking)
    assert f'{name} = "{letter}"' in refusal.message("en")
    lab = read(content, columns={name: letter})
    assert (values(lab, "arsenic"), said(lab)) == ([0.045], [])


def test_samples_keep_their_own_units_and_may_share_one_header(read):
    lab = read("Parámetro;Pozo;Unidad;Río;Unidad|Arsénico;4;µg/L;0,045;mg/L")
    assert values(lab, "arsenic") == [0.004, 0.045]
    lab = read("Punto de muestreo;;Pozo;Río|Parámetro;Unidad;Resultados;|Arsénico;mg/L;0,004;0,045")
    assert [(r.source, r.value) for r in lab.results] == [("Pozo", 0.004), ("Río", 0.045)]


def test_a_legend_gives_each_parameter_its_own_unit(read):
    table = (
        "Clave;CE;As;F|Blanco de calibración;1;0,5;0,01|P1;620;28;2,4|Valor admisible;400;10;1,5"
    )
    lab = read(f"{table}||Unidades: Prof. en m. CE en µS/cm. As en µg/L. Los demás en mg/L")
    assert [result.value for result in lab.results] == [620, 0.028, 2.4]
    (result,) = read("Parámetro;Resultado|Flúor;2,4|Plaguicidas en µg/L").results
    assert result.fault == "unit"


def test_the_worst_of_a_year_is_a_result_and_not_a_limit(read):
    lab = read("Parámetro;Unidad;Promedio;Máximo;Límite|Arsénico;mg/L;0,008;0,043;0,01")
    assert values(lab, "arsenic") == [0.008, 0.043]


@pytest.mark.parametrize(
    "content",
    [
        f"{HEAD};Observaciones|Nitratos;mg/L;14,2;como N",
        f"{HEAD}|Nitratos (mg N/L);mg/L;14,2",
        f"{HEAD}|Nitratos*;mg/L;14,2|* Expresado como nitrógeno",
        f"{HEAD}|Nitratos;mg/L;14,2|Dureza como CaCO3. Nitratos y nitritos como N.",
        f"{HEAD};Método|Nitratos;mg/L;14,2;Reducción de cadmio (NO3-N)",
        f"{HEAD};Límite|Nitratos;mg/L;14,2;10 como N",
        f"{HEAD};Límite|Nitratos;mg/L;14,2;11",
        f"{HEAD}|Nitratos;mg/L;14,2|Nitratos expresados como NO3- - N",
        f"{HEAD};Límite|Nitratos;mg/L;14,2;50|Nitratos: nitrógeno de nitratos",
        f"{HEAD};Método|Nitratos;mg/L;14,2;Hach 8039 (mg/L NO3-N)",
        f"{HEAD};Límite|Nitratos (a);mg/L;14,2;50|(a) Valores referidos al nitrógeno.",
        f"{HEAD};Límite|Nitratos;mg/L;14,2;50|Los nitratos se expresan en N",
        "Fuente;Nitratos (mg/L);pH;Nota|Pozo;14,2;7;nitratos como N",
    ],
)
def test_a_basis_counts_wherever_it_is_written(read, content):
    assert values(read(content), "nitrate") == pytest.approx([14.2 * AS_N])


@pytest.mark.parametrize(
    "content",
    [
        f"{HEAD};Límite|Nitratos;mg/L;14,2;50",
        f"{HEAD}|Nitratos (NO3);mg/L;14,2",
        f"{HEAD}|Nitratos;mg/L;14,2|Nitratos como NO3 y nitritos como N",
    ],
)
def test_the_ion_may_be_shown_too(read, content):
    (result,) = read(content).results
    assert (result.value, result.otherwise) == (14.2, None)


@pytest.mark.parametrize(
    ("rows", "key", "otherwise", "remedy"),
    [
        ("Nitratos;mg/L;14,2", "no_basis", 14.2 * AS_N, {"units": {"nitrate": "mg/L as NO3"}}),
        (
            "Nitratos;mg/L NO3;14,2|Nitratos como N",
            "two_units",
            14.2 * AS_N,
            {"units": {"nitrate": "mg/L as NO3"}},
        ),
        ("Arsénico (mg/L);µg/L;4,5", "two_units", 4.5, {"units": {"arsenic": "µg/L"}}),
        ("Conductividad;µS/cm;1,85", "unlikely", 1850, {"units": {"conductivity": "µS/cm"}}),
        ("Sulfatos;mg/L;1.240|pH;;7.2", "thousands", 1240, {"decimal": "."}),
    ],
)
def test_a_doubt_keeps_the_worse_reading_until_its_remedy_is_applied(
    read, rows, key, otherwise, remedy
):
    lab = read(f"{HEAD}|{rows}")
    assert lab.results[0].otherwise == pytest.approx(otherwise)
    assert f"lab.{key}" in said(lab)
    settled = read(f"{HEAD}|{rows}", **remedy)
    assert (settled.results[0].value, settled.results[0].doubt) == (lab.results[0].value, None)


def test_printing_does_not_launder_a_doubtful_basis(read, tmp_path):
    read(f"{HEAD}|Nitratos;mg/L;14,2|Nitritos;mg/L;0,01")
    frame, _ = printed(InputFile.at(tmp_path / "lab.csv"), None)
    assert frame["unit"].tolist() == ["mg/L", "mg/L as NO2"]


def test_results_that_are_the_norms_limits_are_doubted_until_named(read):
    content = "Parámetro;Unidad;Valor|Arsénico;mg/L;0,01|Flúor;mg/L;1,5|Sulfatos;mg/L;250"
    assert all(result.otherwise > 1e6 for result in read(content).results)
    assert said(read(content, columns={"value": "Valor"})) == []


def test_a_sheet_of_the_norm_is_left_out(tmp_path):
    book = openpyxl.Workbook()
    for sheet, figures in (
        (book.active, (0.045, 0.4, 31)),
        (book.create_sheet("Norma"), (0.01, 1.5, 250)),
    ):
        sheet.append(["Parámetro", "Unidad", "Valor"])
        for name, figure in zip(("Arsénico", "Flúor", "Sulfatos"), figures, strict=True):
            sheet.append([name, "mg/L", figure])
    book.save(tmp_path / "lab.xlsx")
    lab = read_lab(InputFile.at(tmp_path / "lab.xlsx"))
    assert (values(lab, "arsenic"), said(lab)) == ([0.045], ["lab.limits_sheet"])


def test_an_unknown_column_and_the_labs_own_verdict_keep_a_result_from_passing(read):
    assert read(f"{HEAD};Contramuestra|Arsénico;mg/L;0,004;0,045").results[0].otherwise == 0.045
    lab = read(f"{HEAD};Límite;Dictamen|Arsénico;mg/L;0,004;0,01;No cumple")
    assert said(lab) == ["lab.said_to_fail"]


@pytest.mark.parametrize(
    ("cell", "legend", "read_as"),
    [
        ("NC", "", [("?", None)]),
        ("NC", "C: cumple. NC: no cumple", [("?", None)]),
        ("NC", "NC: no cuantificable", [("<", 0.002)]),
        ("ND", "ND = No determinado", []),
        ("0", "0 = no analizado", []),
        ("N.D.", "ND: no detectado o no determinado", [("?", None)]),
        ("ND", "ND;No detectado", [("<", 0.002)]),
    ],
)
def test_a_mark_means_what_the_legend_says(read, cell, legend, read_as):
    lab = read(f"{HEAD};LC|pH;;7,1;|Arsénico;mg/L;{cell};0,002||{legend}")
    assert [(r.qualifier, r.value) for r in lab.results if r.parameter == "arsenic"] == read_as


@pytest.mark.parametrize(
    "cell", ["2.400", "2,4 x 10³", "2,4 x 103", "2400¹", "2 400,0", "２４００"]
)
def test_a_count_has_no_decimals_and_keeps_its_power(read, cell):
    assert values(read(f"{HEAD}|pH;;7.2|E. coli;NMP/100 mL;{cell}"), "e_coli") == [2400]


def test_common_wordings(read):
    rows = (
        "Nitrógeno amoniacal;mg/l NH4;0.9|DBO5;mg O2/l;8|DQO;mg/l O2;64|Nitratos;mg/l;no se midió"
        "|Conductividad específica (T ref. 25°C);uS/cm;709"
    )
    lab = read(f"{HEAD}|{rows}")
    assert [r.value for r in lab.results] == pytest.approx([0.9 * 17.031 / 18.039, 8, 64, 709])


def test_the_account_names_each_column(read):
    (account,) = read("Parámetro;Unidad;Valor obtenido;LMP|Arsénico;mg/L;0,045;0,01").findings
    assert account.message("en") == (
        'lab.csv, row 1: Read: parameter from "Parámetro" (A), value from "Valor obtenido" (C), '
        'unit from "Unidad" (B). Not read: "LMP" (D).'
    )


def test_a_mark_that_would_leave_too_little_separates_thousands(read):
    lab = read(f"{HEAD}|pH;;7.2|Conductividad;µS/cm;1.850|Sólidos disueltos totales;mg/L;1.240")
    assert ([r.value for r in lab.results[1:]], said(lab)) == (
        [1850, 1240],
        ["lab.as_thousands"] * 2,
    )


def test_the_account_names_each_unit_that_was_converted(read):
    lab = read(f"{HEAD};Nota|Arsénico;µg/L;4,5;|Nitratos;mg/L;2,2;como N|Hierro;mg/L;0,12;")
    assert lab.findings[-1].text.say("en") == (
        "Read: Arsenic from row 2 [µg/L], Nitrate from row 3 [mg/L (N)]."
    )


def test_a_site_that_is_sampled_only_late_in_a_long_table_is_read(read):
    early = "|".join(f"Hierro;mg/L;0,{n};-" for n in range(101, 401))
    assert values(read(f"Parámetro;Unidad;Río;Pozo|{early}|Arsénico;mg/L;-;0,045"), "arsenic") == [
        0.045
    ]


CLEAN = f"{HEAD};Nota|Arsénico;mg/L;0,006;|E. coli;UFC/100 mL;0;"


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (f"{CLEAN}|Fe de erratas: en arsénico donde dice 0,006 debe decir 0,060", "arsenic"),
        (f"{CLEAN}|Observaciones: se detectó plomo a 0,08 mg/L", "lead"),
        (f"{CLEAN}|Conclusión: hay presencia de Escherichia coli", "e_coli"),
        (f"{CLEAN}|Conclusión: agua no apta", "Conclusión: agua no apta"),
        (f"{CLEAN}Crecimiento confluente", "e_coli"),
        (f"{HEAD}|E. coli;UFC/100 mL;Ausencia*|* No fue posible el conteo", "e_coli"),
        (f"{HEAD};Nota|Arsénico;mg/L;0,004;Repetición: 0,06 mg/L", "arsenic"),
        (f"{HEAD}|As;mg/L;0,004|CONTROL DE CALIDAD|{HEAD}|As;mg/L;0,06", "arsenic"),
        (f"{HEAD};Nota|Flúor;mg/L;0,7;Mayor al rango del equipo", "fluoride"),
        (f"{HEAD};Evaluación|Arsénico;mg/L;0,004;No cumple", "arsenic"),
        (f"{HEAD};Laboratorio de referencia|Arsénico;mg/L;0,004;0,06", "arsenic"),
        (f"{HEAD}|pH;;7|Vibrio;;Se aisló", "Vibrio"),
        ("Fuente;pH;As (mg/L);Notas|Pozo;7;0,004;Presencia de E. coli", "e_coli"),
        (f"{HEAD}|Arsénico;mg/L;0,008 (0,031)", "arsenic"),
        (f"{HEAD};Calificador|Arsénico;mg/L;0,008;Q", "arsenic"),
        ("Parámetro;Resultado (mg/L);Resultado (µg/L)|Arsénico;0,004;60", "arsenic"),
    ],
)
def test_what_the_report_says_against_its_table_keeps_a_result_from_passing(read, content, name):
    held = [r for r in read(content).results if r.fault or (r.otherwise or 0) > 0.05]
    assert [result.parameter for result in held] == [name]


@pytest.mark.parametrize(
    "note",
    [
        "Límite de arsénico: 0,01 mg/L",
        "El arsénico (0,006 mg/L) cumple",
        "No se detectó Escherichia coli",
        "Conclusión: agua apta para consumo",
    ],
)
def test_words_that_agree_with_the_table_cast_no_doubt(read, note):
    assert [r.doubt or r.fault for r in read(f"{CLEAN}|{note}").results] == [None, None]


@pytest.mark.parametrize(
    "content",
    [
        "Fuente;pH;As (mg/L);Muestreó|Pozo;7;0,06;Patronato",
        f"{HEAD};Método|Arsénico;mg/L;0,06;Estándar Methods 3114",
        *(
            f"Parámetro;Unidad;Pozo;{site}|Arsénico;mg/L;0,004;0,06"
            for site in ("Cerro Blanco", "Profundidad 60 m", "Norte", "El Límite")
        ),
        f"{HEAD}|pH;;7|CONTROL DE CALIDAD|{HEAD}|Arsénico;mg/L;0,06",
        "Fuente;pH;T;CE (µS/cm);As (mg/L)|Pozo;7,1;23;210;0,004|Límite norte;7,2;24;230;0,06",
        "Fuente;pH;As (mg/L)|Pozo;7,1;0,004|Máximo;7,7;0,06",
        "Parámetro;Resultado|METALES (en microgramos por litro)|Arsénico;60",
        "Elemento;Concentración (mg/L);|;Disuelto;Total|Arsénico;0,007;0,06",
    ],
)
def test_no_sample_is_lost_for_a_word_beside_it(read, content):
    assert max(values(read(content), "arsenic")) == 0.06


@pytest.mark.parametrize(
    ("content", "read_as"),
    [
        (f"{HEAD};LD (mg/L)|Arsénico;µg/L;ND;0,05", ("<", 0.05)),
        (f"{HEAD};Calificador|Arsénico;mg/L;0,008;GT", (">", 0.008)),
        (f"{HEAD};Nota|E. coli;P/A;;Positivo", ("present", None)),
        ("Parámetro;Unidad;LAT;2024-01-09|Arsénico;µg/L;34.705115;20", ("", 0.02)),
        (f"{HEAD}|E. coli;UFC/mL;0", ("<", 100)),
        (f"{HEAD}|E. coli;UFC/mL;Ausencia", ("<", 100)),
        (f"{HEAD}|E. coli;UFC;2|Los recuentos corresponden a 1 mL", ("", 200)),
        ("Análisis;Volumen (mL);Colonias;UFC/100 mL|E. coli;10;18;180", ("", 180)),
    ],
)
def test_a_bound_and_a_volume_are_what_the_report_makes_them(read, content, read_as):
    assert [(result.qualifier, result.value) for result in read(content).results] == [read_as]


def test_a_sign_in_a_cells_format_and_its_comment_count(tmp_path):
    book = openpyxl.Workbook()
    for row in (HEAD.split(";"), ["E. coli", "NMP/100 mL", 1600], ["Arsénico", "mg/L", 0.004]):
        book.active.append(row)
    book.active["C2"].number_format = '">"0'
    book.active["C3"].comment = openpyxl.comments.Comment("La repetición dio 0,06 mg/L", "lab")
    book.save(tmp_path / "lab.xlsx")
    coli, arsenic = read_lab(InputFile.at(tmp_path / "lab.xlsx")).results
    assert (coli.qualifier, coli.value, arsenic.doubt.key) == (">", 1600, "lab.caveat")
