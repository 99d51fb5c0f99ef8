"""The shortcut's duties close the heat balance, and a method says where its overflow is not constant."""

import pytest

import downcomer
from builders import mixed, purities, warned

WIDE = ["n-pentane", "n-decane"]
SHARP = purities(0.999, 0.001, "n-pentane")


def designed(specs, **changes):
    return downcomer.shortcut(mixed(WIDE, [0.3, 0.7], specs, **changes)).to_dict()


def heat(streams):
    return sum(stream["flow_mol_s"] * stream["enthalpy_J_mol"] for stream in streams)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"condenser": "partial"},
        {"reflux_subcooling": "20 K"},
        {"side_duties": [{"tray": 3, "duty": "100 kW"}]},
        {"side_draws": [{"tray": 1, "flow": "1 kmol/h"}]},
    ],
)
def test_the_duties_close_the_heat_balance(changes):
    result = designed(SHARP | {"reflux_ratio": 0.5}, **changes)
    added = result["condenser_duty_W"] + result["reboiler_duty_W"] + 1e5 * ("side_duties" in changes)
    leaving = heat([result["distillate"], result["bottoms"], *result["side_draws"]])
    assert heat(result["feeds"]) + added == pytest.approx(leaving, abs=1)


def test_a_wide_boiling_pair_is_not_for_constant_overflow():
    result = designed(SHARP | {"reflux_ratio": 0.3})
    assert result["reboiler_duty_W"] == pytest.approx(937.4e3, abs=100)
    assert warned(result, '"mccabe-thiele" takes the molar overflow as constant', "937.4 kW", "ponchon-savarit")
    exact = downcomer.shortcut(result["case"] | {"shortcut": {"method": "ponchon-savarit"}}).to_dict()
    assert exact["warnings"] == []


def test_a_given_duty_is_that_of_the_heat_balance():
    assert designed(SHARP | {"reboiler_duty": "937.4 kW"})["reflux_ratio"] == pytest.approx(0.3, abs=1e-3)


def test_a_reflux_below_the_real_minimum():
    assert warned(designed(SHARP | {"reflux_factor": 1.3}), "the minimum reflux ratio is really 0.2154")
    assert warned(designed(SHARP | {"reflux_ratio": 0.1}), '"ponchon-savarit" finds no such design', "0.2154")
