"""The field files that a campaign names, and what it may state about how to read them."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from acueducto.campaign.base import Name, Number, Section, as_tuple, invalid


class KnownPoint(Section):
    """A point of a field book whose place is known: its id alone, or a table."""

    point: Name | None = None
    """Its id in the book. Left out, it is the first station."""
    x: Number | None = None
    """Easting. With no x, y or z, they are those of the same id in an earlier survey file."""
    y: Number | None = None
    """Northing."""
    z: Number | None = None
    """Ground level, in metres."""

    @model_validator(mode="before")
    @classmethod
    def _from_id(cls, value: Any) -> Any:
        return {"point": value} if isinstance(value, str | int) else value

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if (self.x is None) != (self.y is None):
            raise invalid("terrain.half_a_place")
        return self


class FileSpec(Section):
    """A file: its path alone, or a table that also settles how to read it."""

    path: Name
    """Relative to the campaign's folder."""
    sheet: Name | None = None
    """The workbook sheet or GIS layer to read."""
    columns: dict[str, Name] = {}
    """Our name for a column, mapped to its header in the file, or to its letter or number."""
    units: dict[str, str] = {}
    """Our name for a column, mapped to its unit in the file."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark."""
    dates: Literal["day-first", "month-first"] | None = None
    """Whether 01/02/2024 is in February or in January."""
    encoding: str | None = None
    """The text encoding, such as `cp1252`."""
    crs: str | None = None
    """The file's coordinate system, where it is not the campaign's."""
    origin: Annotated[tuple[KnownPoint, ...], BeforeValidator(as_tuple)] = ()
    """The known point that a field book is tied to. In a list, the others check its closure."""
    declination_deg: Annotated[Number, Field(ge=-180, le=180)] | None = None
    """Added to a field book's azimuths, to turn them to the grid's north. East is positive."""

    @model_validator(mode="before")
    @classmethod
    def _from_path(cls, value: Any) -> Any:
        return {"path": value} if isinstance(value, str) else value


FileSpecs = Annotated[tuple[FileSpec, ...], BeforeValidator(as_tuple)]


class Files(Section):
    survey: FileSpecs = ()
    """Survey points: one file or a list."""
    dem: FileSpec | None = None
    """An elevation raster, in any CRS."""
    census: FileSpec | None = None
    """One row per lot, person or sector; or a GIS layer of houses."""
    lab: FileSpecs = ()
    """Lab results: one file or a list."""
    nodes: FileSpec | None = None
    """The network's nodes."""
    pipes: FileSpec | None = None
    """The network's pipes: a table, a GIS line layer, a DXF or an EPANET file."""
    streets: FileSpec | None = None
    """Streets to lay the network along: sequences of survey points, or a line layer."""
    avoid: FileSpec | None = None
    """Polygons that no proposed pipe or tank may enter, such as a landslide or a refused plot."""
    fixtures: FileSpec | None = None
    """Plumbing fixtures, one row per building."""
    catalogs: FileSpecs = ()
    """Pipe catalogues of your own."""
    prices: FileSpec | None = None
    """Unit prices for the budget."""
    environment: FileSpec | None = None
    """Scores for the environmental screening."""
