"""Areas that the user marks: those that pipes keep out of, and those that a tank is to serve."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, InputRefused
from acueducto.ingest.limits import refusal
from acueducto.ingest.vector import is_vector, read_area
from acueducto.words import text


@dataclass(frozen=True)
class Areas:
    """Each as well-known text, in the campaign's CRS."""

    avoid: str | None = None
    by_tank: dict[str, str] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()


def read_areas(avoid: InputFile | None, by_tank: Mapping[str, InputFile], crs: str | None) -> Areas:
    """A file that cannot be read hides no fault of the others."""
    findings: list[Finding] = []

    def read(file: InputFile) -> str | None:
        try:
            if not is_vector(file, "area"):
                raise refusal(file, "area", text("gis.no_areas"))
            shape, found = read_area(file, crs, "area")
        except InputRefused as refused:
            findings.extend(refused.findings)
            return None
        findings.extend(found)
        return str(shape.wkt)

    served = {tank: area for tank, file in by_tank.items() if (area := read(file))}
    return Areas(read(avoid) if avoid else None, served, tuple(findings))
