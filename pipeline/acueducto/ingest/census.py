"""The census: one row per lot."""

from dataclasses import dataclass, field

import pandas as pd

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding
from acueducto.core.frames import Frame

LOT_COLUMNS = ["lot", "block", "use", "status", "people", "x", "y", "row"]


@dataclass(frozen=True)
class Census:
    lots: Frame = field(default_factory=lambda: pd.DataFrame(columns=LOT_COLUMNS))
    file: str | None = None
    findings: tuple[Finding, ...] = ()


def read_census(file: InputFile | None, crs: str | None) -> Census:
    if file is None:
        return Census()
    raw = pd.read_csv(file.path)
    uses = {"vivienda": "dwelling", "escuela": "school", "iglesia": "church"}
    lots = pd.DataFrame({"lot": raw["Lote"], "block": raw["Bloque"].astype(str)})
    lots["use"], lots["people"] = raw["Uso"].replace(uses), raw["Total"].astype(float)
    lots["status"] = raw["Estado"].eq("habitada").map({True: "occupied", False: "vacant"})
    lots = lots.assign(x=float("nan"), y=float("nan"), row=raw.index + 2)
    return Census(lots[LOT_COLUMNS], file.name)
