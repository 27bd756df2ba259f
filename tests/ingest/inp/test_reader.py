import pytest

from acueducto.core.findings import InputRefused
from acueducto.ingest.inp.reader import read_inp
from acueducto.ingest.inp.rewriting import with_diameters
from networks import SMALL_INP, inp_file

NAMED = SMALL_INP.replace(" A ", ' "Peña Alta" ')
FORMS = {
    "plain": (NAMED, "utf-8"),
    "byte-order mark": (NAMED[NAMED.index("[JUNC") :], "utf-8-sig"),
    "windows": (NAMED.replace("\n", "\r\n"), "cp1252"),
    "old mac": (NAMED.replace("\n", "\r"), "utf-8"),
    "unicode": (NAMED.replace("\n", "\r\n"), "utf-16"),
    "big-endian": ("\ufeff" + NAMED, "utf-16-be"),
    "padded": (NAMED.replace("[END]\n", "") + "\0" * 5000, "utf-8"),
    "commas": (NAMED.replace(".", ","), "cp1252"),
    "tabs": (NAMED.replace("  ", "\t").replace("[PIPES]", " [pipes] ;tubos"), "utf-8"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_the_same(tmp_path, form):
    inp, _ = read_inp(inp_file(tmp_path, *FORMS[form]))
    assert inp.lines("JUNCTIONS")[0].fields == ["Peña Alta", "50.5", "0"]
    assert inp.lines("PIPES")[1].fields[:5] == ["2", "Peña Alta", "B", "500", "100"]
    assert inp.places()["B"] == (1000, 500.5)


@pytest.mark.parametrize("form", FORMS)
def test_rewriting_changes_the_diameters_and_no_other_byte(tmp_path, form):
    content, encoding = FORMS[form]
    file = inp_file(tmp_path, content, encoding)
    comma = read_inp(file)[0].decimal_comma
    sized = with_diameters(file.path.read_bytes(), [4.5, 150], comma)
    assert [
        x.fields[4]
        for x in read_inp(inp_file(tmp_path, sized.decode(encoding), encoding))[0].lines("PIPES")
    ] == ["4.5", "150"]
    assert (b"," in sized) == (form == "commas")
    assert with_diameters(sized, [100, 100], comma) == content.encode(encoding)


@pytest.mark.parametrize(
    ("old", "new", "row", "words"),
    [
        ("50.5", "−5", 4, "should be a number"),
        ("50.5", "nan", 4, "should be a number"),
        ("50.5", "1e999", 4, "should be a number"),
        ("A  1000  100", "A  1,000  100", 9, "decimals or thousands"),
        ("500   100    130  0  Open", "500", 10, "length, diameter, roughness"),
        ("[OPTIONS]", "[OPCIONES]", 11, "[OPTIONS]"),
        (SMALL_INP, "nodo,cota\n1,30\n", None, "not an EPANET input file"),
    ],
)
def test_what_epanet_would_misread_is_refused_at_its_row(tmp_path, old, new, row, words):
    with pytest.raises(InputRefused) as refused:
        read_inp(inp_file(tmp_path, SMALL_INP.replace(old, new)))
    (finding,) = refused.value.findings
    assert finding.row == row
    assert words in finding.message("en")


def test_an_id_that_looks_like_a_decimal_keeps_its_comma(tmp_path):
    control = "[CONTROLS]\nLINK 1 CLOSED IF NODE 1,5 BELOW 1,5\n"
    inp, _ = read_inp(
        inp_file(tmp_path, SMALL_INP.replace(" A ", " 1,5 ").replace("[END]", control))
    )
    assert inp.lines("PIPES")[0].fields[2] == "1,5"
    assert inp.lines("CONTROLS")[0].fields[-3:] == ["1,5", "BELOW", "1.5"]


def test_missing_units_are_pointed_out(tmp_path):
    _, findings = read_inp(inp_file(tmp_path, SMALL_INP.replace("UNITS LPS", "")))
    assert [finding.check for finding in findings] == ["inp.unit"]
