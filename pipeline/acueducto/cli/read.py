"""`acueducto read`: a field file as it was understood."""

import math
import os
import sys
from dataclasses import replace
from enum import StrEnum
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from acueducto.cli.console import Exit, print_findings, refusals
from acueducto.words import say, user_language

if TYPE_CHECKING:
    from acueducto.campaign.inputs import InputFile


class Kind(StrEnum):
    SURVEY = "survey"
    CENSUS = "census"
    PUMPTEST = "pumptest"
    LAB = "lab"


# Each has `printed(file, crs)`. Only the one asked for is imported, as some are slow to load.
_READERS = {
    Kind.SURVEY: "acueducto.ingest.survey.reader",
    Kind.CENSUS: "acueducto.ingest.census.reader",
    Kind.PUMPTEST: "acueducto.ingest.pumptest.reader",
    Kind.LAB: "acueducto.ingest.lab.reader",
}
_BLANK_COLUMNS = {
    Kind.SURVEY: ["id", "x", "y", "z", "description", "suspect"],
    Kind.CENSUS: ["lot", "use", "status", "people"],
    Kind.PUMPTEST: ["time_min", "drawdown_m", "rate_lps"],
    Kind.LAB: ["source", "parameter", "qualifier", "value", "unit", "date"],
}


def command(
    kind: Annotated[Kind, typer.Argument(help="What the file holds.")],
    file: Annotated[Path, typer.Argument(help="The field file.")],
    crs: Annotated[
        str | None, typer.Option(help="The coordinate system to print in, such as EPSG:32616.")
    ] = None,
    file_crs: Annotated[
        str | None, typer.Option(help="The file's own coordinate system, if it is another.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(help="The one sheet or layer to read.")] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=HEADER", help="A column's header, letter or number. Repeatable."
        ),
    ] = None,
    unit: Annotated[
        list[str] | None, typer.Option(metavar="NAME=UNIT", help="A column's unit. Repeatable.")
    ] = None,
    decimal: Annotated[Literal[".", ","] | None, typer.Option(help="The decimal mark.")] = None,
    dates: Annotated[
        Literal["day-first", "month-first"] | None, typer.Option(help="How to read 01/02/2024.")
    ] = None,
    encoding: Annotated[str | None, typer.Option(help="The text encoding, such as cp1252.")] = None,
    origin: Annotated[
        list[str] | None,
        typer.Option(
            metavar="POINT=X,Y,Z",
            help="A known point of a field book; Z may be left out. Repeatable.",
        ),
    ] = None,
    declination: Annotated[
        float | None,
        typer.Option(min=-180, max=180, help="Degrees to add to a field book's azimuths."),
    ] = None,
    extract: Annotated[
        Path | None, typer.Option(help="Write a PDF's text to this new xlsx file, to be confirmed.")
    ] = None,
) -> None:
    """Print a field file as it was understood, as CSV. Findings go to standard error."""
    import pandas as pd

    from acueducto.campaign.inputs import InputFile
    from acueducto.core.findings import InputRefused
    from acueducto.ingest.table.writing import write_csv

    if not file.is_file():
        raise typer.BadParameter(f"there is no file {file}", param_hint="FILE")
    source = InputFile.at(
        file,
        crs=file_crs,
        sheet=(sheet or "").strip() or None,
        columns=_pairs(column, "--column"),
        units=_pairs(unit, "--unit"),
        decimal=decimal,
        dates=dates,
        encoding=encoding,
        origin=[_known(point) for point in origin or ()],
        declination_deg=declination,
    )
    if extract:
        _extract(source, kind, extract)
        return
    with refusals():
        try:
            frame, findings = import_module(_READERS[kind]).printed(source, crs)
        except InputRefused as refusal:
            if any(finding.text.key != "table.no_rows" for finding in refusal.findings):
                raise
            # A blank template is understood, though a campaign has no use for it yet.
            frame = pd.DataFrame(columns=_BLANK_COLUMNS[kind])
            findings = [replace(found, status="pass", blocking=False) for found in refusal.findings]
    try:
        write_csv(frame, sys.stdout)
        sys.stdout.flush()
    except BrokenPipeError:  # piped to `head`; the findings still matter
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    print_findings(findings, user_language())
    if any(finding.blocking for finding in findings):
        raise typer.Exit(Exit.REFUSED)


def _extract(source: "InputFile", kind: Kind, path: Path) -> None:
    from acueducto.ingest.table.extract import extracted
    from acueducto.ingest.table.pdf import pdf_rows

    with refusals():
        book = extracted(pdf_rows(source, kind.replace("pumptest", "pump_test")), user_language())
    try:
        with path.open("xb") as stream:  # never over a sheet that somebody has corrected
            stream.write(book)
    except OSError as error:
        raise typer.BadParameter(f"{path}: {error.strerror}", param_hint="--extract") from None
    print(say("table.format.extracted", user_language(), path=str(path)), file=sys.stderr)


def _known(written: str) -> dict[str, object]:
    point, _, place = written.rpartition("=")
    try:
        figures = [float(part) for part in place.split(",")]
    except ValueError:
        figures = []
    if len(figures) not in (2, 3) or not math.isfinite(sum(figures)):
        raise typer.BadParameter("write it as E-0=603900.5,1347400,42.1", param_hint="--origin")
    return {"point": point.strip() or None, **dict(zip("xyz", figures, strict=False))}


def _pairs(written: list[str] | None, option: str) -> dict[str, str]:
    pairs = [[part.strip() for part in item.split("=", 1)] for item in written or ()]
    if not all(len(pair) == 2 and all(pair) for pair in pairs):
        raise typer.BadParameter("write it as NAME=VALUE, such as z=Cota", param_hint=option)
    return {pair[0]: pair[1] for pair in pairs}
