"""acueducto pumptest"""

import json
import math
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from acueducto.cli.console import print_findings, refusals
from acueducto.words import Language, has, number, say, user_language


class Model(StrEnum):
    THEIS = "theis"
    COOPER_JACOB = "cooper-jacob"
    HANTUSH = "hantush"
    RECOVERY = "recovery"
    STEP = "step"


def command(
    files: Annotated[
        list[Path],
        typer.Argument(exists=True, dir_okay=False, help="The test, or one file for each well."),
    ],
    model: Annotated[Model, typer.Option(help="The model to fit.")] = Model.THEIS,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print JSON, with the fitted curves and derivatives.")
    ] = False,
    rate: Annotated[
        list[str] | None,
        typer.Option(help='For a file without one: L/s, or as "788 m3/d". Repeat for each step.'),
    ] = None,
    distance: Annotated[
        list[str] | None,
        typer.Option(help="From the pumped well, in m; once for each file. 0 is the pumped well."),
    ] = None,
    duration: Annotated[
        list[str] | None,
        typer.Option(
            help='How long each rate was held: minutes, or as "3 h". Once, or once a rate.'
        ),
    ] = None,
    time_unit: Annotated[
        str | None, typer.Option(help="s, min, h or d, for a file that does not say.")
    ] = None,
    static_depth: Annotated[
        str | None, typer.Option(help="Depth to water at rest, in m, for a log of depths.")
    ] = None,
) -> None:
    """Fit one pump test: transmissivity, storativity, leakage or well loss."""
    from acueducto.campaign.inputs import InputFile
    from acueducto.ingest.pumptest.reader import Setup, read_pump_test
    from acueducto.source.wells.standalone import fit_alone, joined, scheduled

    language = user_language()
    rates = [_quantity("--rate", written, "l/s") for written in rate or ()]
    distances = [_quantity("--distance", written, "m") for written in distance or ()]
    static_m = _quantity("--static-depth", static_depth, "m") if static_depth else None
    if distances and len(distances) != len(files):
        raise typer.BadParameter(say("pump_test.flag.distances", language))
    steps_s = [60 * _quantity("--duration", written, "min") for written in duration or ()]
    if len(steps_s) not in (1, len(rates)) and (steps_s or len(rates) > 1):
        raise typer.BadParameter(say("pump_test.flag.duration", language))
    if time_unit:
        _quantity("--time-unit", f"1 {time_unit}", "s")
    with refusals():
        test = joined(
            [
                read_pump_test(
                    InputFile.at(path, units={"time": time_unit} if time_unit else {}),
                    Setup(max(rates, default=None), distances[i] if distances else None, static_m),
                )
                for i, path in enumerate(files)
            ]
        )
        if steps_s:
            test = scheduled(test, rates, steps_s, model.value)
        fitted = fit_alone(test, model.value)
    print_findings((found for found in fitted.findings if found.status != "pass"), language)
    if as_json:
        print(json.dumps(fitted.record(language), ensure_ascii=False, allow_nan=False))
    else:
        print(say(f"pump_test.model.{model.value}", language))
        _print_figures(fitted.fit.summary(), language)


def _quantity(flag: str, written: str, unit: str) -> float:
    from acueducto.ingest.table.model import CellError
    from acueducto.ingest.table.numbers import parse_number, split_quantity
    from acueducto.ingest.table.units import factor

    figure, written_unit = split_quantity(written)
    try:
        # "1,306" could be either; a point is always the decimal mark here.
        value = parse_number(figure, None if "," in figure else ".")
        value *= factor(written_unit or unit, unit) or math.nan
    except CellError:
        value = math.nan
    if not value >= 0:
        words = say("pump_test.flag.quantity", user_language(), found=written, unit=unit)
        raise typer.BadParameter(words, param_hint=flag)
    return value


def _print_figures(figures: dict[str, Any], language: Language) -> None:
    for key, value in figures.items():
        if value is None or not has(f"pump_test.figure.{key}"):
            continue
        line = " – ".join(map(number, value if isinstance(value, list) else [value]))
        if interval := figures.get(f"{key}_ci95"):
            line += f" ({say('pump_test.interval', language, low=interval[0], high=interval[1])})"
        print(f"  {say(f'pump_test.figure.{key}', language)}: {line}")
