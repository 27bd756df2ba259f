"""A family of findings as the result of an asset check."""

import warnings
from collections import Counter
from collections.abc import Sequence
from typing import Any

import dagster as dg

from acueducto.core.findings import STATUSES, Finding
from acueducto.words import Language
from acueducto_assets.partitions import campaigns

_MOST_LISTED = 50


def check_spec(family: str, asset: str) -> dg.AssetCheckSpec:
    description = f"Every `{family}.*` finding of this stage passes or is waived."
    with warnings.catch_warnings():
        # Dagster marks checks by partition as a preview; without them, campaigns share one result.
        warnings.simplefilter("ignore", dg.PreviewWarning)
        return dg.AssetCheckSpec(
            family, asset=asset, description=description, partitions_def=campaigns
        )


def check_result(
    family: str, findings: Sequence[Finding], language: Language
) -> dg.AssetCheckResult:
    """Passes only if every finding passes or is waived: what is unknown has not passed."""
    own = [finding for finding in findings if finding.family == family]
    shown = [finding for finding in own if finding.status != "pass"]
    shown.sort(key=lambda finding: (bool(finding.waiver), -STATUSES.index(finding.status)))
    standing = [finding for finding in shown if not finding.waiver]
    failed = any(finding.status == "fail" for finding in standing)
    metadata: dict[str, Any] = {
        str(status): count for status, count in Counter(f.status for f in own).items()
    }
    if shown:
        ids = dict.fromkeys(finding.subject for finding in standing if finding.subject)
        metadata["offending_ids"] = ", ".join(list(ids)[:_MOST_LISTED])
        metadata["findings"] = _table(shown[:_MOST_LISTED], language)
    return dg.AssetCheckResult(
        check_name=family,
        passed=not standing,
        severity=dg.AssetCheckSeverity.ERROR if failed else dg.AssetCheckSeverity.WARN,
        description=None if own else "Nothing of this family to check in this campaign.",
        metadata=metadata,
    )


def _table(findings: Sequence[Finding], language: Language) -> dg.TableMetadataValue:
    # A table rather than Markdown, in which users' text would be rendered.
    rows = [
        {"status": f.status, "check": f.check, "subject": f.subject, "message": f.message(language)}
        for f in findings
    ]
    return dg.MetadataValue.table(
        [dg.TableRecord(dict(row)) for row in rows],
        dg.TableSchema([dg.TableColumn(name) for name in rows[0]]),
    )
