"""Names and phone numbers planted in a census, and sought in all that a whole run leaves."""

import gzip
import io
import random
import re
import sqlite3
import zipfile
from contextlib import closing

import duckdb
import pyarrow.parquet as pq
import pytest

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.census.reader import read_census
from support import acueducto, copy_of

NUMBERS = ("40.123.456", "87-65-43-21", "8765 43 21")
SECRETS = ("eufrasia", "quispecahuana", "88123456", "8812-3456", *NUMBERS)


def plant(path):
    header, *rows = path.read_text("utf-8").splitlines()
    rows = [f"{row},Eufrasia Quispecahuana,88123456,llamar al 8812-3456" for row in rows]
    # And where they do not belong: as an id, a use and a status.
    rows.append("Eufrasia Quispecahuana,1,vivienda,habitada,1,1,2,,,")
    rows.append("88123456,1,vivienda,Eufrasia no estaba,1,1,2,,,")
    rows += [f"{number},{number},vivienda,habitada,1,1,2,,," for number in NUMBERS]
    rows.append("Z-99,8812-3456,Quispecahuana,habitada,0,0,0,,,")
    lines = ["Encuestó: Eufrasia Quispecahuana", f"{header},Jefe de familia,Teléfono,Notas", *rows]
    path.write_text("\n".join([*lines, "Firma: Eufrasia, 88123456"]), encoding="utf-8")


def unpacked(data):
    """The bytes, and those of all that they hold."""
    yield data
    if data.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for name in archive.namelist():
                yield from unpacked(archive.read(name))
    elif data.startswith(b"\x1f\x8b"):
        yield from unpacked(gzip.decompress(data))
    elif data.startswith(b"PAR1"):
        yield repr(pq.read_table(io.BytesIO(data)).to_pydict()).encode()


def tables(path):
    """The rows of a database, whose pages may split or compress a text."""
    head = path.read_bytes()[:16]
    if head.startswith(b"SQLite"):
        connect, listing = sqlite3.connect, "select name from sqlite_master where type = 'table'"
    elif head[8:12] == b"DUCK":
        connect, listing = duckdb.connect, "select table_name from duckdb_tables()"
    else:
        return
    with closing(connect(str(path))) as database:
        for (name,) in database.execute(listing).fetchall():
            yield repr(database.execute(f'select * from "{name}"').fetchall()).encode()


def leaks(data):
    lowered = data.lower()
    return [s for s in SECRETS for code in ("utf-8", "utf-16-le") if s.encode(code) in lowered]


@pytest.mark.slow
def test_no_name_or_phone_number_is_left_anywhere_by_a_run(tmp_path):
    folder, home = copy_of("nuevos-horizontes", tmp_path), tmp_path / "home"
    plant(folder / "censo.csv")
    done = acueducto("run", folder, "--out", home / "out", ACUEDUCTO_HOME=home)
    assert done.returncode == 0, done.stderr
    assert not leaks((done.stdout + done.stderr).encode())

    files = [path for path in sorted(home.rglob("*")) if path.is_file()]
    held = {path: [*unpacked(path.read_bytes()), *tables(path)] for path in files}
    # The search does see the census: its ids are there.
    assert any(b"Z-99" in data for parts in held.values() for data in parts)
    assert [path for path, parts in held.items() if any(map(leaks, parts))] == []


def ids_of(tmp_path, ids, more=""):
    rows = "".join(f'"{written}";4\n' for written in ids)
    (tmp_path / "c.csv").write_text(f"Código;Personas\n{rows}{more}", "utf-8")
    census = read_census(InputFile.at(tmp_path / "c.csv"), None)
    return census.lots["lot"].tolist(), census.findings


def test_numbers_in_each_countrys_format_are_withheld_even_when_they_run_in_sequence(tmp_path):
    formats = (
        *("40.123.45#", "40,123,45#", "87-65-43-2#", "(505) 8812/345#", "+51 9 87 65 43 2#"),
        *("001-120580-001#A", "12.345.67#-K", "8-123-45#", "123.456.789-0#", "0801-1990-0123#"),
        *("V-12.345.67#", "1 234 56#", "8888-000#", "01-0234-056#", "DNI 4012345#", "CI_4_012_34#"),
    )
    written = [shape.replace("#", last) for shape in formats for last in "12"]
    written += ["8-12-345", "AB 12 34 56 C", "GODE561231HDFRRN09", "٨٨١٢٣٤٥٦"]
    lots, _ = ids_of(tmp_path, written)
    assert lots == [f"row-{row}" for row in range(2, len(written) + 2)]


def test_no_punctuation_hides_a_number(tmp_path):
    chance = random.Random(14)
    marks = ("", "", "", " ", ".", ",", "-", "/", "_", "–", "·", "'", ") ", " - ", "\xa0")
    written = [
        "".join(digit + chance.choice(marks) for digit in str(chance.randrange(10**6, 10**12)))
        for _ in range(300)
    ]
    lots, findings = ids_of(tmp_path, written)
    assert len(lots) == 300
    assert all(re.fullmatch(r"row-\d+", lot) for lot in lots)
    assert {finding.subject for finding in findings} == {""}


@pytest.mark.parametrize("shape", ["C-0#", "10020#", "2024-00#", "01-02-00#", "MZ112-LT034#"])
def test_lots_numbered_in_a_series_keep_their_codes(tmp_path, shape):
    codes = [shape.replace("#", last) for last in "123"]
    assert ids_of(tmp_path, [*codes, "456.789"])[0] == [*codes, "row-5"]


def test_a_phone_number_in_a_totals_row_is_not_quoted(tmp_path):
    _, findings = ids_of(tmp_path, ["1", "2"], "Total;88123456")
    assert "census.subtotal" in [finding.check for finding in findings]
    assert "3456" not in repr(findings)


def test_a_long_code_is_kept_if_the_campaign_itself_names_the_lot(tmp_path):
    (tmp_path / "c.csv").write_text("Código;Personas\n12-345-678;4\n40.123.456;5", "utf-8")
    lots = read_census(InputFile.at(tmp_path / "c.csv"), None, (), ("12-345-678",)).lots
    assert lots["lot"].tolist() == ["12-345-678", "row-3"]
