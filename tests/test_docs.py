"""The manual is true: its examples run, its links lead somewhere, its references are current."""

import re
import runpy
import shlex
import shutil

import pytest

from acueducto.history.home import Home
from acueducto.history.warehouse import reading
from support import GEODATA, ROOT, acueducto

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", GEODATA / "README.md", *sorted(DOCS.rglob("*.md"))]


def blocks(page):
    """Each fenced block, with its language and the line that introduces it."""
    return re.findall(r"([^\n]*)\n\n```(\w+)\n(.*?)```", (DOCS / page).read_text("utf-8"), re.S)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(GEODATA, tmp_path / "geodata")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.slow
@pytest.mark.parametrize("page", ["tutorial.md", "inicio-rapido.md"])
def test_a_reader_who_follows_the_page_sees_what_it_says(checkout, page):
    printed, seen = "", 0
    for lead, language, body in blocks(page):
        if named := re.search(r"(Write|Add to) `(\S+)`", lead):
            (checkout / named[2]).parent.mkdir(exist_ok=True)
            mode = "w" if named[1] == "Write" else "a"
            with (checkout / named[2]).open(mode, encoding="utf-8") as file:
                file.write(body)
        elif language == "sh":
            for line in body.splitlines():
                done = acueducto(*shlex.split(line)[1:])
                assert done.returncode == 0, done.stderr
                printed = done.stdout
        elif language == "text":
            assert body.strip() in printed
            seen += 1
    assert seen


@pytest.mark.slow
def test_the_python_example_holds(checkout):
    [(_, _, example)] = blocks("api.md")
    exec(example, {})
    assert (checkout / "design" / "report.pdf").exists()


def test_each_question_to_the_warehouse_has_an_answer(delivered):
    with reading(Home(delivered("nuevos-horizontes").parent)) as (database, _):
        answers = [database.sql(query).fetchall() for _, _, query in blocks("warehouse.md")]
    assert len(answers) == 4
    assert all(answers)
    assert ("Nuevos Horizontes", "pozo", 0.011, 0.01, "mg/L", "nton-09001-99") in answers[0]


def test_the_generated_references_are_current():
    pages = runpy.run_path(str(DOCS / "generate.py"))["regenerated"]()
    assert [p.name for p, page in pages.items() if p.read_text("utf-8") != page] == [], "make docs"


def test_every_link_leads_to_a_file():
    broken = [
        (page.name, target)
        for page in PAGES
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
        if not (page.parent / target).exists()
    ]
    assert broken == []
