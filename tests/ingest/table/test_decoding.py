import pytest

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import InputRefused
from acueducto.ingest.table.sheets import read_sheets

WORDS = ["Descripción", "Área", "cañería", "µg/l", "São"]


def sheet(tmp_path, data, **settings):
    (tmp_path / "t").write_bytes(data)
    return read_sheets(InputFile.at(tmp_path / "t", **settings), "t")[0]


@pytest.mark.parametrize("encoding", ["cp1252", "cp850", "mac_roman", "utf-16-le", "utf-32"])
def test_the_encoding_is_told_from_the_text(tmp_path, encoding):
    read = sheet(tmp_path, ";".join(WORDS).encode(encoding))
    assert (read.rows, read.findings) == ([WORDS], ())


def test_text_encoded_twice_or_pasted_from_two_encodings_is_repaired(tmp_path):
    twice = "Descripción;año".encode().decode("cp1252").encode()
    assert sheet(tmp_path, twice).rows == [["Descripción", "año"]]
    pasted = "año;1\n".encode() + "niño;2".encode("cp1252")
    assert sheet(tmp_path, pasted).rows == [["año", "1"], ["niño", "2"]]


def test_a_doubtful_code_page_names_the_setting_that_settles_it(tmp_path):
    data = "a;b\nвода;1".encode("cp1251")
    (finding,) = sheet(tmp_path, data).findings
    assert (finding.row, "--encoding" in finding.message("en")) == (2, True)
    assert sheet(tmp_path, data, encoding="cp1251").rows[1] == ["вода", "1"]


@pytest.mark.parametrize(
    ("data", "settings", "cause"),
    [
        (b"", {}, "empty"),
        (b"\n;;\n", {}, "empty"),
        (b"%PDF-1.7 a,b", {}, "PDF.*--extract"),
        (b"\xff\xd8\xff\xe0", {}, "picture .JPEG"),
        (b"AC1032\0\0", {}, "AutoCAD DWG.*export"),
        (b"\xd0\xcf\x11\xe0" + "WordDocument".encode("utf-16-le"), {}, "Word 97.*docx"),
        (b"a,b\n\x01\x04", {}, "not text"),
        (b"<html><table>", {}, "HTML"),
        (b"PK\x03\x04 cut short", {}, "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", {}, "damaged"),
        (b"a\xf1o", {"encoding": "utf-8"}, "not valid utf-8"),
        (b"a", {"encoding": "hex"}, "no encoding"),
    ],
)
def test_what_is_no_table_is_refused_for_its_true_cause(tmp_path, data, settings, cause):
    with pytest.raises(InputRefused, match=cause):
        sheet(tmp_path, data, **settings)


def test_one_stray_byte_leaves_the_rest_of_its_line_as_utf8(tmp_path):
    assert sheet(tmp_path, "Catálogo;".encode() + b"ni\xf1o").rows == [["Catálogo", "niño"]]
