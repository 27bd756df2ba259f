"""`acueducto solve`."""

import gc
import sys
from pathlib import Path
from typing import Annotated

import typer

from acueducto.cli.console import print_findings, refusals
from acueducto.core.findings import InputRefused, problem
from acueducto.words import say, text, user_language

MOST_PRINTED = 15


def command(
    file: Annotated[Path, typer.Argument(help="An EPANET input file, in any units.")],
    out: Annotated[Path, typer.Option(help="The folder for the results.")],
    steady: Annotated[
        bool, typer.Option("--steady", help="Solve the first instant only, not the whole period.")
    ] = False,
) -> None:
    """Solve an EPANET file into design.gpkg, in SI units."""
    # Nearly all that this process makes lives to its end, so looking for garbage only costs time.
    gc.disable()
    from acueducto.campaign.inputs import InputFile
    from acueducto.core.disk import json_bytes
    from acueducto.ingest.inp.reader import read_inp
    from acueducto.outputs.files import produce
    from acueducto.outputs.geopackage import write_geopackage
    from acueducto.outputs.publish import publish
    from acueducto.outputs.review import finding_record, merged, review
    from acueducto.outputs.solved import solve_file
    from acueducto.outputs.symbology import MapKey

    language = user_language()
    with refusals(language):
        inp, warnings = read_inp(InputFile.at(file))
        solved = solve_file(inp, steady=steady)
        reviewed = review((*warnings, *solved.findings), ())
        key = MapKey(language=language)
        files = {
            **produce("design.gpkg", write_geopackage, solved.layers, key).contents,
            "summary.json": json_bytes(merged([reviewed.summary(), solved.summary])),
            "findings.json": json_bytes([finding_record(f, language) for f in reviewed.every]),
        }
        try:
            published = publish(out, files, "solve")
        except OSError as error:
            words = text("inp.unwritable", path=str(out), why=str(error.strerror))
            raise InputRefused([problem("solve.out", words)]) from error

    notable = [finding for finding in reviewed.every if finding.status != "pass"]
    print_findings(notable[:MOST_PRINTED], language)
    if len(notable) > MOST_PRINTED:
        print(say("inp.more", language, count=len(notable) - MOST_PRINTED), file=sys.stderr)
    folder, network = str(published.folder), solved.summary["network"]
    if published.held:
        print(say("run.held", language, name=published.held, folder=folder), file=sys.stderr)
    for name in published.set_aside:
        print(say("inp.set_aside", language, name=name), file=sys.stderr)
    gc.freeze()
    counts = {"nodes": network["nodes"], "links": network["pipes"]}
    hour = solved.summary["solve"]["shown_h"]
    print(say("inp.written", language, **counts, hour=hour, folder=folder))
