"""Each stage's last result, kept under the hash of the call that made it.

The cache is disposable: an entry that is missing or damaged is computed again.
"""

import io
import json
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import pandas as pd
from pydantic import ConfigDict, TypeAdapter
from pydantic_core import to_json

from acueducto.core.disk import PARTIAL, sha256, write_whole
from acueducto.history.version import code_digest
from acueducto.stages.stage import Stage


class Blobs:
    """Tables and files, stored under the hash of their bytes."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.used: set[str] = set()
        # Holds each frame too, so that its id cannot pass to another.
        self._digests: dict[int, tuple[pd.DataFrame, str]] = {}

    def put(self, value: pd.DataFrame | bytes) -> str:
        content = value if isinstance(value, bytes) else value.to_parquet(index=False)
        digest = sha256(content)
        write_whole(self.folder / digest, content, durable=False)
        return digest

    def get_bytes(self, digest: str) -> bytes:
        content = (self.folder / digest).read_bytes()
        if sha256(content) != digest:
            raise ValueError(f"{digest} is damaged")
        self.used.add(digest)
        return content

    def get_frame(self, digest: str) -> pd.DataFrame:
        frame = pd.read_parquet(io.BytesIO(self.get_bytes(digest)))
        self._digests[id(frame)] = (frame, digest)
        return frame

    def digest_of(self, frame: pd.DataFrame) -> str:
        known = self._digests.get(id(frame))
        return known[1] if known else sha256(frame.to_parquet(index=False))


class StageCache:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._blobs = Blobs(folder / "blobs")

    def describe(self, call: partial[Any]) -> bytes:
        """All that a call's result depends on."""
        parts = (code_digest(), call.func, call.args, call.keywords)
        return to_json(parts, fallback=self._stand_in, inf_nan_mode="constants")

    def load(self, stage: Stage, key: str) -> Any | None:
        try:
            header, _, body = self._path(stage).read_bytes().partition(b"\n")
            if json.loads(header) != {"call": key, "result": sha256(body)}:
                return None
            return self._decoded(stage, body)
        except (OSError, ValueError):
            return None

    def store(self, stage: Stage, key: str, result: Any) -> Any:
        """Gives the result back as it will load, so that fresh and reused runs see the same."""
        body = _adapter(stage.result_type).dump_json((result,), context=self._blobs)
        header = json.dumps({"call": key, "result": sha256(body)}).encode()
        write_whole(self._path(stage), header + b"\n" + body, durable=False)
        return self._decoded(stage, body)

    def prune(self) -> None:
        """After a whole run: drops what no stage refers to any longer."""
        unused = [p for p in self._blobs.folder.glob("*") if p.name not in self._blobs.used]
        for path in [*unused, *self._folder.glob(f"*{PARTIAL}")]:
            path.unlink(missing_ok=True)

    def _decoded(self, stage: Stage, body: bytes) -> Any:
        return _adapter(stage.result_type).validate_json(body, context=self._blobs)[0]

    def _path(self, stage: Stage) -> Path:
        return self._folder / f"{stage.name}.jsonl"

    def _stand_in(self, value: pd.DataFrame | Callable[..., Any]) -> str:
        if isinstance(value, pd.DataFrame):
            return self._blobs.digest_of(value)
        return f"{value.__module__}.{value.__qualname__}"


@cache
def _adapter(result_type: Any) -> TypeAdapter[Any]:
    # In a tuple, because pydantic takes no config for a dataclass itself.
    return TypeAdapter(tuple[result_type], config=ConfigDict(ser_json_inf_nan="constants"))
