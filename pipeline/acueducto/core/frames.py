"""A table inside a stage's result. It is stored as Parquet; the rest of the result is JSON."""

from typing import Annotated, Any, TypeAlias

import pandas as pd
from pydantic import PlainSerializer, PlainValidator, SerializationInfo, ValidationInfo


def _put(frame: pd.DataFrame, info: SerializationInfo) -> str:
    assert info.context is not None, "a Frame is stored through history.codec"
    return str(info.context.put_frame(frame))


def _get(reference: Any, info: ValidationInfo) -> Any:
    assert info.context is not None, "a Frame is loaded through history.codec"
    return info.context.get_frame(reference)


# Plain columns and a default index only: geometry goes in as x and y, or as WKB bytes.
Frame: TypeAlias = Annotated[pd.DataFrame, PlainSerializer(_put), PlainValidator(_get)]
