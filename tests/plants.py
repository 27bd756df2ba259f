"""The stream example with other water and other settings, run as far as its quantities."""

from acueducto.stages.stage import findings_of
from acueducto.words import LANGUAGES
from support import copy_of, run_stages

CLEAN = {
    "Coliformes totales": "0 NMP/100 ml",
    "Coliformes fecales": "0 NMP/100 ml",
    "Color": "1 Pt-Co",
    "Turbiedad": "0.5 UNT",
    "Temperatura": "20 °C",
    "pH": "7.4 Unidades",
    "Olor": "Aceptable ",
    "Sabor": "Aceptable ",
    "Conductividad": "200 µS/cm",
    "Nitratos": "2 mg/l",
    "Fluoruro": "0.1 mg/l",
    "Arsénico": "<0.002 mg/l",
}
SPRING = ('kind = "river"', 'kind = "spring"')


def village(into, *edits, more="", **waters):
    """`waters` gives, by source, how its one sample differs from clean water; None leaves out."""
    folder = copy_of("stream-village", into, *(("campaign.toml", *edit) for edit in edits))
    settings = folder / "campaign.toml"
    settings.write_text(f"{settings.read_text('utf-8')}\n{more}", "utf-8")
    if waters:
        rows = (
            f"{source},2025-09-23,{name},{said.replace(' ', ',', 1)}\n"
            for source, water in waters.items()
            for name, said in (CLEAN | water).items()
            if said
        )
        header = "Fuente,Fecha,Parámetro,Resultado,Unidad\n"
        (folder / "laboratorio.csv").write_text(header + "".join(rows), "utf-8")
    return folder


def designed(folder, *stages):
    results = run_stages(folder, *(stages or ("plants",)))
    for finding in (found for result in results.values() for found in findings_of(result)):
        assert all(finding.message(language) for language in LANGUAGES)
    return results


def told(results, check):
    return [f for result in results.values() for f in findings_of(result) if f.check == check]


def statuses(results, check):
    return [finding.status for finding in told(results, check)]


def units(results, source="quebrada"):
    return results["plants"].summary()["sources"][source]["treatment"]["units"]
