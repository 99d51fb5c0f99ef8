"""A result that holds the evidence against itself says so, and an ordinary one says nothing."""

import re

import pytest

import downcomer
from builders import column, mixed, purities, solved, spirit, warned

TASKS = [downcomer.simulate, downcomer.shortcut]
SPECS = purities(0.95, 0.05)
DROP = "column.tray_pressure_drop"


@pytest.mark.parametrize("task", TASKS)
def test_an_ordinary_column_has_no_warning(task):
    assert (
        task(column(SPECS | {"reflux_ratio": 3} if task is downcomer.shortcut else SPECS)).to_dict()["warnings"] == []
    )


@pytest.mark.parametrize(
    ("changes", "left_out"),
    [
        ({}, True),
        ({"tray_pressure_drop": "10 Pa"}, True),
        ({"tray_pressure_drop": "300 Pa"}, False),
        ({"hetp": "0.5 m"}, False),
        ({"hetp": "3 m"}, True),
        ({"pressure": "1 atm"}, False),
    ],
)
def test_a_drop_that_is_left_out_of_a_vacuum_column(changes, left_out):
    assert warned(solved(column(**{"pressure": "100 mbar"} | changes)), DROP) == left_out


def test_rated_trays_are_judged_by_their_own_drop():
    result = solved(column(pressure="100 mbar") | {"trays": {}})
    assert warned(result, DROP, f"lose about {result['hydraulics']['pressure_drop_Pa'] / 1e5:.2g} bar")


def test_a_shortcut_leaves_out_a_stated_drop_too():
    result = downcomer.shortcut(column(SPECS, pressure="100 mbar", tray_pressure_drop="1 kPa")).to_dict()
    assert warned(result, DROP, f"lose about {result['real_trays'] / 100:.2g} bar")


def test_each_point_of_a_sweep_is_judged():
    study = downcomer.sweep(column(sweep={"vary": {"column.pressure": ["100 mbar", "1 bar"]}}), workers=1)
    assert [warned(point["result"], DROP) for point in study.to_dict()["points"]] == [True, False]
    assert DROP in str(study)


def test_a_whole_columns_drop_that_is_given_for_each_tray():
    assert warned(solved(column(tray_pressure_drop="14 kPa")), DROP, "2.8 bar in all")


@pytest.mark.parametrize("task", TASKS)
@pytest.mark.parametrize(("celsius", "state"), [(100, "% vapor"), (120, "all vapor")])
def test_a_hot_feed_with_no_pressure_may_be_meant_as_a_liquid(task, celsius, state):
    def run(**more):
        return task(column(SPECS, {"temperature": f"{celsius} degC", **more})).to_dict()

    (warning,) = [each for each in run()["warnings"] if "feeds.1.pressure" in each]
    needed = float(re.search(r"above ([\d.]+) bar", warning)[1])
    assert state in warning
    assert run(pressure=f"{needed * 1.001} bar")["feeds"][0]["vapor_fraction"] == 0
    assert run(pressure=f"{needed * 0.999} bar")["feeds"][0]["vapor_fraction"] > 0
    assert not warned(run(pressure="1 atm"), "feeds.1.pressure")


def test_a_feed_that_is_meant_as_a_vapor_gets_no_warning():
    assert solved(column(SPECS, {"vapor_fraction": 1}))["warnings"] == []
    rectifier = column({"reflux_ratio": 3}, {"temperature": "120 degC", "tray": 20}, reboiler="none")
    assert solved(rectifier)["warnings"] == []


def test_an_f_factor_that_floods_the_shell():
    assert solved(column(sizing={"f_factor": 1.22}))["warnings"] == []
    rated = solved(column(sizing={"f_factor": 3.5}) | {"trays": {}})["hydraulics"]["flooding_fraction"]
    assert warned(solved(column(sizing={"f_factor": 3.5})), "sizing.f_factor = 3.5", f"{100 * rated:.0f} % of flood")


@pytest.mark.parametrize("task", TASKS)
@pytest.mark.parametrize(
    ("case", "words"),
    [
        (column(SPECS, pressure="25 mbar"), ["A liquid in this column may freeze", "benzene, which melts at 5.5"]),
        (column(SPECS, reflux_temperature="-10 degC"), ["A liquid in this column may freeze", "-10.00 degC"]),
        (column(SPECS, {"temperature": "-110 degC"}), ["A feed may freeze"]),
        (column(SPECS, {"pressure": "0.5 bar"}), ["feeds.1.pressure", "needs a pump"]),
        (column(SPECS) | {"trays": {"diameter": "0.5 m"}}, ["would flood"]),
        (
            mixed(["ethanol", "water"], [0.4, 0.6], purities(0.95, 0.05, "ethanol"), thermo={"model": "ideal"}),
            ['thermo.model is "ideal"', "ethanol with water"],
        ),
    ],
)
def test_what_both_commands_warn_of(task, case, words):
    assert warned(task(case).to_dict(), *words)


def test_a_wash_does_not_freeze_where_water_would():
    assert solved(spirit(purities(0.7, 0.01, "ethanol"), {"temperature": "-5 degC"}))["warnings"] == []


def test_trays_with_almost_no_liquid_or_vapor():
    assert warned(solved(column({"reflux_ratio": 0.005, "distillate_flow": "35 kmol/h"})), "no liquid on trays 1 to 9")
    case = column({"reflux_ratio": 2, "boilup_ratio": 0.001}, {"vapor_fraction": 0.8})
    assert warned(solved(case), "no vapor on trays 11 to 20")


def test_a_tray_column_too_narrow_to_build():
    assert warned(solved(column(SPECS, {"flow": "0.1 kmol/h"}) | {"trays": {}}), "m wide", "use packing")
