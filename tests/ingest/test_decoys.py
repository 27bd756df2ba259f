"""Whatever decoys, legends and unit rows a sheet has, it gives the truth or a report."""

from dataclasses import dataclass

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import InputRefused
from acueducto.ingest.census import reader as census
from acueducto.ingest.lab import reader as lab
from acueducto.ingest.pumptest import reader as pumptest
from acueducto.ingest.survey import reader as survey


@dataclass(frozen=True)
class Kind:
    reader: object
    fixed: dict  # the other columns
    headers: tuple  # that the wanted one may have
    truth: tuple
    printed_as: str
    decoys: tuple  # each a header, its cells, and any note that explains it
    units: tuple = (("", 1),)  # each with its size in the printed unit
    subject: str = ""  # what a note calls the wanted column


def beside(headers, cells):
    return tuple((header, cells, "") for header in headers.split("|"))


LIMITS = (0.01, 1.5, 0.3, 250)
FEET = (("m", 1), ("pies", 0.3048), ("cm", 0.01))
KINDS = {
    "lab": Kind(
        lab,
        {"Parámetro": ("Arsénico", "Fluoruros", "Hierro", "Sulfatos")},
        ("Resultado", "Valor obtenido", "Concentración", "Valor", "Pozo 1"),
        (0.045, 0.42, 0.87, 31.6),
        "value",
        (
            *beside("Límite|LMP|Valor máximo|NTON|Resultado esperado|VR|Value|Máximo|", LIMITS),
            ("Valor*", LIMITS, "* Valor máximo admisible"),
            ("Valor (2)", (0.012, 1.1, 0.4, 260), "(2) Norma nacional"),
            *beside("LD|Incertidumbre|Lectura|Blanco", (0.0012, 0.021, 0.013, 1.3)),
            ("Result", ("NC", "C", "NC", "C"), "C: cumple. NC: no cumple"),
        ),
        (("mg/L", 1), ("µg/L", 0.001)),
        "Resultados",
    ),
    "survey": Kind(
        survey,
        {
            "Punto": "ABCD",
            "Este": (603900, 603930, 603960, 603990),
            "Norte": (1347000, 1347040, 1347010, 1347050),
        },
        ("Cota", "Elevación", "Z", "Nivel", "Altura", "Cota corregida"),
        (143.25, 142.5, 140.75, 141.5),
        "z",
        (
            *beside("Altura prisma|Altura|HI|Desnivel|H", (1.5, 1.5, 2.0, 1.6)),
            *beside("Cota rasante|Elev|Cota|Altitud GPS", (142.05, 141.3, 139.55, 140.3)),
        ),
        FEET,
        "Cotas",
    ),
    "census": Kind(
        census,
        {"Lote": ("L1", "L2", "L3", "L4")},
        ("Personas", "Habitantes", "Total", "N° de personas", "¿Cuántas personas viven aquí?"),
        (4, 6, 3, 5),
        "people",
        (
            *beside(
                "Cuartos|Familias|Total|Beneficiarios|Personas 2044|Personas que trabajan",
                (2, 1, 2, 3),
            ),
            ("¿Quién acarrea?/Mujeres", (1, 0, 1, 1), ""),
        ),
    ),
    "pumptest": Kind(
        pumptest,
        {"Tiempo (min)": (1, 2, 5, 10), "Caudal (L/s)": (3, 3, 3, 3)},
        ("Abatimiento", "Descenso", "Abatimiento acumulado", "s"),
        (0.8, 1.5, 2.3, 3.0),
        "drawdown_m",
        beside(
            "Abatimiento parcial|Descenso|Depresión|Amperios|Abatimiento teórico",
            (0.8, 0.7, 0.8, 0.7),
        ),
        FEET,
        "Abatimientos",
    ),
}


@st.composite
def sheets(draw, kind):
    (unit, size), header = draw(st.sampled_from(kind.units)), draw(st.sampled_from(kind.headers))
    place = draw(st.sampled_from(("header", "row", "title", "footnote"))) if unit else ""
    decoys = draw(st.lists(st.sampled_from(kind.decoys), max_size=3, unique=True))
    above, below = [], [note for *_, note in decoys if note]
    if place in ("title", "footnote"):
        (above if place == "title" else below).append(f"{kind.subject} en {unit}")
    wanted = (f"{header} ({unit})" if place == "header" else header, kind.truth, unit)
    columns = [(name, cells, unit) for name, cells, _ in decoys] + [wanted]
    columns = [
        (name, [c if isinstance(c, str) else f"{c / size:.6g}" for c in cells], own)
        for name, cells, own in draw(st.permutations(columns))
    ]
    columns = [(name, cells, "") for name, cells in kind.fixed.items()] + columns
    head = [[name for name, *_ in columns]]
    head += [[f"({own})" if own else "" for *_, own in columns]] if place == "row" else []
    body = zip(*(cells for _, cells, _ in columns), strict=True)
    lines = [*above, *(";".join(map(str, row)) for row in (*head, *body)), "", *below]
    return "\n".join(lines)


@pytest.mark.parametrize("name", KINDS)
@settings(max_examples=40, derandomize=True, deadline=None)
@given(data=st.data())
def test_the_truth_or_a_report(tmp_path_factory, name, data):
    kind, path = KINDS[name], tmp_path_factory.getbasetemp() / f"decoys-{name}.csv"
    path.write_text(data.draw(sheets(kind)), "utf-8")
    try:
        frame, findings = kind.reader.printed(InputFile.at(path, decimal="."), "EPSG:32616")
    except InputRefused as refusal:
        assert all(finding.file for finding in refusal.findings)
        return
    if all(finding.status == "pass" for finding in findings):
        assert frame[kind.printed_as].tolist() == pytest.approx(kind.truth, rel=1e-4)
