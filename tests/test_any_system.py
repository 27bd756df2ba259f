"""What must be true of every system, tried on seeded ones of each kind."""

import ezdxf
import openpyxl
import pytest

from acueducto import run_campaign
from acueducto.cli import screen
from acueducto.outputs.report.opening import opening
from acueducto.words import say
from reports import study_of
from systems import random_system, reviewed, status_of

# Seven kinds of supply and five of network, so 35 seeds have every pair.
SEEDS = [*range(14), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(14, 105))]
STATED = [
    0,
    1,
    3,
    5,
    6,
    8,
    10,
    11,
    *(pytest.param(s, marks=pytest.mark.slow) for s in range(13, 90) if s % 5 in (0, 1, 3)),
]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_inspection_finds_nothing_new_and_the_days_add_up(tmp_path, seed):
    results = reviewed(random_system(tmp_path, seed))
    assert [f.message("en") for f in results["inspection"].findings if f.status != "pass"] == []
    check_days(results)


def check_days(results):
    """A tank that is designed lasts, and its pumps lift one volume."""
    supplied = all(flow.met == 1 for flow in results["running_flows"].flows.by_main.values())
    for tank in results["campaign"].settings.tanks:
        if supplied and tank.volume_m3 is None:
            design = results["tanks"].by_id[tank.id]
            assert design.volume_m3 >= max(
                design.required_volume_m3, design.need.mass_curve.balancing_m3
            )
            assert status_of(results, "operation.tank_level", tank.id) in ("pass", "absent")
    # These villages do not grow, so today's energy is the design year's.
    monthly_kwh = sum(
        line.quantity for line in results["tariff"].lines if "energy" in line.description.key
    )
    yearly_kwh = sum(
        main.pump.energy_kwh_year for main in results["mains"].by_id.values() if main.pump
    )
    assert 12 * monthly_kwh == pytest.approx(yearly_kwh, abs=0.2)


@pytest.mark.parametrize("seed", STATED)
def test_a_node_without_demand_in_the_middle_of_a_pipe_changes_no_verdict(tmp_path, seed):
    def verdicts(folder, split):
        summary = reviewed(random_system(tmp_path / folder, seed, split))["summary"].figures
        return summary["verdict"], summary["works"], summary["network"]["works"]

    assert verdicts("split", True) == verdicts("whole", False)


def spaced(words):
    return " ".join(words.split())


@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (2, 3, 4, 5, 7, 9))]
)
def test_every_output_gives_the_same_answer(tmp_path, seed, capsys):
    folder = random_system(tmp_path / "village", seed)
    outcome = run_campaign(folder, out=tmp_path / "out")
    screen.show_outcome(outcome)
    works, state = outcome.summary["works"], outcome.summary["serviceability"]["state"]
    answer = say(f"serviceability.works.{state}", "en")
    assert (state == "broken") == (works is False)
    assert answer in capsys.readouterr().out
    assert answer in (outcome.out / "report.html").read_text("utf-8")
    assert answer == opening(study_of(folder)).answers[-1].words.say("en")
    sheets = openpyxl.load_workbook(outcome.out / "budget.xlsx")
    heads = [" ".join(str(cell.value) for cell in sheet["A"][:8]) for sheet in sheets]
    drawn = ezdxf.readfile(outcome.out / "plans.dxf").modelspace().query("MTEXT")
    for words in (*heads, spaced(" ".join(text.plain_text() for text in drawn))):
        assert ("DESIGN DOES NOT WORK" in words) == (works is False)
        assert "not been shown to be fit to drink" in words
    parts = [*outcome.summary.get("mains", {}).values(), outcome.summary.get("network", {})]
    assert works is False or all(part.get("works", True) for part in parts)
