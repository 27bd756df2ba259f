"""The [outputs] section."""

from typing import Annotated, Literal, TypeAlias

from pydantic import BeforeValidator

from acueducto.campaign.base import Section, as_tuple

Format: TypeAlias = Literal["geojson", "kml", "geoparquet"]
Paper: TypeAlias = Literal["a4", "letter"]


class OutputSettings(Section):
    formats: Annotated[tuple[Format, ...], BeforeValidator(as_tuple)] = ()
    """Formats in which the map layers are written besides design.gpkg."""
    paper: Paper = "a4"
    """The paper on which report.pdf and budget.xlsx print."""
