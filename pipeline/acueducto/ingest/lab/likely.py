"""What results are likely to be, and what the norms' limits usually are."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from acueducto.ingest.lab.parameters import Parameter
from acueducto.ingest.lab.units import conversion
from acueducto.ingest.lab.values import parse_cell
from acueducto.ingest.table.numbers import parse_decimal
from acueducto_rules import load_pack, shipped_ids

# What no water can pass, in the parameter's own unit; for the rest, only a negative is impossible.
POSSIBLE = {"ph": (0.0, 14.0), "temperature": (-2.0, 100.0), "air_temperature": (-60.0, 60.0)}
# Under these, a figure has most likely lost a factor of 1,000: rain has more salt, and routine
# methods do not measure so little.
LEAST_LIKELY = {"conductivity": 8.0, "total_dissolved_solids": 4.0, "total_solids": 4.0}
LEAST_LIKELY |= {"arsenic": 1e-4, "lead": 1e-4, "iron": 1e-3, "fluoride": 5e-3, "nitrate": 5e-3}
# Those that a brackish or muddy source has in thousands.
IN_THOUSANDS = frozenset(
    {"conductivity", "total_dissolved_solids", "total_solids", "suspended_solids", "total_hardness"}
    | {"chloride", "sulfate", "sodium", "alkalinity", "turbidity", "colour"}
)
GUIDELINE_PACK = "who"
_RANGE = re.compile(r"\d\s*(?:[-–]|a|to)\s*\d")
_ROUND = re.compile(r"[0.,]*[1-9](?:[.,]?[25])?[0.,]*")
_LEAST_MATCHES, _LEAST_SHARE = 3, 0.7


def like_limits(cells: Iterable[tuple[Parameter | None, str]], among_rivals: bool = False) -> bool:
    """Whether these are a norm's limits rather than a water's results. Of rivals, fewer tell."""
    figures = [(p, cell) for p, cell in cells if p and not p.counted and re.search("[1-9]", cell)]
    least = max(1 if among_rivals else _LEAST_MATCHES, _LEAST_SHARE * len(figures))
    bounds = [(p, _bound(cell)) for p, cell in figures]
    # Limits are round figures, which spares most reports the loading of the norms.
    if sum(bound is not None for _, bound in bounds) < least:
        return False
    matched = [p for p, bound in bounds if bound is not None and _is_a_limit(p, bound)]
    substances = {p.id for p in matched if "g/L" in p.unit}
    return len(matched) >= least and (among_rivals or len(substances) > 1)


def is_range(cell: str) -> bool:
    return bool(_RANGE.search(cell))


def _bound(cell: str) -> float | None:
    """A round figure; NaN for a range, which only a limit is."""
    if is_range(cell):
        return math.nan
    read = parse_cell(cell)
    if read is None or (read.qualifier and "≤" not in cell) or not _ROUND.fullmatch(read.figure):
        return None
    return parse_decimal(read.figure)


def _is_a_limit(parameter: Parameter, figure: float) -> bool:
    scales = (1, 1e3, 1e-3) if "g/L" in parameter.unit else (1, 1e3)
    limits = _limits().get(parameter.id) or _limits().get(parameter.stand_in or "", set())
    return math.isnan(figure) or any(math.isclose(figure * k, x) for x in limits for k in scales)


@cache
def _limits() -> dict[str, set[float]]:
    """By parameter, each figure that a shipped norm writes."""
    found = defaultdict[str, set[float]](set)
    for rule in (rule for pack in shipped_ids() for rule in load_pack(pack).rules):
        found[rule.id.removeprefix("water.")].update(rule.bounds.values())
    return dict(found)


def guideline(parameter: Parameter) -> float | None:
    """WHO's value, in the parameter's own unit."""
    ids = (f"water.{parameter.id}", f"water.{parameter.stand_in}")
    for rule in load_pack(GUIDELINE_PACK).rules:
        if rule.id in ids and rule.max and (scale := conversion(parameter, rule.unit)):
            return rule.max * scale.size
    return None


def are_measured(cells: Iterable[str]) -> bool:
    """Whether most of these figures are not round, as limits are."""
    figures = [read.figure for cell in cells if (read := parse_cell(cell)) and read.figure]
    digits = [figure.replace(",", "").replace(".", "").strip("0") for figure in figures]
    return 2 * sum(len(d) > 1 and d[-1] != "5" for d in digits) > len(digits)
