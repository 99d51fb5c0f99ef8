"""The scripts in flowsheets/."""

import pytest

import btx_train


def test_both_btx_trains_conserve_mass_and_energy(capsys):
    trains = btx_train.design_trains()
    for (first, second), finished in zip(trains.values(), ("distillate", "bottoms"), strict=True):
        (feed,), products = first["feeds"], (first[finished], second["distillate"], second["bottoms"])
        for name, z in feed["mole_fractions"].items():
            flows = [stream["flow_mol_s"] * stream["mole_fractions"][name] for stream in products]
            assert sum(flows) == pytest.approx(z * feed["flow_mol_s"])
            assert max(flows) > 0.98 * sum(flows)
        heat = sum(column["condenser_duty_W"] + column["reboiler_duty_W"] for column in (first, second))
        brought, taken = (sum(s["flow_mol_s"] * s["enthalpy_J_mol"] for s in side) for side in ([feed], products))
        assert brought + heat == pytest.approx(taken)
    btx_train.report(trains)
    assert "Taking benzene first saves" in capsys.readouterr().out
