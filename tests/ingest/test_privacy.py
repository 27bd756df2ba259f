"""Names and phone numbers planted in a census, and sought in all that a whole run leaves."""

import gzip
import io
import sqlite3
import zipfile
from contextlib import closing

import duckdb
import pyarrow.parquet as pq
import pytest

from support import acueducto, copy_of

SECRETS = ("eufrasia", "quispecahuana", "88123456", "8812-3456")


def plant(path):
    header, *rows = path.read_text("utf-8").splitlines()
    rows = [f"{row},Eufrasia Quispecahuana,88123456,llamar al 8812-3456" for row in rows]
    # And where they do not belong: as an id, a use and a status.
    rows.append("Eufrasia Quispecahuana,1,vivienda,habitada,1,1,2,,,")
    rows.append("88123456,1,vivienda,Eufrasia no estaba,1,1,2,,,")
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
