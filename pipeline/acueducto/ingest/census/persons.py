"""A census with one row for each person, summed by household."""

import re
from dataclasses import replace

import pandas as pd

from acueducto.core.findings import Finding, InputRefused
from acueducto.ingest.census.bands import band_of
from acueducto.ingest.census.checks import flagged, warning
from acueducto.ingest.census.columns import PERSON_COLUMNS, PERSONAL, POSITIONS, roles_in
from acueducto.ingest.census.ids import block_ids
from acueducto.ingest.census.source import Source
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.matching import Matcher
from acueducto.ingest.table.model import Table
from acueducto.ingest.table.numbers import is_number
from acueducto.ingest.table.units import split_unit
from acueducto.words import text

OLDEST = 115  # years
_HEAD = re.compile(r"(?:jef[ea]|chefe|cabeza|head|responsavel|titular)\b")
_SIGN = re.compile(r"(?i)edad|idade|\bage\b|sex|g[eéê]nero|gender|parent|nacim|nascim|birth")
_OF_ITS_HEAD = re.compile(
    r"(?i)(?:edad|sexo)[ _](?:del?[ _])?(?:la[ _])?(?:jef|entrevist|encuestad)"
)
HEADER_ROWS = 15
_CHILDHOOD = 15  # years
_OF_THE_HOUSE = ("use", "status", "review", "precision", *POSITIONS)
_AGREEING = 0.7  # of the households, whose stated size must bear out their rows


def may_list_persons(source: Source) -> bool:
    """A glance at the top of each sheet, which spares most files a reading."""
    tops = (column[:HEADER_ROWS].to_pylist() for grid in source.grids for column in grid.columns)
    signs = (cell for cells in tops for cell in cells if _SIGN.search(cell))
    return any(not _OF_ITS_HEAD.search(cell) for cell in signs)


def read_persons(source: Source) -> Table | None:
    """Only what a row of labels names is sought, or an answer such as `X` would be a header."""
    matcher = Matcher(PERSON_COLUMNS, {})
    tops = (row for grid in source.grids for row in grid.rows(HEADER_ROWS))
    named = set(source.file.spec.columns).union(
        *(roles_in(row, matcher) for row in tops if not any(map(is_number, row)))
    )
    columns = [column for column in PERSON_COLUMNS if column.name in named]
    if named.isdisjoint(PERSONAL):
        return None
    try:
        return source.read(columns, [name for name in PERSONAL if name in named])
    except InputRefused:
        return None


def by_household(table: Table) -> Table | None:
    """One row for each household. None if the rows are households, and the ages their heads'."""
    key, house = _households(table)
    if key is None:
        return None
    frame = table.frame.assign(block=block_ids(table))
    homeless = house == ""
    frame = frame.assign(lot=house)[~homeless]
    home = frame.groupby(["sheet", "block", "lot"], sort=False).ngroup()
    listed = home.groupby(home).size()
    stated = _stated_sizes(frame, home, lists_children(table))
    if stated is None or 2 * listed[listed > 1].sum() < len(frame):
        return None
    if _by_band(frame) and stated.notna().all():
        listed = stated.astype(int)
    firsts = frame[~home.duplicated()]
    lots = firsts[["lot", "block", "row", "sheet", "panel"]].assign(
        people=stated.where(stated > listed, listed.astype(float)).to_numpy()
    )
    for name in (name for name in _OF_THE_HOUSE if name in frame):
        said = frame[name].where(frame[name] != "").groupby(home).first()
        lots[name] = said.fillna("").array if said.dtype == "str" else said.to_numpy()
    words = text("census.by_person", people=int(listed.sum()), lots=len(lots), key=key)
    alike = frame.filter(PERSONAL).assign(home=home).duplicated() & (frame.get("name", "") != "")
    findings = [
        Finding("census.total", "pass", words, file=table.file),
        *flagged(
            table,
            table.frame[homeless].assign(lot=""),
            "census.id",
            lambda _: text("census.homeless"),
            blocking=True,
        ),
        *warning(
            table,
            "census.total",
            "census.listed",
            firsts[(stated.notna() & (stated != listed)).to_numpy()],
        ),
        *warning(table, "census.duplicate", "census.same_person", frame[alike]),
        *check_ages(table),
    ]
    return replace(
        table,
        frame=lots if key in ("lot", "family", "code") else lots.drop(columns="lot"),
        extra=table.extra.loc[lots.index],
        asides=table.asides.drop(columns="people", errors="ignore"),
        findings=(*table.findings, *findings),
    )


def lists_children(table: Table) -> bool:
    """Whether the ages cannot be those of the heads of households."""
    if fold(split_unit(table.headers.get("age", ""))[0]) not in ("edad", "idade", "age"):
        return False
    return bool((pd.to_numeric(table.frame["age"], errors="coerce") < _CHILDHOOD).mean() >= 0.2)


def check_ages(table: Table) -> list[Finding]:
    """No age is used, but one that nobody has may be a total, or a row whose cells have slid."""
    if "age" not in table.frame:
        return []
    ages = pd.to_numeric(table.frame["age"], errors="coerce")
    return warning(
        table, "census.household", "census.age", table.frame[(ages < 0) | (ages > OLDEST)]
    )


def _households(table: Table) -> tuple[str | None, "pd.Series[str]"]:
    """The column that tells households apart, and each row's. A lot may hold several families."""
    frame = table.frame
    for key in ("lot", "family", "head", "code"):
        if key not in frame or (frame[key] == "").all():
            continue
        cells, blank = frame[key], frame[key] == ""
        runs = cells[~blank].ne(cells[~blank].shift()).sum()
        # Named once, on its first row, as a merged cell is when saved as CSV.
        if blank.mean() > 0.25 and (runs == (~blank).sum() or not cells[~blank].duplicated().any()):
            cells = cells.mask(blank).ffill().fillna("")
        if key == "lot" or cells[cells != ""].duplicated().any():
            return key, cells
    if "people" in frame and (runs_of_size := _by_size(frame["people"])) is not None:
        return "people", runs_of_size
    kin = frame["kin"] if "kin" in frame else pd.Series("", frame.index, "str")
    heads = kin.map(lambda cell: bool(_HEAD.match(fold(cell)))).astype(bool).cumsum()
    return "kin" if heads.any() else None, heads.astype("str").where(heads > 0, "")


def _by_size(cells: "pd.Series[str]") -> "pd.Series[str] | None":
    """Each row's household, if three rows say 3, then two say 2, and so on without exception."""
    sizes = pd.to_numeric(cells, errors="coerce")
    run = sizes.ne(sizes.shift()).cumsum()
    if sizes[sizes > 1].nunique() < 2 or not (run.map(run.value_counts()) % sizes == 0).all():
        return None
    return (run.groupby(run).cumcount() % sizes == 0).cumsum().astype("str")


def _stated_sizes(
    frame: pd.DataFrame, home: "pd.Series[int]", surely_persons: bool
) -> "pd.Series[float] | None":
    """Each household's people as a column states them; None if that belies a list of persons."""
    counts = pd.to_numeric(frame.get("people", frame["row"] * float("nan")), errors="coerce")
    family = home.astype("str") + "/" + frame.get("family", "")
    each = counts.groupby(family).agg(["size", "max", "nunique", "count"])
    several = (each["size"] > 1) & (each["count"] > 0)
    whole = (each["nunique"] == 1) & (each["max"] == each["size"])
    if _by_band(frame) and not whole[several].all():
        return counts.groupby(home).sum()
    # Ones to be added up, or the persons numbered through the list, say nothing of a household.
    if not (counts > 1).any() or (counts.diff().iloc[1:] == 1).all():
        return counts.groupby(home).max() * float("nan")
    exact = whole | (counts == counts.groupby(family).cumcount() + 1).groupby(family).all()
    # With only some of its members listed; but two families on one lot may be of a size, too.
    partly = (each["nunique"] == 1) & (each["max"] > each["size"])
    agreeing = (exact | partly)[several].mean() >= _AGREEING
    if not (agreeing and (surely_persons or exact[several].mean() >= 0.5)):
        return None
    return each["max"].groupby(home.groupby(family).first()).sum(min_count=1)


def _by_band(frame: pd.DataFrame) -> bool:
    """Whether a row is not a person, but those of a household who are of one age band."""
    if "age" not in frame or "people" not in frame or "name" in frame:
        return False
    return all(map(band_of, frame["age"].unique()))
