"""The line that a main follows, from a GIS layer or a drawing."""

from dataclasses import dataclass, field

from acueducto.campaign.files import FileSpec
from acueducto.campaign.inputs import InputFile
from acueducto.core.findings import Finding, problem
from acueducto.ingest.vector import read_lines
from acueducto.words import text


@dataclass(frozen=True)
class RouteLines:
    by_file: dict[str, tuple[tuple[float, float], ...]] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()

    def of(self, spec: FileSpec) -> tuple[tuple[float, float], ...]:
        return self.by_file[spec.model_dump_json()]


def read_routes(files: tuple[InputFile, ...], crs: str | None) -> RouteLines:
    """Each file holds one route, which may be drawn in pieces that meet end to end."""
    import shapely

    by_file = {}
    findings: list[Finding] = []
    for key, file in {file.spec.model_dump_json(): file for file in files}.items():
        drawn = read_lines(file, crs, "route")
        findings += drawn.findings
        pieces = shapely.MultiLineString([line.vertices.round(2) for line in drawn.lines])
        joined = shapely.get_parts(shapely.line_merge(pieces))
        if len(joined) == 1:
            by_file[key] = tuple((x, y) for x, y in shapely.get_coordinates(joined).tolist())
        else:
            words = text("mains.route.pieces", count=len(joined))
            findings.append(problem("route.line", words, file=file.name))
    return RouteLines(by_file, tuple(findings))
