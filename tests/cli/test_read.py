import pytest
import typer
from typer.testing import CliRunner

from acueducto.cli.read import command
from acueducto.outputs.templates.blanks import blank
from support import DATA, acueducto

FILES = DATA / "field-files"


def read(*arguments):
    app = typer.Typer()
    app.command()(command)
    return CliRunner().invoke(app, list(map(str, arguments)), env={"ACUEDUCTO_LANGUAGE": "en"})


@pytest.mark.parametrize(
    ("kind", "name", "rows", "columns"),
    [
        ("survey", "topografia-oeste-norte.txt", 30, "id,x,y,z"),
        ("survey", "topografia-pnezd.txt", 30, "id,x,y,z"),
        ("census", "censo-por-bloques.xlsx", 151, "lot,use,status,people"),
        ("pumptest", "bombeo-dos-paneles.csv", 60, "time_min,drawdown_m,rate_lps"),
        ("lab", "laboratorio-informe.xlsx", 24, "source,parameter,qualifier,value,unit"),
    ],
)
def test_each_reader_accepts_what_it_prints(tmp_path, kind, name, rows, columns):
    first = read(kind, FILES / name, "--crs", "EPSG:32616")
    header, *lines = first.stdout.splitlines()
    assert (first.exit_code, len(lines)) == (0, rows)
    assert set(columns.split(",")) <= set(header.split(","))
    (tmp_path / "again.csv").write_text(first.stdout, "utf-8")
    assert read(kind, tmp_path / "again.csv", "--crs", "EPSG:32616").stdout == first.stdout


def test_flags_settle_what_the_file_does_not(tmp_path):
    (tmp_path / "t.csv").write_text("Punto;Este;Norte;Nivel raro\n=1+1;1.250;2.500;100\n", "utf-8")
    assert read("survey", tmp_path / "t.csv", "--crs", "local").exit_code == 2
    flags = ("--crs", "local", "--decimal", ",", "--column", "z=Nivel raro", "--unit", "z=ft")
    assert "'=1+1,1250,2500,30.48" in read("survey", tmp_path / "t.csv", *flags).stdout


def test_a_bad_cell_gives_the_other_rows_a_message_and_status_2(tmp_path):
    (tmp_path / "c.csv").write_text("Lote,Personas\n1,4\n2,cinco\n", "utf-8")
    run = acueducto("read", "census", tmp_path / "c.csv")
    assert (run.returncode, run.stdout) == (2, "lot,use,status,people\n1,dwelling,occupied,4\n")
    assert run.stderr.startswith("error: c.csv, row 3: column B (people):")


@pytest.mark.parametrize("kind", ["survey", "census", "pumptest", "lab"])
def test_a_blank_template_reads_back_as_a_header_and_a_note(tmp_path, kind):
    (tmp_path / "blank.xlsx").write_bytes(blank(kind.replace("pumptest", "pump_test"), "es"))
    done = read(kind, tmp_path / "blank.xlsx")
    assert (done.exit_code, len(done.stdout.splitlines())) == (0, 1)
    assert done.stderr.startswith("note: blank.xlsx")
