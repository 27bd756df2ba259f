import csv

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import InputRefused
from acueducto.ingest.lab.reader import printed, read_lab
from acueducto.ingest.table.writing import write_csv
from support import DATA, GEODATA, PUBLIC, needs_public, remarks


def read(tmp_path, content, **options):
    path = tmp_path / "lab.csv"
    path.write_text(content, "utf-8")
    return read_lab(InputFile.at(path, **options))


def rows(lab):
    return sorted((r.source, r.date, r.parameter, r.qualifier, r.value) for r in lab.results)


def test_the_four_sheet_report_reads_as_the_tidy_file():
    tidy, _ = printed(InputFile.at(GEODATA / "nuevos-horizontes" / "laboratorio.csv"), None)
    report, findings = printed(
        InputFile.at(DATA / "field-files" / "laboratorio-informe.xlsx"), None
    )
    assert len(tidy) == 24
    assert report.equals(tidy)
    assert remarks(findings) == []


def test_a_parameter_with_no_result_is_counted_and_hides_none_below_it():
    lab = read_lab(InputFile.at(GEODATA / "paraiso-norte" / "laboratorio.csv"))
    assert (len(lab.results), lab.skipped_rows) == (18, 1)
    assert (lab.results[-1].parameter, lab.results[-1].value) == ("faecal_coliforms", 1)


@pytest.mark.parametrize(
    ("name", "unit", "cell", "qualifier", "value"),
    [
        ("Arsénico", "mg/L", "<\xa00,005", "<", 0.005),
        ("Arsénico", "mg/L", "menor a 0.005", "<", 0.005),
        ("Arsénico", "mg/L", "ND (<0.002)", "<", 0.002),
        ("Arsénico", "mg/L", "< L.D. (0.002)", "<", 0.002),
        ("Arsénico", "mg/L", "N.D.", "ND", None),
        ("Arsénico", "mg/L", "<LC", "ND", None),
        ("Arsénico", "mg/L", "11 µg/L", "", 0.011),
        ("Arsénico", "mg/L", "0.011 ± 0.002", "", 0.011),
        ("Arsénico", "", "(11 ± 2) µg/L", "", 0.011),
        ("Arsénico", "mg/L", "0.011*", "", 0.011),
        ("Arsénico", "mg/L", "1.1E-02", "", 0.011),
        ("Arsénico", "mg/L", "1,1 x 10-2", "", 0.011),
        ("Arsénico", "mg/L", "0.01 - 0.02", "?", None),
        ("Arsénico", "mg/L", "-0.01", "?", None),
        ("Arsénico", "mg/L", "Aceptable", "?", None),
        ("Arsénico", "mg/L", "#¡VALOR!", "?", None),
        ("E. coli", "NMP/100 mL", ">1600", ">", 1600),
        ("E. coli", "NMP/100 mL", "1 x 10^2", "", 100),
        ("E. coli", "NMP/100 mL", "2,4 × 10³", "", 2400),
        ("E. coli", "NMP/100 mL", "1,600", "", 1600),
        ("E. coli", "", "1,600,000 NMP", "", 1_600_000),
        ("E. coli", "", "Ausencia/100 mL", "absent", None),
        ("E. coli", "", "Ausente (100 mL)", "absent", None),
        ("E. coli", "", "No detectable en 100 ml", "absent", None),
        ("E. coli", "", "Presencia", "present", None),
        ("Olor", "", "No rechazable", "acceptable", None),
        ("Sabor", "", "No aceptable", "objectionable", None),
        ("pH", "", "7,260", "", 7.26),
        ("pH", "", "72", "?", None),
        ("Temperatura", "°F", "77", "", 25),
    ],
)
def test_results_as_labs_write_them(tmp_path, name, unit, cell, qualifier, value):
    (result,) = read(tmp_path, f"Parámetro;Unidad;Resultado\n{name};{unit};{cell}\n").results
    assert (result.qualifier, result.value) == (qualifier, value)
    assert result.fault == ("value" if qualifier == "?" else None)


TWO_SAMPLES = [
    ("Pozo", "2024-03-13", "arsenic", "", 0.012),
    ("Pozo", "2024-03-13", "ph", "", 7.1),
    ("Río", "2024-03-14", "arsenic", "<", 0.005),
    ("Río", "2024-03-14", "ph", "", 8.2),
]
LAYOUTS = {
    "long, with limits": """Fuente;Fecha;Parámetro;Unidad;Resultado;Límite máximo
Pozo;13/03/2024;pH;;7,1;8,5
;;Arsénico;µg/L;12;10
Río;14/03/2024;pH;;8,2;8,5
;;Arsénico;µg/L;<5;10""",
    "long, by parameter": """Parameter;Site;Date;Result;Units
pH;Pozo;2024-03-13;7.1;
;Río;2024-03-14;8.2;
Arsenic;Pozo;2024-03-13;12;ppb
;Río;2024-03-14;<5;ppb""",
    "wide": """N°;Sitio;Fecha;Latitud;pH;As (µg/L)
1;Pozo;13/03/2024;12,1;7,1;12
2;Río;14/03/2024;12,2;8,2;<5
;Límite OMS;;;8,5;10""",
    "wide, with a row of units": """Sitio;Fecha;pH;Arsénico
;;;µg/L
Pozo;13/03/2024;7,1;12
Río;14/03/2024;8,2;<5""",
    "wide, with its sites under no known header": """Comunidad;Fecha;pH;As (µg/L)
Pozo;13/03/2024;7,1;12
Río;14/03/2024;8,2;<5""",
    "transposed": """Parámetro;Unidad;LD;Pozo;Río;Norma CAPRE
Fecha de muestreo;;;13/03/2024;14/03/2024;
pH;;;7,1;8,2;8,5
Arsénico;µg/L;5;12;ND;10""",
    "a wide table on its side": """Fuente;Pozo;Río
Fecha;13/03/2024;14/03/2024
pH;7,1;8,2
Arsénico (µg/L);12;<5""",
    "two header rows": """Parámetro;Unidad;Resultados;;Valor guía
;;Pozo;Río;
Fecha;;13/03/2024;14/03/2024;
pH;;7,1;8,2;8,5
Arsénico;µg/L;12;<5;10""",
    "dates as columns": """Lugar;Determinación;Unidad;13/03/2024;14/03/2024
Pozo;pH;;7,1;
Pozo;Arsénico;µg/L;12;
Río;pH;;;8,2
Río;Arsénico;µg/L;;<5""",
    "two reports, one under the other": """Cliente:;Comité de agua;
Punto de muestreo: Pozo;;
Fecha de informe:;20/03/2024;
Fecha de muestreo:;13/03/2024;
Parámetro;Unidad;Resultado
FÍSICOS;;
pH;;7,1
Arsénico;µg/L;12
Analista:;;A. B.
Punto de muestreo:;Río;
Fecha de muestreo:;14/03/2024;
Parámetro;Unidad;Resultado
pH;;8,2
Arsénico;µg/L;<5""",
    "panels": """Parámetro;Resultado;Fuente;Fecha;;Parámetro;Resultado;Fuente;Fecha
pH;7,1;Pozo;13/03/2024;;pH;8,2;Río;14/03/2024
Arsénico;12 µg/L;Pozo;13/03/2024;;Arsénico;<5 µg/L;Río;14/03/2024""",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_results(tmp_path, layout):
    assert rows(read(tmp_path, LAYOUTS[layout])) == TWO_SAMPLES


def test_a_column_may_give_the_basis(tmp_path):
    lab = read(tmp_path, "Parámetro;Expresado como;Unidad;Resultado\nNitratos;N;mg/L;14\n")
    assert lab.results[0].value == pytest.approx(62, rel=1e-3)


def test_merged_cells_of_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for line in LAYOUTS["two header rows"].splitlines():
        book.active.append([cell or None for cell in line.split(";")])
    for span in ("A1:A2", "B1:B2", "C1:D1", "E1:E2"):
        book.active.merge_cells(span)
    book.save(tmp_path / "lab.xlsx")
    assert rows(read_lab(InputFile.at(tmp_path / "lab.xlsx"))) == TWO_SAMPLES


def test_what_is_not_understood_is_kept_and_reported(tmp_path):
    lab = read(
        tmp_path, "Parámetro;Unidad;Resultado\nArsenco;mg/L;0.5\nPlomo;gr/gal;2\nHierro;;1\n"
    )
    assert [(r.parameter, r.fault) for r in lab.results] == [
        ("Arsenco", "parameter"),
        ("lead", "unit"),
        ("iron", "unit"),
    ]
    assert [(f.status, f.row) for f in remarks(lab.findings)] == [
        ("unknown", row) for row in (2, 3, 4)
    ]
    assert 'arsenic = "Arsenco"' in remarks(lab.findings)[0].message("en")


def test_settings_settle_headers_names_and_units(tmp_path):
    columns = {"parameter": "Qué", "value": "Cuánto", "arsenic": "Arsenco"}
    lab = read(tmp_path, "Qué;Cuánto\nArsenco;12\n", columns=columns, units={"arsenic": "µg/L"})
    assert rows(lab) == [("", "", "arsenic", "", 0.012)]


def test_a_number_that_reads_two_ways_blocks_until_the_mark_is_stated(tmp_path):
    content = "Parámetro;Unidad;Resultado\nHierro;mg/L;1,234\n"
    assert [(f.blocking, f.row) for f in remarks(read(tmp_path, content).findings)] == [(True, 2)]
    assert read(tmp_path, content, decimal=",").results[0].value == 1.234


def test_a_result_outside_the_table_blocks(tmp_path):
    lab = read(tmp_path, "Parámetro;Unidad;Resultado;;\npH;;7;;\n;;;Arsénico;0.5\n")
    assert [f.check for f in remarks(lab.findings) if f.blocking] == ["lab.table"]


def test_a_file_of_another_kind_is_refused():
    with pytest.raises(InputRefused, match="no table of results"):
        read_lab(InputFile.at(GEODATA / "nuevos-horizontes" / "topografia.csv"))


def test_what_is_printed_reads_back(tmp_path):
    extra = "\n".join(
        [
            "Nitratos (N);mg/L;1.234;",
            "Olor;;No rechazable;",
            "E. coli;;Ausencia;",
            "Giardia;quistes/L;2;",
            "Plomo;mg/L;ND;",
            "Cobre;mg/L;INT;",
            "Zinc;gr/gal;3;",
            "Torio;mg/L;<0.1;",
        ]
    )
    (tmp_path / "a.csv").write_text("Parámetro;Unidad;Resultado;\n" + extra, "utf-8")
    first, _ = printed(InputFile.at(tmp_path / "a.csv"), None)
    with (tmp_path / "b.csv").open("w", encoding="utf-8", newline="") as stream:
        write_csv(first, stream)
    second, _ = printed(InputFile.at(tmp_path / "b.csv"), None)
    assert len(first) == 8
    assert second.equals(first)


@given(
    values=st.lists(st.integers(1, 99_999), min_size=6, max_size=6),
    separator=st.sampled_from(",;\t"),
    mark=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    layout=st.sampled_from(["long", "wide", "transposed"]),
)
def test_any_dialect_and_layout(tmp_path_factory, values, separator, mark, encoding, layout):
    names = {"Arsénico": "arsenic", "Flúor": "fluoride", "Níquel": "nickel"}
    keys = [(site, name) for site in ("Norte 1", "Sur 2") for name in names]
    cells = {key: f"{v / 100:.2f}".replace(".", mark) for key, v in zip(keys, values, strict=True)}
    table = [["Fuente", *(f"{name} (µg/L)" for name in names)]]
    table += [[site, *(cells[site, name] for name in names)] for site in ("Norte 1", "Sur 2")]
    if layout == "transposed":
        table = list(zip(*table, strict=True))
    elif layout == "long":
        table = [["Fuente", "Parámetro", "Resultado", "Unidad"]]
        table += [[*key, cell, "µg/L"] for key, cell in cells.items()]
    path = tmp_path_factory.mktemp("lab") / "lab.csv"
    with path.open("w", encoding=encoding, newline="") as stream:
        csv.writer(stream, delimiter=separator).writerows(table)
    found = {(r.source, r.parameter): r.value for r in read_lab(InputFile.at(path)).results}
    wanted = {(site, names[name]): v / 1e5 for (site, name), v in zip(keys, values, strict=True)}
    assert found == pytest.approx(wanted)


@needs_public
@pytest.mark.slow
def test_conagua_has_every_column_read_or_listed():
    path = PUBLIC / "lab" / "mx_conagua_subterranea_2020.csv"
    with path.open(encoding="cp1252", newline="") as stream:
        sites = list(csv.DictReader(stream))
    measured = [header for header in sites[0] if "/" in header]
    lab = read_lab(InputFile.at(path))
    assert len(lab.results) == sum(bool(site[header]) for site in sites for header in measured)
    assert not any(result.fault for result in lab.results)
    (listed,) = (
        f.text.values["columns"] for f in remarks(lab.findings) if f.check == "lab.unused_column"
    )
    assert set(sites[0]) == {*measured, *listed, "CLAVE", "SITIO", "PERIODO"}
    first = {r.parameter: r.value for r in lab.results if r.source == sites[0]["CLAVE"]}
    assert first["nitrate"] == pytest.approx(float(sites[0]["N_NO3_mg/L"]) * 62 / 14, rel=1e-3)
    assert first["conductivity"] == float(sites[0]["CONDUCT_mS/cm"])


@needs_public
@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "separator"),
    [("ar_caba_dates_as_columns.csv", ","), ("ar_sustancias_transposed.csv", ";")],
)
def test_public_transposed_files_lose_no_cell(name, separator):
    lines = filter(None, (PUBLIC / "lab" / name).read_text("utf-8").splitlines())
    cells = [cell for row in list(csv.reader(lines, delimiter=separator))[1:] for cell in row[7:]]
    lab = read_lab(InputFile.at(PUBLIC / "lab" / name))
    assert len(lab.results) == sum(cell not in ("", "-", "_") for cell in cells)
    assert not any(r.fault == "unit" for r in lab.results)
    assert not any(finding.blocking for finding in remarks(lab.findings))


def test_a_filtered_metal_is_told_from_its_total(tmp_path):
    names = ("Arsénico disuelto", "Arsénico total", "Sólidos disueltos totales")
    lab = read(tmp_path, "parameter,unit,value\n" + "".join(f"{n},mg/L,1\n" for n in names))
    assert [result.dissolved for result in lab.results] == [True, False, False]
