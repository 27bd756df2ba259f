import datetime

import openpyxl
import pytest
from typer.testing import CliRunner

from acueducto.campaign.confirming import Confirmation, confirmed
from acueducto.cli.main import application
from acueducto.outputs.rule_sheet import write_rule_sheet
from acueducto_rules import load_pack, parse_pack
from acueducto_rules.writing import pack_text
from support import edit, lab_campaign, run_stages

DAY = datetime.date(2026, 3, 31)


def sheet_of(folder, **filled):
    """The rows of the campaign's sheet, after filling in those of the parameters named."""
    results, path = run_stages(folder, "water_quality"), folder / "rules.xlsx"
    findings = results["water_quality"].findings
    write_rule_sheet(path, results["water_norms"], findings, (), "Pozo", "es")
    book = openpyxl.load_workbook(path)
    rows = [row for row in book.active.iter_rows() if " ; " in str(row[-1].value)]
    for row in rows:
        name = row[-1].value.split(" ; ")[1].removeprefix("water.")
        for cell, value in zip(row[7:10], filled.get(name, ()), strict=False):
            cell.value = value
    book.save(path)
    return [row[-1].value for row in rows]


def take_back(folder):
    arguments = ["rules", "--confirm", str(folder / "rules.xlsx"), "--into", str(folder)]
    return CliRunner().invoke(application(), arguments, env={"ACUEDUCTO_LANGUAGE": "en"})


def finding(folder, check):
    findings = run_stages(folder, "water_quality")["water_quality"].findings
    return next(found for found in findings if found.check == check)


@pytest.fixture
def folder(tmp_path):
    edit(lab_campaign(tmp_path) / "lab.csv", "0.011\n", "0.011\nwell,cadmium,mg/L,0.04\n")
    return tmp_path


def test_the_sheet_lists_only_the_rules_that_decided_the_gravest_first(folder):
    assert sheet_of(folder) == [f"nton-09001-99 ; water.{n} ; max" for n in ("arsenic", "cadmium")]


def test_a_correction_comes_back_with_its_clause_and_date_and_a_second_keeps_it(folder):
    sheet_of(folder, cadmium=("0,003", 'Tabla "5"', DAY))
    assert "nton-09001-99-confirmed.toml" in take_back(folder).output
    edit(folder / "campaign.toml", "99", "99-confirmed.toml")
    sheet_of(folder, arsenic=("ninguno", "5.3", "15/04/2026"))
    assert take_back(folder).exit_code == 0
    edit(folder / "campaign.toml", "confirmed", "confirmed-2")
    cadmium = finding(folder, "water.cadmium")
    assert (cadmium.status, cadmium.limit, cadmium.evidence) == ("fail", 0.003, "primary")
    assert cadmium.clause == 'Tabla "5"'
    assert cadmium.message("en").endswith("official text on 2026-03-31.)")
    assert "No norm of the campaign limits it" in finding(folder, "water.arsenic").message("en")


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ((), "no row is filled"),
        ((0.003, "Tabla 5"), "all three"),
        (("1,500", "Tabla 5", DAY), "thousands"),
        (("-1", "Tabla 5", DAY), "not a figure"),
    ],
)
def test_a_faulty_sheet_is_refused_and_writes_nothing(folder, cells, words):
    sheet_of(folder, cadmium=cells)
    done = take_back(folder)
    assert (done.exit_code, words in done.output) == (2, True)
    assert not list(folder.glob("*confirmed*"))


def test_confirming_one_figure_changes_no_other_rule():
    for pack in map(load_pack, ("nton-09001-99", "rne-os", "inen-cpe5-9.2")):
        read = [
            Confirmation(pack.id, rule.key, figure, getattr(rule, figure), "1", "2026-03-31")
            for rule in pack.rules
            for figure in ("max", "value")
            if getattr(rule, figure) is not None and not rule.when
        ]
        mine = parse_pack(pack_text(confirmed(pack, True, read, "The text")), "mine.toml")
        for rule in pack.rules:
            facts = {
                fact: held[0] if isinstance(held, tuple) else held.up_to or held.over + 1
                for fact, held in rule.when.items()
            }
            for ask, field in (("limit", "bounds"), ("default", "value")):
                old, new = (getattr(p, ask)(rule.id, **facts) for p in (pack, mine))
                assert getattr(new, field, None) == getattr(old, field, None), rule.key
    fluoride = parse_pack(
        pack_text(
            confirmed(
                load_pack("nton-09001-99"),
                True,
                [Confirmation("", "water.fluoride", "max", 1.5, "1", "2026-03-31")],
                "The text",
            )
        ),
        "mine.toml",
    ).limit("water.fluoride")
    assert (fluoride.evidence_of(1.5), fluoride.evidence_of(0.7)) == ("primary", "unverified")
