"""The warehouse's tables. Each description becomes a comment in the database and in the docs."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Table:
    name: str
    grain: str
    own_columns: tuple[tuple[str, str, str], ...]  # name, SQL type, meaning

    @property
    def columns(self) -> tuple[tuple[str, str, str], ...]:
        return (*_RUN_KEY, *self.own_columns)


_RUN_KEY = (
    ("campaign", "VARCHAR", "The campaign's key: its folder's name, made unique"),
    ("run_id", "VARCHAR", "The run, within its campaign; ids sort in time"),
)

# Columns of `runs` that repeat a figure of summary.json, for the commonest questions.
HEADLINES = {
    "verdict": "verdict",
    "people": "population.present",
    "design_people": "population.design",
    "max_day_lps": "demand.max_day_lps",
    "cost": "budget.total",
    "currency": "campaign.currency",
}

TABLES = (
    Table(
        "runs",
        "One row per run",
        (
            ("name", "VARCHAR", "The name in campaign.toml"),
            ("folder", "VARCHAR", "Where the campaign was"),
            ("started_at", "TIMESTAMP", "In UTC"),
            ("status", "VARCHAR", "designed, or refused for its input"),
            ("version", "VARCHAR", "Of acueducto"),
            ("verdict", "VARCHAR", "The gravest status among the findings"),
            ("people", "DOUBLE", "Present population"),
            ("design_people", "DOUBLE", "Population in the design year"),
            ("max_day_lps", "DOUBLE", "Peak-day demand"),
            ("cost", "DOUBLE", "Budget total of the priced items; see budget.unpriced_items"),
            ("currency", "VARCHAR", "Of the cost"),
        ),
    ),
    Table(
        "inputs",
        "One row per file or rule pack of a run",
        (
            ("kind", "VARCHAR", "file or pack"),
            ("name", "VARCHAR", "The file's path in the campaign, or design:<id> or water:<id>"),
            ("sha256", "VARCHAR", "Of its contents"),
        ),
    ),
    Table(
        "figures",
        "One row per figure of summary.json",
        (
            ("key", "VARCHAR", "Dotted, such as mains.impulsion.total_head_m"),
            ("value", "DOUBLE", "If it is a number"),
            ("text", "VARCHAR", "Otherwise; a list is JSON"),
        ),
    ),
    Table(
        "findings",
        "One row per finding",
        (
            ("check_id", "VARCHAR", "`check` in findings.json, such as water.arsenic"),
            ("subject", "VARCHAR", "The source, main, tank, node or pipe"),
            ("status", "VARCHAR", "pass, warn, fail or unknown"),
            ("value", "DOUBLE", "What was found"),
            ("limit_value", "DOUBLE", "`limit` in findings.json"),
            ("unit", "VARCHAR", "Of the value and the limit"),
            ("norm", "VARCHAR", "The rule pack"),
            ("clause", "VARCHAR", "Where known"),
            ("evidence", "VARCHAR", "primary, quoted or unverified"),
            ("message", "VARCHAR", "In the campaign's language"),
            ("file", "VARCHAR", "For a finding about the data"),
            ("row_number", "BIGINT", "In that file"),
            ("waiver", "VARCHAR", "The reason, if it was waived"),
        ),
    ),
    Table(
        "nodes",
        "One row per node of the network",
        (
            ("id", "VARCHAR", "The node"),
            ("x", "DOUBLE", "Easting in the campaign's CRS"),
            ("y", "DOUBLE", "Northing"),
            ("elevation_m", "DOUBLE", "Ground level"),
            ("demand_lps", "DOUBLE", "At peak hour"),
            ("head_m", "DOUBLE", "At peak hour"),
            ("pressure_m", "DOUBLE", "At peak hour"),
            ("static_pressure_m", "DOUBLE", "With no demand and the tank full"),
        ),
    ),
    Table(
        "pipes",
        "One row per pipe of the network",
        (
            ("id", "VARCHAR", "The pipe"),
            ("from_node", "VARCHAR", "Its start"),
            ("to_node", "VARCHAR", "Its end"),
            ("length_m", "DOUBLE", "Along the pipe"),
            ("inner_mm", "DOUBLE", "Inner diameter"),
            ("catalog", "VARCHAR", "Where it is a catalogue pipe"),
            ("size", "VARCHAR", "Nominal size in that catalogue"),
            ("flow_lps", "DOUBLE", "At peak hour, positive from start to end"),
            ("velocity_ms", "DOUBLE", "At peak hour"),
            ("headloss_m", "DOUBLE", "At peak hour"),
        ),
    ),
    Table(
        "lab_results",
        "One row per lab result",
        (
            ("source", "VARCHAR", "The source that was sampled"),
            ("date", "DATE", "Of the sample, where given"),
            ("parameter", "VARCHAR", "Our name for it; the lab's if it was not recognised"),
            ("qualifier", "VARCHAR", "Such as < for a result under the detection limit"),
            ("value", "DOUBLE", "In the unit beside it"),
            ("unit", "VARCHAR", "As understood"),
        ),
    ),
    Table(
        "budget_items",
        "One row per item of the budget",
        (
            ("chapter", "VARCHAR", "The part of the works"),
            ("item", "VARCHAR", "Its description"),
            ("unit", "VARCHAR", "Of the quantity"),
            ("quantity", "DOUBLE", "Taken off the design, or stated"),
            ("unit_price", "DOUBLE", "Null if it is unpriced"),
        ),
    ),
)
