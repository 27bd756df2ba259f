"""A finding about a source says which, since its message is often read on its own."""

from dataclasses import replace

from acueducto.core.findings import Finding
from acueducto.words import text


def named(finding: Finding, with_norm: bool = False) -> Finding:
    """`with_norm` tells apart the findings of norms that are held side by side."""
    key = "source.about_under" if with_norm and finding.norm else "source.about"
    words = text(key, source=finding.subject, norm=finding.norm or "", finding=finding.text)
    return replace(finding, text=words)
