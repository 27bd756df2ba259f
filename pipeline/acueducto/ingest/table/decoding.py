"""Bytes to text."""

from acueducto.campaign.inputs import InputFile
from acueducto.ingest.limits import read_bytes


def read_text(file: InputFile, family: str) -> str:
    data = read_bytes(file, family)
    try:
        decoded = data.decode("utf-16" if data[:2] == b"\xff\xfe" else "utf-8-sig")
    except UnicodeDecodeError:
        decoded = data.decode("latin-1")
    return decoded.replace("\r\n", "\n").replace("\r", "\n")
