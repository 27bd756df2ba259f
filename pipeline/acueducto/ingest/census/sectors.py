"""A census that is a summary: one row for each sector, with its dwellings and its people."""

import re

import pandas as pd

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding
from acueducto.ingest.census.bands import counting_everybody
from acueducto.ingest.census.checks import IMPOSSIBLE_LOT, LARGE_HOUSEHOLD, flagged, sums_of_parts
from acueducto.ingest.census.words import DWELLING
from acueducto.ingest.limits import refusal
from acueducto.ingest.table.folding import fold
from acueducto.ingest.table.model import Table
from acueducto.ingest.table.rows import HEADING
from acueducto.words import text

MOST_DWELLINGS = 20_000  # in one sector
_MOST_BANDS = 25
_COUNT_OF = r"(?:(?:n|no|nro|num|numero|number|cant|cantidad|total|qtd|de|of) )*"
_HOUSES = "viviendas|casas|domicilios|houses|dwellings"
_HOMES = "hogares|familias|households|families"
_LIVED_IN = "habitad[ao]s|ocupad[ao]s|occupied"
# The best measure of a sector's dwellings first. The last is a count only if the figures say so.
_DWELLINGS = [
    re.compile(rf"{_COUNT_OF}(?:{words})(?: total(?:es)?| \d{{4}})?")
    for words in (
        f"(?:{_HOUSES}) (?:{_LIVED_IN})|occupied (?:{_HOUSES})",
        _HOUSES,
        _HOMES,
        "lotes|predios|lots",
        "vivienda|viv|casa|hogar|familia|fam",
    )
]
_ROW_NUMBER = ("", "n", "no", "nro", "item", "id", "codigo")
_SEXES = {"hombres", "mujeres"}, {"masculino", "femenino"}, {"men", "women"}
_PLACE = re.compile(r"(?:nombre del? (?:la )?)?(?:aldea|localidad|canton|vereda|village|community)")


def sector_headers(table: Table, file: InputFile) -> dict[str, str]:
    """The headers of a summary's `dwellings` and `block`; none if its rows are lots."""
    frame = table.frame
    columns = {str(header): cells for header, cells in table.extra.items()}
    place = next((h for h in columns if HEADING.match(fold(h)) or _PLACE.fullmatch(fold(h))), None)
    names = frame["block"] if "block" in frame else columns.get(place or "")
    headers = {"block": header} if (header := table.headers.get("block", place)) else {}
    if "dwellings" in file.spec.columns:
        return headers | {"dwellings": file.spec.columns["dwellings"]}
    if "lot" in file.spec.columns or frame.empty:
        return {}
    if "lot" in frame:
        columns[table.headers["lot"]] = frame["lot"]
    people = frame["people"] if "people" in frame else next(iter(sums_of_parts(frame)), None)
    crowded = people is not None and "use" not in frame and people.median() > LARGE_HOUSEHOLD
    # Lots name their sector over and over, or once and then leave it blank.
    each_once = names is not None and names.is_unique and (names == "").sum() < min(2, len(names))
    for rank, pattern in enumerate(_DWELLINGS):
        for header in (header for header in columns if pattern.fullmatch(fold(header))):
            count = pd.to_numeric(columns[header], errors="coerce")
            numbered = len(count) > 2 and (count.diff().iloc[1:] == 1).all()
            plural = each_once and rank < len(_DWELLINGS) - 1
            plural &= fold(table.headers.get("lot", header)) in (fold(header), *_ROW_NUMBER)
            if count.median() > 1 and (plural or (crowded and not numbered)):
                return headers | {"dwellings": header}
    if crowded and each_once:
        raise refusal(file, "census", text("census.sector_people"))
    return {}


def refuse_pyramid(table: Table, file: InputFile) -> None:
    """A row for each age band or sex counts a village, and says nothing of its houses."""
    frame = table.frame
    if "people" not in frame and not sums_of_parts(frame):
        return
    listed = "lot" in frame or "name" in frame
    for _, cells in table.extra.items():
        labels = [cell for cell in cells.iloc[:_MOST_BANDS].unique() if cell]
        banded = len(counting_everybody(labels)) > 1 and not (listed and len(labels) < len(cells))
        if banded or (len(cells) == 2 and set(map(fold, labels)) in _SEXES):
            raise refusal(file, "census", text("census.pyramid"))


def without_unsound_sectors(table: Table, lots: pd.DataFrame) -> tuple[pd.DataFrame, list[Finding]]:
    """Less a total that has no label, and the sectors whose figures cannot both be right."""
    lots = lots.assign(dwellings=table.frame["dwellings"])
    figures = lots[["dwellings", "people"]].fillna(0)
    total = (2 * figures == figures.sum()).all(axis=1) & (len(lots) > 2)
    each = lots["people"] / lots["dwellings"]
    unsound = (lots["dwellings"].isna() & (lots["people"] > 0)) | (each > LARGE_HOUSEHOLD)
    unsound |= (each < 1) | (lots["dwellings"] > MOST_DWELLINGS)
    unsound = ~total & unsound.where(lots["use"] == DWELLING, lots["people"] > IMPOSSIBLE_LOT)
    labels = table.frame.loc[lots.index].get("block", lots["block"])
    named = (labels != "") & ~labels.str.lower().str.startswith("total")
    again = named & lots.duplicated(["block", "dwellings", "people"])
    return lots[~(total | unsound)], [
        *flagged(table, lots[total & ~named], "census.skipped", lambda _: text("census.bare")),
        *flagged(
            table,
            lots[total & named],
            "census.id",
            lambda _: text("census.sector_total"),
            blocking=True,
        ),
        *flagged(table, lots[again], "census.duplicate", lambda _: text("census.sector_again")),
        *flagged(
            table,
            lots[unsound],
            "census.household",
            lambda _: text("census.sector_unsound", most=LARGE_HOUSEHOLD),
            blocking=True,
        ),
    ]


def spread(table: Table, sectors: pd.DataFrame) -> tuple[pd.DataFrame, Finding]:
    """A lot for each dwelling, with the sector's people shared as evenly as whole people can be."""
    counts = sectors["dwellings"].fillna(0).where(sectors["use"] == DWELLING, 1).astype(int)
    lots = sectors.loc[sectors.index.repeat(counts)].assign(count=counts.to_numpy().repeat(counts))
    number = lots.groupby(level=0).cumcount()
    people = lots["people"] // lots["count"] + (number < lots["people"] % lots["count"])
    words = text("census.sectors", sectors=len(sectors), dwellings=len(lots))
    return (
        lots.assign(lot=lots["lot"] + "-" + (number + 1).astype("str"), people=people),
        Finding("census.summary", "warn", words, value=len(lots), file=table.file),
    )
