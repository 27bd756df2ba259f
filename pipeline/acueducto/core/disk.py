"""Writing so that a kill or a full disk leaves the old contents or the new, never a part."""

import hashlib
import json
import os
from pathlib import Path
from typing import Any
from uuid import uuid4

PARTIAL = ".partial"


def write_durably(path: Path, content: bytes) -> None:
    """Returns once the bytes are on the disk, so that a later rename cannot overtake them."""
    with path.open("wb") as stream:
        stream.write(content)
        stream.flush()
        os.fsync(stream.fileno())


def write_whole(path: Path, content: bytes, *, durable: bool = True) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f"{uuid4().hex[:12]}{PARTIAL}")
    try:
        if durable:
            write_durably(partial, content)
        else:
            partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def json_bytes(value: Any) -> bytes:
    return (json.dumps(value, ensure_ascii=False, indent=1, allow_nan=False) + "\n").encode("utf-8")


def read_json(path: Path) -> Any:
    return json.loads(path.read_text("utf-8"))


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
