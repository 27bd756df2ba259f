import pytest
from hypothesis import given
from hypothesis import strategies as st

from acueducto.campaign.mains import Main
from acueducto.core.findings import InputRefused
from acueducto.design.mains.ram import design_ram
from acueducto.hydraulics.friction import Friction, hazen_williams_m
from acueducto.materials.pipes import PipeSize, shipped_catalogs
from support import example


def ram_main(**keys):
    return Main.model_validate({"id": "r", "kind": "ram", "from": "a", "to": "b", **keys})


def design(main, flow_lps, rise_m, bore_m=None, drive_pipe=None, available_lps=None):
    return design_ram(
        main,
        flow_lps / 1000,
        rise_m=rise_m,
        delivery_length_m=86,
        delivery_loss_m=lambda q: hazen_williams_m(q, 86, bore_m, 140) if bore_m else 0.0,
        drive_pipe=drive_pipe,
        catalogs=shipped_catalogs(),
        friction=Friction(),
        atmospheric_m=10.0,
        available_m3s=available_lps and available_lps / 1000,
    )


def found(result, check):
    return next(finding for finding in result.findings if finding.check == check)


@pytest.fixture(scope="module")
def vistas():
    main = next(m for m in example("vistas-de-la-comunidad").mains if m.kind == "ram")
    pipe = PipeSize(None, None, "pvc", 19.05, 3.91, hazen_c=140)
    return design(main, 1.325, 35, bore_m=0.0127, drive_pipe=pipe, available_lps=4.416)


def test_the_vistas_ram_asks_for_more_energy_than_there_is(vistas):
    energy = found(vistas, "ram.energy")
    assert (energy.status, vistas.works) == ("fail", False)
    assert energy.value == pytest.approx(1.77, abs=0.005)


def test_the_vistas_drive_pipe_would_run_at_fourteen_metres_a_second(vistas):
    velocity = found(vistas, "ram.drive_velocity")
    assert (velocity.status, round(velocity.value)) == ("fail", 14)
    assert vistas.plant.delivery_m3s == 0


def test_the_proposal_for_vistas_works_when_it_is_stated(vistas):
    proposal = vistas.proposal
    main = ram_main(
        fall_m=8,
        drive_flow_lps=1000 * proposal.drive_flow_m3s,
        rams=proposal.rams,
        drive_pipe={"length_m": proposal.drive_length_m},
    )
    again = design(main, 1.325, 35, proposal.delivery_pipe.inner_m, proposal.drive_pipe)
    # The test's delivery pipe has C = 140, a little rougher than the catalogue's.
    assert again.plant.delivery_m3s == pytest.approx(1.325e-3, rel=0.02)
    assert found(again, "ram.drive_velocity").status == "pass"
    # With no friction at all, 43/8 gives η = 0.698 and so 10.2 L/s.
    assert 10.2 < 1000 * proposal.drive_flow_m3s < 13.5
    assert "4.416 L/s" in found(vistas, "ram.proposal").message("es")


def test_delivery_follows_the_efficiency_of_its_ratio():
    wide = PipeSize(None, None, "steel", 1000, 10, hazen_c=130)
    result = design(ram_main(fall_m=5, drive_flow_lps=2), 0.2, 25, drive_pipe=wide)
    assert result.plant.delivery_m3s == pytest.approx(0.67 * 0.002 * 5 / 30, rel=1e-4)
    assert result.plant.waste_m3s == pytest.approx(0.002 - 0.67 * 0.002 / 6, rel=1e-4)


def test_the_air_chamber_uses_absolute_heads():
    result = design(ram_main(fall_m=10, beats_per_minute=60), 1.0, 40)
    air_l = 1 / ((62 / 58) ** (1 / 1.4) - 1)
    assert 1000 * result.plant.rams * result.plant.air_m3 == pytest.approx(air_l, rel=1e-6)


@given(st.floats(1.5, 25), st.floats(1.5, 9), st.floats(0.02, 3))
def test_a_designed_ram_delivers_what_is_wanted_within_the_energy(fall_m, ratio, flow_lps):
    result = design(ram_main(fall_m=fall_m), flow_lps, (ratio - 1) * fall_m)
    plant = result.plant
    assert result.works
    assert 1000 * plant.delivery_m3s == pytest.approx(flow_lps, rel=1e-6)
    assert plant.delivery_m3s * ratio <= 0.85 * plant.drive_flow_m3s
    assert plant.drive_velocity_ms <= 1
    assert all(finding.message("es") for finding in result.findings)


@pytest.mark.parametrize(
    ("fall_m", "rise_m", "available_lps", "check"),
    [(0.8, 3, None, "ram.fall"), (2, 40, None, "ram.energy"), (5, 20, 1, "ram.supply")],
)
def test_a_site_that_cannot_serve_fails_with_no_proposal(fall_m, rise_m, available_lps, check):
    result = design(ram_main(fall_m=fall_m), 0.5, rise_m, available_lps=available_lps)
    assert (found(result, check).status, result.works, result.proposal) == ("fail", False, None)


def test_a_stated_lift_under_the_levels_is_not_believed():
    result = design(ram_main(fall_m=8, lift_m=30), 0.5, 40)
    assert (result.lift_m, found(result, "ram.lift").status) == (48, "warn")


def test_a_thin_plastic_drive_pipe_tires():
    thin = shipped_catalogs().find("pvc-sdr26", "4")
    result = design(ram_main(fall_m=15), 0.5, 85, drive_pipe=thin)
    assert found(result, "ram.fatigue").status == "fail"
    assert result.proposal.drive_pipe.material == "galvanised"


def test_a_ram_with_no_fall_is_refused():
    with pytest.raises(InputRefused, match="fall_m"):
        design(ram_main(), 0.5, 40)
