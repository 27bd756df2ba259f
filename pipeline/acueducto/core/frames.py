"""Tables and files inside a stage's result. They are stored beside it; the rest is JSON."""

from typing import Annotated, Any, TypeAlias

import pandas as pd
from pydantic import PlainSerializer, PlainValidator, SerializationInfo, ValidationInfo


def _put(value: pd.DataFrame | bytes, info: SerializationInfo) -> str:
    assert info.context is not None, "stored through history.cache"
    return str(info.context.put(value))


def _get_frame(reference: Any, info: ValidationInfo) -> Any:
    assert info.context is not None, "loaded through history.cache"
    return info.context.get_frame(reference)


def _get_bytes(reference: Any, info: ValidationInfo) -> Any:
    assert info.context is not None, "loaded through history.cache"
    return info.context.get_bytes(reference)


# Stored as Parquet, so plain columns and a default index only: geometry is x and y, or WKB bytes.
Frame: TypeAlias = Annotated[pd.DataFrame, PlainValidator(_get_frame), PlainSerializer(_put)]
Blob: TypeAlias = Annotated[bytes, PlainValidator(_get_bytes), PlainSerializer(_put)]
