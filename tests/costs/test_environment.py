import pytest

from acueducto.campaign.inputs import InputFile
from acueducto.costs.environment import screen
from acueducto.ingest.environment import read_environment

HEADER = (
    "Escenario;Efecto;Intensidad;Extensión;Recuperación;Duración;Población afectada;"
    "Medida de mitigación;Etapa;Costo;Responsable;Componente;Amenaza;Respuesta"
)
BASELINE = "Sin proyecto;Diarreas;1;1;1;2;1"


def scores(folder, *rows):
    padded = (row + ";" * (HEADER.count(";") - row.count(";")) for row in rows)
    (folder / "e.csv").write_text("\n".join((HEADER, *padded)), encoding="cp1252")
    return read_environment(InputFile.at(folder / "e.csv"))


@pytest.mark.parametrize(
    ("given", "rank"),
    [("1;1;1;2;2", 1), ("1;1;2;2;2", 2), ("2;2;2;3;3", 2), ("2;2;3;3;3", 3), ("3;3;;3;3", None)],
)
def test_the_rounded_mean_ranks_an_effect_and_no_score_is_made_up(tmp_path, given, rank):
    (effect,) = scores(tmp_path, f"Con proyecto;Polvo;{given}").effects
    assert (effect.rank, effect.needs_measure) == (rank, rank in (1, 2))


def test_a_grave_effect_needs_a_measure_with_its_stage_cost_and_owner(tmp_path):
    rows = ("Con proyecto;Polvo;2;2;2;2;2;Regar;Obra", "con;Ruido;3;3;3;3;", BASELINE)
    screening = screen(scores(tmp_path, *rows))
    assert [(f.check, f.status, f.row) for f in screening.findings] == [
        ("environment.mitigation", "warn", 2),
        ("environment.scores", "unknown", 3),
    ]
    assert "Cost, Owner" in screening.findings[0].message("en")
    assert [effect.effect for effect in screening.effects] == ["Diarreas", "Polvo", "Ruido"]


def test_a_whole_screening_passes_and_keeps_its_contingencies(tmp_path):
    effect = "Con proyecto;Polvo;2;2;2;2;2;Regar;Obra;0;Contratista"
    screening = screen(scores(tmp_path, BASELINE, effect, ";;;;;;;;;;CAPS;Tanque;Sismo;Cerrar"))
    assert [finding.status for finding in screening.findings] == ["pass"]
    assert [tuple(vars(plan).values()) for plan in screening.contingencies] == [
        ("Tanque", "Sismo", "Cerrar", "CAPS")
    ]


def test_one_scenario_alone_is_told(tmp_path):
    (finding,) = screen(scores(tmp_path, BASELINE)).findings
    assert finding.check == "environment.scenarios"


def test_every_faulty_row_is_named(tmp_path):
    rows = ("con;A;4;1;1;1;1", "con;B;1,5;1;1;1;1", "quizá;C;1;1;1;1;1", "con;;1;1;1;1;1", BASELINE)
    assert [f.row for f in scores(tmp_path, *rows).findings if f.blocking] == [2, 3, 4, 5]


def test_with_no_file_there_is_no_screening():
    assert screen(read_environment(None)).summary() == {}
