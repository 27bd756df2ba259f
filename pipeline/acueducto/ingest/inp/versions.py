"""Where EPANET 2.2, which most files come from, and 2.3, which solves them, read a file apart.

What 2.3 no longer reads is put in its terms. What each reads in its own way is left to 2.3, and
gets a warning.
"""

from collections.abc import Iterator
from dataclasses import replace

from acueducto.ingest.inp.lines import NODE_SECTIONS, NUMBER, SMOOTHEST_MM, InpFile, Line
from acueducto.words import Text, text

_METRIC = ("LPS", "LPM", "MLD", "CM", "SI")


def modernised(inp: InpFile) -> InpFile:
    """The same network, in lines that 2.3 takes. Each keeps the row that it came from."""
    pumps, curves = [], inp.lines("CURVES")
    for line in inp.lines("PUMPS"):
        pump, points = _with_keywords(line)
        pumps.append(pump)
        curves += points
    # 2.3 refuses a disordered curve even if it is only of efficiency.
    named = {f for x in (*pumps, *inp.lines("TANKS", "VALVES")) for f in x.fields[3:]}
    multipliers = _multipliers(inp)
    options = [x._replace(fields=["DEMAND", "MULTIPLIER", x.fields[1]]) for x in multipliers]
    sections = {
        "PUMPS": pumps,
        "CURVES": [line for line in curves if line.fields[0] in named],
        "DEMANDS": [line for line in inp.lines("DEMANDS") if line not in multipliers],
        "OPTIONS": sorted([*inp.lines("OPTIONS"), *options]),  # the later row prevails
        # 2.3 would obey a disabled control that watches a junction.
        "CONTROLS": [x for x in inp.lines("CONTROLS") if x.fields[-1].upper() != "DISABLED"],
    }
    if inp.option("HEADL").startswith("D-W"):
        sections["PIPES"] = [_with_some_roughness(line) for line in inp.lines("PIPES")]
    return replace(inp, sections=inp.sections | sections)


def _with_keywords(pump: Line) -> tuple[Line, list[Line]]:
    """A pump of EPANET 1 has bare figures: a power, one point of its curve, or three."""
    ends, figures = pump.fields[:3], pump.fields[3:]
    if not all(map(NUMBER.fullmatch, figures)):
        return pump, []
    match figures:
        case [power]:
            return pump._replace(fields=[*ends, "POWER", power]), []
        case [head, flow]:
            points = [(flow, head)]
        case [shutoff, head, flow, last_head, last_flow, *_]:
            points = [("0", shutoff), (flow, head), (last_flow, last_head)]
        case _:
            return pump, []
    curve = f"curve of row {pump.row}"
    lines = [Line(pump.row, [curve, *point], "") for point in points]
    return pump._replace(fields=[*ends, "HEAD", curve]), lines


def _with_some_roughness(pipe: Line) -> Line:
    if float(pipe.fields[5]):
        return pipe
    return pipe._replace(fields=[*pipe.fields[:5], str(SMOOTHEST_MM), *pipe.fields[6:]])


def _multiplying(inp: InpFile) -> list[Line]:
    """The lines of [DEMANDS] that 2.2 takes for MULTIPLY, of which it checks four letters."""
    return [line for line in inp.lines("DEMANDS") if line.fields[0].upper().startswith("MULT")]


def _multipliers(inp: InpFile) -> list[Line]:
    lines = _multiplying(inp)
    nodes = {line.fields[0] for line in inp.lines(*NODE_SECTIONS)} if lines else set()
    return [line for line in lines if line.fields[0] not in nodes]


def differences(inp: InpFile) -> Iterator[tuple[int, Text]]:
    """The rows of a modernised file from which 2.2 would get other heads or flows."""
    yield from _pressure_units(inp)
    for line in _multiplying(inp):
        yield line.row, text("inp.version.multiply", id=line.fields[0])
    for row, fields, _ in inp.lines("PUMPS"):
        if {"POWE", "HEAD"} <= {keyword.upper()[:4] for keyword in fields[3:-1:2]}:
            yield row, text("inp.version.power_and_curve", id=fields[0])
    yield from _stuck_pumps(inp)
    for row, fields, _ in inp.lines("PIPES"):
        if len(fields) > 8 and (fields[6].strip("0.") or fields[7].upper() != "OPEN"):
            yield row, text("inp.version.long_pipe", id=fields[0])


def _stuck_pumps(inp: InpFile) -> Iterator[tuple[int, Text]]:
    """2.2 keeps the speed of a pump that starts closed, so a junction's control sees no change."""
    closed = {x.fields[0] for x in inp.lines("STATUS") if x.fields[-1].upper() == "CLOSED"}
    closed &= {line.fields[0] for line in inp.lines("PUMPS")}
    for row, fields, _ in _pressure_controls(inp):
        if fields[1] in closed and fields[2].upper() == "OPEN":
            yield row, text("inp.version.stuck_pump", id=fields[1])


def _pressure_controls(inp: InpFile) -> list[Line]:
    junctions = {line.fields[0] for line in inp.lines("JUNCTIONS")}
    return [x for x in inp.lines("CONTROLS") if len(x.fields) > 7 and x.fields[5] in junctions]


def _pressure_units(inp: InpFile) -> Iterator[tuple[int, Text]]:
    """2.2 has psi with US flows, and metres or kPa with metric ones, whatever the file asks."""
    metric, emitters = inp.option("UNIT").startswith(_METRIC), bool(inp.lines("EMITTERS"))
    settings = _states_pressures(inp)
    stated = [x for x in inp.options("PRESSURE") if not x.fields[1].upper().startswith("EXP")]
    unit = stated[-1].fields[1].upper() if stated else "METERS" if metric else "PSI"
    if settings and unit in (("PSI",) if metric else ("METERS", "KPA")):
        key = "inp.version.psi" if metric else "inp.version.not_psi"
        yield stated[-1].row, text(key, unit=unit)
    if emitters and metric and unit == "KPA":
        yield stated[-1].row, text("inp.version.emitters")
    if metric and (emitters or (settings and unit == "METERS")):
        for row, fields, _ in inp.options("SPEC")[-1:]:
            if NUMBER.fullmatch(fields[-1]) and abs(float(fields[-1]) - 1) > 0.001:
                yield row, text("inp.version.gravity", value=fields[-1])


def _states_pressures(inp: InpFile) -> bool:
    """Whether any figure of the file is in its unit of pressure."""
    return (
        any(line.fields[4].upper() in ("PRV", "PSV", "PBV") for line in inp.lines("VALVES"))
        or any(line.fields[-1].upper() == "PDA" for line in inp.options("DEMAND"))
        or bool(_pressure_controls(inp))
        or any("PRESSURE" in map(str.upper, line.fields) for line in inp.lines("RULES"))
    )
