import pytest

from villages import EAST, NORTH, designed, refused, write

TANK = '[[tanks]]\nid = "tanque"\nelevation_m = 120\n'
NODES = "Nodo,Cota\nN1,100\nN2,98\n"
HEADER = "Tramo,Desde,Hasta,Longitud,Catálogo,Diámetro nominal\n"
PIPES = HEADER + "T1,tanque,N1,50,pvc-sdr26,2\nT2,N1,N2,60,pvc-sdr26,2\n"
SURVEY = f"Punto,Este,Norte,Cota\n1,{EAST},{NORTH},100\n2,{EAST + 30},{NORTH + 40},100\n"
SURVEY += f"3,{EAST},{NORTH + 80},100\n"


def places(findings):
    return {(finding.check, finding.file, finding.row) for finding in findings}


def test_every_fault_is_found_at_once_and_once(tmp_path):
    nodes = "Nodo,Cota\nN1,100\nN2,alto\nN1,99\nN4,97\nN5,96\nN6,\n"
    pipes = HEADER + (
        "T1,tanque,N1,50,pvc-sdr26,2\nT2,N1,N2,largo,pvc-sdr26,2\nT2,N2,N6,40,pvc-sdr26,2\n"
        "T4,N4,N5,40,pvc-sdr62,2\nT5,N1,n 2,40,pvc-sdr26,7\nT6,N1,N1,,pvc-sdr26,2\n"
    )
    findings = refused(write(tmp_path, TANK, nodes=nodes, pipes=pipes))
    assert places(findings) == {
        ("nodes.cell", "nodes.csv", 3),
        ("nodes.duplicate", "nodes.csv", 4),
        ("nodes.cut_off", "nodes.csv", 5),
        ("nodes.elevation", "nodes.csv", 7),
        ("pipes.cell", "pipes.csv", 3),
        ("pipes.duplicate", "pipes.csv", 4),
        ("pipes.size", "pipes.csv", 5),
        ("pipes.size", "pipes.csv", 6),
        ("pipes.unknown_node", "pipes.csv", 6),
        ("pipes.ends", "pipes.csv", 7),
    }
    said = "\n".join(finding.message("en") for finding in findings)
    assert "Did you mean N2?" in said
    assert "N4, N5 are cut off" in said


@pytest.mark.parametrize(
    ("settings", "files", "words"),
    [
        ("", {}, "the campaign has none"),
        ('[[tanks]]\nid = "tanque"', {}, "has no level"),
        (TANK, {"pipes": PIPES.replace("60", "")}, "no coordinates to measure"),
        (TANK, {"nodes": "Nodo,Punto\nN1,1\nN2,9\n", "survey": SURVEY}, "nodes.csv, row 3"),
        (TANK, {"streets": "Calle,Puntos\nA,1 9\n", "survey": SURVEY}, "streets.csv, row 2"),
        (TANK + '[network]\ncatalog = "pvc"', {}, "network.catalog"),
        (TANK + '[network]\nallocation = "weights"', {}, "no node has a weight"),
        (TANK + '[network]\nallocation = "area"', {}, "no node has an area"),
        (TANK + '[network]\nallocation = "households"', {}, "needs coordinates"),
        (TANK, {"pipes": "Desde,Hasta,L,Existente\ntanque,N1,9,sí\nN1,N2,9,\n"}, "exists already"),
        (TANK, {"pipes": "Desde,Hasta,L,DI\ntanque,N1,9,50\nN1,N2,9,50\n"}, "friction is unknown"),
        (TANK, {"fixtures": "Edificio,Nodo,Inodoros\nE1,N7,2\n"}, "fixtures.csv, row 2"),
    ],
)
def test_what_cannot_be_designed_is_refused_with_its_remedy(tmp_path, settings, files, words):
    folder = write(tmp_path, settings, **{"nodes": NODES, "pipes": PIPES, **files})
    assert any(words in finding.message("en") for finding in refused(folder))


def test_a_length_far_from_the_survey_warns_and_is_used(tmp_path):
    pipes = "Desde,Hasta,Longitud\ntanque,2,60\n2,3,500\n"
    folder = write(tmp_path, '[[tanks]]\nid = "tanque"\npoint = 1', survey=SURVEY, pipes=pipes)
    results = designed(folder)
    assert places(results["network_checks"].findings) == {("pipes.length", "pipes.csv", 3)}
    assert [pipe.length_m for pipe in results["layout"].network.pipes] == [60, 500]
