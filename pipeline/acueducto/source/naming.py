"""A finding about a source says which, since its message is often read on its own."""

from dataclasses import replace

from acueducto.core.findings import Finding
from acueducto.words import text
from acueducto_rules import Pack


def named(finding: Finding, norms: tuple[Pack, ...] = ()) -> Finding:
    """Where several `norms` are held side by side, it says under which as well."""
    words = text("source.about", source=finding.subject, finding=finding.text)
    if len(norms) > 1 and finding.norm:
        code = next((n for n in norms if n.id == finding.norm), Pack(finding.norm)).code
        words = text("source.about_under", source=finding.subject, norm=code, finding=finding.text)
    return replace(finding, text=words)
