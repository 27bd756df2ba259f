"""summary.json and findings.json."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from acueducto.core.disk import json_bytes
from acueducto.outputs.files import OutputFiles
from acueducto.outputs.review import Review, finding_record, merged
from acueducto.words import Language


@dataclass(frozen=True)
class Summary:
    figures: dict[str, Any] = field(default_factory=dict)


def summarize(fragments: tuple[Mapping[str, Any], ...]) -> Summary:
    return Summary(merged(fragments))


def json_files(summary: Summary, review: Review, language: Language) -> OutputFiles:
    findings = [finding_record(finding, language) for finding in review.every]
    return OutputFiles(
        {"summary.json": json_bytes(summary.figures), "findings.json": json_bytes(findings)}
    )
