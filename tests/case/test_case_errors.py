"""Bad input names its key and the fix."""

import math

import pytest

import downcomer
from builders import column, purities, spirit
from downcomer import CaseError
from downcomer.thermo.databank import components_by_cas


def mistakes(case):
    with pytest.raises(CaseError) as caught:
        downcomer.simulate(case)
    return caught.value.args


@pytest.mark.parametrize(
    ("case", "key", "fix"),
    [
        (column(pressure=2), "column.pressure", '"2 bar"'),
        (column(pressure="2 kg"), "column.pressure", "such as bar"),
        (column(pressure="-2 barg"), "column.pressure", "negative"),
        (column(efficency=0.7), "column.efficency", "did you mean efficiency?"),
        (column(reflux_ratio=2), "column.reflux_ratio", "belongs under [specs]"),
        (column(condenser="totl"), "column.condenser", 'Did you mean "total"?'),
        (column(efficiency=[0.7] * 19), "column.efficiency", "19 values for 20 trays"),
        (column(efficiency=0), "column.efficiency", "above 0"),
        (column(trays=20.5, feed={"tray": 5}), "column.trays", "20 or 21"),
        (column(trays=None), "column.trays", "downcomer optimize"),
        (column(reflux_subcooling="5 K", reflux_temperature="40 degC"), "column", "keep one"),
        (column(reflux_subcooling="5 K", condenser="partial"), "column.reflux_subcooling", "total condenser"),
        (column(components=["benzen", "toluene"]), "components", 'did you mean "benzene"?'),
        (column(components=["ethanol", "ethyl alcohol"]), "components", "drop one"),
        (column(components=["water", "bromine"], thermo={"model": "nrtl"}), "thermo.pairs", "water with bromine"),
        (column(thermo={"model": "constant-alpha", "alpha": {"benzene": 2}}), "thermo.alpha", "of toluene"),
        (column(feed={"tray": 21}), "feeds.1.tray", "1 (the top) to 20"),
        (column(feed={"flow": "5 m3/h"}), "feeds.1.flow", "molar or mass flow"),
        (column(feed={"q": 1, "temperature": "20 degC"}), "feeds.1", "keep one"),
        (column(feed={"temperature": "-300 degC"}), "feeds.1.temperature", "absolute zero"),
        (column(z=[0.3, 0.6]), "feeds.1.mole_fractions", "add up to 0.9"),
        (column(z=[-0.1, 1.1]), "feeds.1.mole_fractions", "benzene is -0.1"),
        (
            column(purities(0.9, 0.1) | {"bottoms_mole_fraction": {"benzne": 0.1}}),
            "specs.bottoms_mole_fraction",
            'mean "benzene"',
        ),
        (column(purities(1, 0.1)), "specs.distillate_mole_fraction.benzene", "0.9999"),
        (column(purities(99, 0.1)), "specs.distillate_mole_fraction.benzene", "write 0.99"),
        (column({"reflux_ratio": 2, "condenser_duty": "500 kW"}), "specs.condenser_duty", "minus sign"),
        (column({"reflux_ratio": 2}), "specs", "add 1, such as distillate_mole_fraction"),
        (column(purities(0.9, 0.1) | {"reflux_ratio": 2}), "specs", "drop 1 of distillate_mole_fraction.benzene, "),
        (column({"reflux_ratio": 2}, condenser="none"), "specs.reflux_ratio", "no condenser"),
        (column(reboiler="none", steam={}), "components", 'add "water"'),
        (spirit(None, steam={}), "steam.flow", 'column.reboiler = "none"'),
        (spirit(None, reboiler="none", steam={"pressure": "0.5 bar"}), "steam.pressure", "cannot flow in"),
        (spirit(None, reboiler="none", steam={"temperature": "80 degC"}), "steam.temperature", "saturated steam"),
        (42, "case", "path of a TOML file"),
        ("no-such-file.toml", "no-such-file.toml", "downcomer new"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_one_mistake_gives_one_message(case, key, fix):
    (mistake,) = mistakes(case)
    assert mistake.startswith(f"{key}: ")
    assert fix in mistake


def test_all_mistakes_are_reported_at_once():
    case = column({"reflux_ratio": -1}, {"tray": 30, "flow": 100}, components=["benzene", "tolune"], presure="1 atm")
    keys = {mistake.partition(":")[0] for mistake in mistakes(case)}
    assert keys == {"components", "column.presure", "feeds.1.tray", "feeds.1.flow", "specs.reflux_ratio", "specs"}


@pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf, -1, 10**400, True], ids=lambda value: str(value)[:5])
def test_no_number_may_be_nan_infinite_or_negative(value):
    quantities = {"pressure": f"{value} bar", "tray_pressure_drop": f"{value} Pa", "reflux_subcooling": f"{value} K"}
    feed = {"tray": value, "flow": f"{value} kg/h", "vapor_fraction": value}
    specs = {"reflux_ratio": value, "distillate_flow": f"{value} kg/h"}
    case = column(specs, feed, z=[value, 0.5], efficiency=value, **quantities)
    case["column"]["trays"] = value
    assert len(mistakes(case)) == 11


def test_limits_are_refused_before_any_work():
    many = [component.name for component in components_by_cas().values()][:51]
    assert "limits of 1 to 1000" in mistakes(column(feed={"tray": 5}, trays=1001))[0]
    assert "limit of 50" in mistakes(column(components=many, z=[1 / 51] * 51))[0]
    assert "limit of 200" in mistakes(column(feeds=column()["feeds"] * 201))[0]
