"""Lines that EPANET takes without a word, and that do not do what their author meant."""

from collections import Counter
from collections.abc import Iterator

from acueducto.core.findings import some
from acueducto.ingest.inp.lines import NUMBER, InpFile
from acueducto.words import Text, text

# Wide enough for any real pipe, and narrow enough to tell one formula's figures from another's.
_LIKELY_ROUGHNESS = {"H-W": (20.0, 200.0), "D-W": (0.0, 50.0), "C-M": (0.005, 0.1)}


def slips(inp: InpFile) -> Iterator[tuple[int, Text]]:
    formula = inp.option("HEADL")[:3] or "H-W"
    least, most = _LIKELY_ROUGHNESS.get(formula, (0.0, float("inf")))
    if odd := [x for x in inp.lines("PIPES") if not least <= float(x.fields[5]) <= most]:
        pipes, value = some(line.fields[0] for line in odd), odd[0].fields[5]
        yield odd[0].row, text("inp.slip.roughness", formula=formula, value=value, pipes=pipes)
    for row, fields, _ in inp.lines("TANKS"):
        if len(fields) > 5 and not float(fields[5]):
            yield row, text("inp.slip.no_diameter", id=fields[0])
    sources = {line.fields[0] for line in inp.lines("RESERVOIRS", "TANKS")}
    for row, fields, _ in inp.lines("DEMANDS", "EMITTERS"):
        if fields[0] in sources and float(fields[1]):
            yield row, text("inp.slip.demand_at_source", id=fields[0])
    # EPANET's own program names pattern 1 in every file, whether or not there is one.
    patterns = {"1", *(line.fields[0] for line in inp.lines("PATTERNS"))}
    for row, fields, _ in inp.options("PATT")[-1:]:
        if fields[1] not in patterns:
            yield row, text("inp.slip.no_pattern", id=fields[1])
    factors = [x for x in inp.options("DEMAND") if x.fields[1].upper().startswith("MULT")]
    if len({float(x.fields[-1]) for x in factors if NUMBER.fullmatch(x.fields[-1])}) > 1:
        yield factors[-1].row, text("inp.slip.multipliers", value=factors[-1].fields[-1])


def lone_points(inp: InpFile) -> Iterator[tuple[int, Text]]:
    """Tanks and valves whose curve is one point: EPANET would take the second from stray memory."""
    points = Counter(line.fields[0] for line in inp.lines("CURVES"))
    users = [(x.row, x.fields[7]) for x in inp.lines("TANKS") if len(x.fields) > 7]
    users += [(x.row, x.fields[5]) for x in inp.lines("VALVES") if x.fields[4].upper() == "GPV"]
    for row, curve in users:
        if points[curve] == 1:
            yield row, text("inp.lone_point", id=curve)
