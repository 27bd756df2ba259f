"""The node, pipe and street files of a campaign, whatever their format."""

from collections.abc import Callable
from typing import TypeVar

from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, InputRefused
from acueducto.ingest.network.model import NetworkTables
from acueducto.ingest.network.rows import read_nodes, read_pipes
from acueducto.ingest.network.streets import read_street_table

Row = TypeVar("Row")


def read_network(
    nodes: InputFile | None, pipes: InputFile | None, streets: InputFile | None, crs: str | None
) -> NetworkTables:
    findings: list[Finding] = []
    skipped: dict[str, int] = {}

    def read(name: str, reader: Callable[[], tuple[list[Row], list[Finding], int]]) -> list[Row]:
        """A file that cannot be read hides no fault of the other two."""
        try:
            rows, found, skipped[name] = reader()
        except InputRefused as refusal:
            rows, found = [], list(refusal.findings)
        findings.extend(found)
        return rows

    node_rows = read("nodes", lambda: read_nodes(nodes, crs)) if nodes else []
    pipe_rows = read("pipes", lambda: read_pipes(pipes)) if pipes else []
    street_rows = read("streets", lambda: read_street_table(streets)) if streets else []
    return NetworkTables(
        tuple(node_rows),
        tuple(pipe_rows),
        (),
        tuple(street_rows),
        False,
        unread=bool(nodes and "nodes" not in skipped) or bool(pipes and "pipes" not in skipped),
        skipped_rows=skipped,
        findings=tuple(findings),
    )
