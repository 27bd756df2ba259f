"""`acueducto size`."""

import math
import re
import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from acueducto.cli.console import print_findings, refusals
from acueducto.core.findings import Finding, InputRefused, problem
from acueducto.words import say, text, user_language

if TYPE_CHECKING:
    from acueducto.ingest.inp.lines import InpFile


def _finite(value: float | None) -> float | None:
    if value is not None and not math.isfinite(value):
        raise typer.BadParameter("must be a finite number")
    return value


def command(
    file: Annotated[Path, typer.Argument(help="An EPANET input file, in any units.")],
    costs: Annotated[Path, typer.Option(help="A table of diameter_mm (inner) and cost_per_m.")],
    min_pressure: Annotated[
        float, typer.Option(metavar="M", min=0, callback=_finite, help="In metres of head.")
    ],
    out: Annotated[Path, typer.Option(help="The file to write: the same, with new diameters.")],
    max_velocity: Annotated[
        float | None, typer.Option(metavar="V", min=0.01, callback=_finite, help="In m/s.")
    ] = None,
    max_pressure: Annotated[
        str | None,
        typer.Option(metavar="M|CSV", help="In metres, or a table of node and max_pressure_m."),
    ] = None,
    seed: Annotated[int, typer.Option(min=0, help="The same seed gives the same design.")] = 0,
    effort: Annotated[
        float, typer.Option(min=0.01, callback=_finite, help="Multiplies the work of the search.")
    ] = 1.0,
) -> None:
    """Choose the cheapest pipe diameters that keep an EPANET network within its limits."""
    begun = time.perf_counter()
    from acueducto.campaign.inputs import InputFile
    from acueducto.core.disk import write_whole
    from acueducto.design.sizing.file import Requirements, size_file
    from acueducto.ingest.inp.reader import read_inp
    from acueducto.ingest.inp.rewriting import with_diameters
    from acueducto.ingest.inp.tables import read_prices

    language = user_language()
    with refusals(language):
        inp, about_file = read_inp(InputFile.at(file))
        original = file.read_bytes()
        prices, about_prices = read_prices(InputFile.at(costs))
        most, about_pressures = _max_pressures(max_pressure, inp)
        inputs = (file, costs, Path(max_pressure or file))
        if out.is_dir() or any(out.resolve() == path.resolve() for path in inputs):
            raise InputRefused([problem("sizing.out", text("sizing.overwrite", path=str(out)))])
        print_findings((*about_file, *about_prices, *about_pressures), language)
        wanted = Requirements(prices, min_pressure, most, max_velocity or math.inf)
        sized = size_file(inp, wanted, seed, effort)
        try:
            write_whole(out, with_diameters(original, sized.diameters, inp.decimal_comma))
        except OSError as error:
            words = text("inp.unwritable", path=str(out), why=str(error.strerror))
            raise InputRefused([problem("sizing.out", words)]) from error

    print_findings(sized.findings, language)
    proof = text("sizing.proven" if sized.proven_optimal else "sizing.best_found")
    seconds = time.perf_counter() - begun
    figures = {"cost": sized.cost, "seconds": seconds, "solves": sized.solves}
    print(say("sizing.written", language, **figures, proof=proof, path=str(out)))


def _max_pressures(
    stated: str | None, inp: "InpFile"
) -> tuple[dict[str, float], tuple[Finding, ...]]:
    from acueducto.campaign.inputs import InputFile
    from acueducto.hydraulics.epanet.files import own_ids
    from acueducto.ingest.inp.lines import NODE_SECTIONS
    from acueducto.ingest.inp.tables import read_max_pressures

    if not stated:
        return {}, ()
    nodes = dict.fromkeys(own_ids(inp.lines(*NODE_SECTIONS)))
    if re.fullmatch(r"[0-9]+([.,][0-9]+)?", stated):
        return dict.fromkeys(nodes, float(stated.replace(",", "."))), ()
    return read_max_pressures(InputFile.at(Path(stated)), nodes)
