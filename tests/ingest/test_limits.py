import zipfile

import pytest
import xlsxwriter

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import InputRefused
from acueducto.ingest import limits
from acueducto.ingest.table.sheets import read_sheets


@pytest.mark.parametrize(
    ("limit", "cause"),
    [("MAX_FILE_BYTES", "MB"), ("MAX_ROWS", "rows and the limit"), ("MAX_CELLS", "cells")],
)
def test_a_text_file_past_a_limit_is_refused(tmp_path, monkeypatch, limit, cause):
    monkeypatch.setattr(limits, limit, 10)
    (tmp_path / "t").write_text("1,2\n" * 20, "utf-8")
    with pytest.raises(InputRefused, match=cause):
        read_sheets(InputFile.at(tmp_path / "t"), "t")


def test_an_archive_is_refused_before_it_is_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 10_000)
    with zipfile.ZipFile(tmp_path / "t", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.xml", " " * 20_000)
    with pytest.raises(InputRefused, match="unpacks to"):
        read_sheets(InputFile.at(tmp_path / "t"), "t")


def test_a_stray_cell_in_the_far_corner_costs_no_more_than_another(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.merge_range("A1:B1", "title")
        sheet.write_row("A3", [1, 2])
        sheet.write_blank("F900000", None, book.add_format({"bold": True}))
        sheet.write_formula("B70000", "=1/0", None, "#DIV/0!")
        sheet.write("XFD1048576", 7)
    (sheet,) = read_sheets(InputFile.at(tmp_path / "t.xlsx"), "t")
    filled = {n: [c for c in row if c] for n, row in zip(sheet.numbers, sheet.rows, strict=True)}
    assert {n: cells for n, cells in filled.items() if cells} == {
        1: ["title"],
        3: ["1", "2"],
        70000: ["#DIV/0!"],
        1048576: ["7"],
    }
    assert sheet.merged == ((0, 0, 0, 1),)
    assert len(sheet.rows) * len(sheet.rows[0]) < 10_000


def test_an_ods_cell_repeated_past_the_limit_is_refused_before_it_fills_memory(tmp_path):
    with zipfile.ZipFile(tmp_path / "t.ods", "w") as archive:
        archive.writestr(
            "content.xml",
            '<table:table-row table:number-rows-repeated="1000000"><table:table-cell '
            'table:number-columns-repeated="1000" office:value-type="float"/></table:table-row>',
        )
    with pytest.raises(InputRefused, match="stray cells"):
        read_sheets(InputFile.at(tmp_path / "t.ods"), "t")


def test_xml_entities_are_not_expanded(tmp_path):
    file = InputFile.at(tmp_path / "t.xml")
    with pytest.raises(InputRefused, match="entities"):
        limits.parse_xml(b'<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>', file, "t")
    assert limits.parse_xml(b"<a>&amp;</a>", file, "t").text == "&"
