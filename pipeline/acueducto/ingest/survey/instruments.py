"""The coordinate records of total stations: Leica GSI-8 and GSI-16, Sokkia SDR2x and SDR33.

Angles and distances are not reduced to coordinates. Their records are counted and reported.
"""

import math
import re
from bisect import bisect
from collections.abc import Callable
from dataclasses import replace

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, problem, some
from acueducto.core.units import M_PER_FOOT
from acueducto.ingest.gis.dxf import US_SURVEY_FOOT_M
from acueducto.ingest.limits import check_grid, refusal
from acueducto.ingest.survey.raw import Observed, RawSurvey, points_of
from acueducto.ingest.table.decoding import read_text
from acueducto.words import text

# Metres in the last digit, by the sixth character of a word.
_GSI_UNITS = {
    ".": 1e-3,
    "0": 1e-3,
    "1": M_PER_FOOT * 1e-3,
    "6": 1e-4,
    "7": M_PER_FOOT * 1e-4,
    "8": 1e-5,
}
_GSI_TARGET, _GSI_STATION = ("81", "82", "83"), ("84", "85", "86")  # east, north, height
_GSI_CODE = re.compile(r"\s*\*?41[\d.]{4}[+-](\S+)")
_GSI_SHOT = re.compile(r" (?:81|21)[\d.]{4}[+-]")
_SDR_UNITS = {"1": 1.0, "2": M_PER_FOOT, "3": US_SURVEY_FOOT_M}
_SDR_OBSERVATIONS = ("09", "11")


class _Unreduced(Exception):
    """A shot that has no coordinates."""


def read_gsi(file: InputFile) -> RawSurvey:
    lines = read_text(file, "survey").split("\n")
    return _with_code_blocks(_read(file, lines, _gsi_record), lines, file)


def _with_code_blocks(raw: RawSurvey, lines: list[str], file: InputFile) -> RawSurvey:
    """A code on a line of its own describes the shot after it or, by a setting, the one before."""
    blocks = (_GSI_CODE.match(line) for line in lines)
    codes = {row: block[1].lstrip("0") for row, block in enumerate(blocks, start=1) if block}
    if not codes:
        return raw
    shots = [row for row, line in enumerate(lines, start=1) if _GSI_SHOT.search(line)]
    if not shots:
        return raw
    leads, trails = min(codes) < shots[0], max(codes) > shots[-1]
    described: dict[int, str] = {}
    for row, code in codes.items():
        at = bisect(shots, row) - (trails and not leads)
        if at < len(shots):
            described[shots[at]] = f"{described.get(shots[at], '')} {code}".strip()
    notes = raw.points["row"].map(described).fillna("").astype("str")
    points = raw.points.assign(description=(notes + " " + raw.points["description"]).str.strip())
    doubt = Finding("survey.codes", "warn", text("survey.codes_assumed"), file=file.name)
    return replace(raw, points=points, findings=raw.findings + (doubt,) * (leads == trails))


def read_sdr(file: InputFile) -> RawSurvey:
    lines = [line.lstrip("\x02") for line in read_text(file, "survey").split("\n")]
    header = next(line for line in lines if line.strip()).strip()
    # The header ends in six options: angle, distance, pressure, temperature, axis order, turn.
    options = header[40:46] if header[40:46].isdigit() else header[-6:]
    if not options.isdigit() or options[1] not in _SDR_UNITS:
        raise refusal(file, "survey", text("survey.bad_record", written=header[:80]), 1)
    widths = (16, 16) if header[4:9] == "SDR33" else (4, 10)
    unit, east_first = _SDR_UNITS[options[1]], options[4] == "2"
    raw = _read(file, lines, lambda line, row: _sdr_record(line, row, widths, unit))
    stated = file.spec.columns.get("x")
    if stated not in (None, "2", "3"):
        raise refusal(file, "survey", text("survey.sdr_columns"))
    # Set to east first, some instruments write their records so and others do not.
    unsure = east_first and stated is None
    if unsure or stated == "2":
        raw = replace(raw, points=raw.points.assign(x=raw.points["y"], y=raw.points["x"]))
    return replace(raw, axes_known=not unsure)


def _read(
    file: InputFile, lines: list[str], record: Callable[[str, int], Observed | None]
) -> RawSurvey:
    check_grid(file, "survey", len(lines))
    observed, unreduced, findings = [], [], []
    for row, line in enumerate(lines, start=1):
        try:
            if point := record(line, row):
                observed.append(point)
        except _Unreduced:
            unreduced.append(str(row))
        except (ValueError, KeyError):
            words = text("survey.bad_record", written=line.strip()[:80])
            findings.append(problem("survey.cell", words, file=file.name, row=row))
    if unreduced:
        words = text("survey.unreduced", count=len(unreduced), rows=some(unreduced))
        if not observed:
            raise refusal(file, "survey", words)
        findings.append(Finding("survey.skipped", "warn", words, file=file.name))
    return RawSurvey(
        points_of(observed), None, 1.0, skipped_rows=len(unreduced), findings=tuple(findings)
    )


def _gsi_record(line: str, row: int) -> Observed | None:
    """
    >>> _gsi_record("110001+000000A7 81..00+00100250 82..00-00020000 83..00+000-----", 1)
    ('A7', 100.25, -20.0, nan, '', 1)
    """
    line = line.strip(" \t\x1a")
    if not line:
        return None
    size = 16 if line.startswith("*") else 8
    found = re.findall(rf"(\d\d)[\d.]{{3}}([\d.])([+-])(.{{{size}}})(?: |$)", line)
    if not found or len(line.lstrip("*")) > len(found) * (size + 8):
        raise ValueError(line)
    words = {index: (unit, sign, data) for index, unit, sign, data in found}

    def length(index: str) -> float:
        unit, sign, data = words.get(index, ("", "", "-"))
        return math.nan if data.endswith("-") else round(int(sign + data) * _GSI_UNITS[unit], 7)

    def label(index: str) -> str:
        return words[index][2].strip().lstrip("0") if index in words else ""

    for indices in (_GSI_TARGET, _GSI_STATION):
        east, north, height = map(length, indices)
        if not math.isnan(east + north):
            note = " ".join(filter(None, map(label, ("41", "71"))))
            return label("11") or label("16") or "0", east, north, height, note, row
    if "11" in words:
        raise _Unreduced
    return None  # a block of codes


def _sdr_record(line: str, row: int, widths: tuple[int, int], unit: float) -> Observed | None:
    """Fields have fixed widths and no separator. A station (02) adds the instrument's height."""
    if line[:2] in _SDR_OBSERVATIONS:
        raise _Unreduced
    if line[:2] not in ("02", "08"):
        return None
    start, width = 4 + widths[0], widths[1]
    name = line[4:start].strip()
    fields = [line[start + width * at : start + width * (at + 1)].strip() for at in range(3)]
    if not fields[0] and not fields[1]:
        raise _Unreduced
    north, east, height = (float(field) * unit for field in (*fields[:2], fields[2] or "nan"))
    note = line[start + width * (4 if line[:2] == "02" else 3) :][:16].strip()
    return name.lstrip("0") or "0" if widths[0] == 4 else name, east, north, height, note, row
