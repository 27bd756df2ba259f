"""What every section of campaign.toml has in common."""

import unicodedata
from typing import Annotated, Any, TypeAlias

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field
from pydantic_core import PydanticCustomError

from acueducto.words import Value, text


class Section(BaseModel):
    """A table of campaign.toml. A field's docstring is its entry in the generated reference."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        validate_by_name=True,
    )


def invalid(key: str, /, **values: Value) -> PydanticCustomError:
    """The error for a validator to raise, worded by a catalogue entry."""
    return PydanticCustomError("worded", "{words}", {"words": text(key, **values)})


def as_tuple(value: Any) -> Any:
    """Lets a key take one item or a list of them."""
    return value if value is None or isinstance(value, list | tuple) else (value,)


def _as_name(value: Any) -> Any:
    if isinstance(value, int) and not isinstance(value, bool):
        return str(value)
    # macOS keeps an accent apart from its letter, and field files are read with the two as one.
    return (
        unicodedata.normalize("NFC", value.strip().replace("\xa0", " "))
        if isinstance(value, str)
        else value
    )


# An id or a nominal size: `point = 30` means the same as `point = "30"`.
Name: TypeAlias = Annotated[str, BeforeValidator(_as_name), Field(min_length=1)]
# Strict, or `true` would read as 1 and the quoted "1.234" as a number of uncertain size.
Number: TypeAlias = Annotated[float, Field(strict=True)]
Positive: TypeAlias = Annotated[float, Field(strict=True, gt=0)]
NonNegative: TypeAlias = Annotated[float, Field(strict=True, ge=0)]
Percent: TypeAlias = Annotated[float, Field(strict=True, ge=0, le=100)]
# Over 1, so that a fraction typed in place of a percentage is refused.
Efficiency: TypeAlias = Annotated[float, Field(strict=True, gt=1, le=100)]
Count: TypeAlias = Annotated[int, Field(strict=True, ge=1)]
Year: TypeAlias = Annotated[int, Field(strict=True, ge=1800, le=2200)]


class Sited(Section):
    """Something that stands on the ground: at a survey point, at coordinates, or at a height."""

    id: Name
    """Its name in findings, layers and other sections."""
    point: Name | None = None
    """The survey point that it stands on."""
    x: Number | None = None
    """Easting in the campaign's CRS, in place of `point`."""
    y: Number | None = None
    """Northing in the campaign's CRS."""
    elevation_m: Number | None = None
    """Ground level. Left out, it comes from the point or the terrain."""
