from datetime import UTC, datetime

import dagster as dg
import pytest

from acueducto import run_campaign
from acueducto.campaign.folder import open_campaign
from acueducto.history.home import Home
from acueducto.stages.evaluation import Evaluation
from acueducto.stages.graph import all_stages
from acueducto.stages.stage import findings_of
from acueducto_assets.definitions import definitions
from acueducto_assets.partitions import add_partitions
from acueducto_assets.triggers import nightly
from support import GEODATA, lab_campaign


def materialize(folder, *selection):
    """As the UI launches it: with the deployment's own resource."""
    instance, key = dg.DagsterInstance.ephemeral(), Home.from_environment().register(folder)
    add_partitions(instance, [key])
    return definitions.resolve_job_def("design_campaign").execute_in_process(
        instance=instance,
        partition_key=key,
        asset_selection=list(map(dg.AssetKey, selection)) or None,
    )


def test_the_definitions_load_and_every_asset_is_described():
    dg.Definitions.validate_loadable(definitions)
    specs = definitions.resolve_all_asset_specs()
    assert {spec.key.path[0] for spec in specs} >= set(all_stages())
    assert all(spec.description and spec.partitions_def for spec in specs)


def test_rules_are_asset_checks_that_name_the_offenders():
    result = materialize(GEODATA / "nuevos-horizontes")
    checks = {(c.asset_key.path[0], c.check_name): c for c in result.get_asset_check_evaluations()}
    water, network = checks["water_quality", "water"], checks["distribution", "network"]
    assert (water.passed, water.severity) == (False, dg.AssetCheckSeverity.ERROR)
    assert water.metadata["offending_ids"].value == "pozo"
    assert (network.passed, network.severity) == (False, dg.AssetCheckSeverity.WARN)
    assert "T3" in network.metadata["offending_ids"].value
    assert checks["survey", "survey"].passed
    [census] = result.asset_materializations_for_node("census")
    assert census.metadata["data.census.people"].value == 831


def test_one_asset_alone_sees_the_campaign_as_it_is_now(tmp_path):
    run_campaign(lab_campaign(tmp_path / "village"))
    result = materialize(lab_campaign(tmp_path / "village", arsenic="0.002"), "findings")
    [review] = result.asset_materializations_for_node("findings")
    assert review.metadata["findings.fail"].value == 0


@pytest.mark.parametrize("name", ["gravity-village", "vistas-de-la-comunidad", "rupap"])
def test_every_family_of_findings_has_its_asset_check(name):
    evaluation = Evaluation(open_campaign(GEODATA / name))
    for stage in (stage for stage in all_stages().values() if stage.group != "outputs"):
        families = {finding.family for finding in findings_of(evaluation.result(stage.name))}
        assert families <= set(stage.checks), stage.name


def test_the_schedule_asks_only_for_what_is_out_of_date(tmp_path, monkeypatch):
    monkeypatch.setenv("ACUEDUCTO_CAMPAIGNS", str(tmp_path))
    monkeypatch.setenv("ACUEDUCTO_SETTLE_SECONDS", "0")
    run_campaign(lab_campaign(tmp_path / "current"))
    lab_campaign(tmp_path / "missed")
    with dg.instance_for_test() as instance:
        context = dg.build_schedule_context(
            instance,
            datetime(2026, 1, 1, 7, tzinfo=UTC),
            repository_def=definitions.get_repository_def(),
        )
        requests = nightly.evaluate_tick(context).run_requests
    assert [request.partition_key for request in requests] == ["missed"]
