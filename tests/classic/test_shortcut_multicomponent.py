"""Fenske-Underwood-Gilliland, against its own equations and against rigorous columns at constant volatilities."""

import math

import pytest

import downcomer
from builders import column, mixed, solved, warned
from downcomer.classic.gilliland import gilliland_stages
from textbooks import design

ALPHA = {"n-pentane": 4.0, "n-hexane": 2.0, "n-heptane": 1.0, "n-octane": 0.6}


def alkanes(specs, feed=None, z=(0.2, 0.3, 0.3, 0.2), alpha=ALPHA, **changes):
    thermo = {"model": "constant-alpha", "alpha": alpha}
    return column(specs, feed, components=list(ALPHA), z=z, thermo=thermo, **changes)


def recoveries(light, heavy, share=0.98):
    return {"distillate_recovery": {light: share}, "bottoms_recovery": {heavy: share}}


SHARP = recoveries("n-hexane", "n-heptane") | {"reflux_factor": 1.3}


def test_fenske_distributes_every_component():
    result = design(alkanes(SHARP))
    assert result["minimum_stages"] == pytest.approx(math.log(49**2) / math.log(2))
    top, bottom = result["distillate"], result["bottoms"]
    for name, alpha in ALPHA.items():
        d, b = (stream["flow_mol_s"] * stream["mole_fractions"][name] for stream in (top, bottom))
        assert d / b == pytest.approx(alpha ** result["minimum_stages"] / 49)


@pytest.mark.parametrize(
    ("specs", "q", "alpha", "roots"),
    [
        (recoveries("n-hexane", "n-heptane"), 1, ALPHA, 1),
        (recoveries("n-pentane", "n-heptane"), 0.4, ALPHA, 2),  # hexane lies between the keys
        (recoveries("n-hexane", "n-heptane", 0.8), 1, ALPHA | {"n-pentane": 2.2, "n-octane": 0.9}, 3),  # all distribute
    ],
)
def test_underwoods_minimum_is_that_of_an_endless_column(specs, q, alpha, roots):
    result = design(alkanes(specs, {"q": q}, alpha=alpha))
    endless = solved(alkanes(specs, {"q": q}, alpha=alpha, trays=110))
    assert result["minimum_reflux_ratio"] == pytest.approx(endless["reflux_ratio"], rel=2e-3)
    assert len(result["keys"]["underwood_roots"]) == roots


def test_gillilands_chart_runs_from_endless_stages_to_fenskes():
    assert gilliland_stages(10, 2, 1e9) == pytest.approx(10)
    assert gilliland_stages(10, 2, 2 + 1e-6) > 1e6


@pytest.mark.parametrize("X", [0.05, 0.2, 0.5, 0.8])
def test_molokanovs_fit_of_the_chart_is_near_eduljees(X):
    stages = gilliland_stages(10, 2, (2 + X) / (1 - X))
    assert (stages - 10) / (stages + 1) == pytest.approx(0.75 * (1 - X**0.5668), abs=0.02)


def test_the_trays_found_are_enough_for_the_rigorous_column():
    result = design(alkanes(SHARP, efficiency=0.7))
    case = alkanes(recoveries("n-hexane", "n-heptane"), {"tray": result["feed_trays"][0]}, efficiency=0.7)
    case["column"]["trays"] = result["real_trays"]
    assert result["minimum_reflux_ratio"] < solved(case)["reflux_ratio"] <= result["reflux_ratio"]


def test_kirkbride_feeds_a_symmetric_split_in_the_middle():
    result = design(alkanes(SHARP))
    assert result["feed_stage"] - 1 == round(result["fractional_stages"] / 2)


def test_purities_and_flows_give_the_same_split_as_recoveries():
    first = design(alkanes(SHARP))
    top, bottom = first["distillate"], first["bottoms"]
    lean = {"bottoms_mass_fraction": {"n-hexane": bottom["mass_fractions"]["n-hexane"]}, "reflux_factor": 1.3}
    for other in (
        {"distillate_mole_fraction": {"n-heptane": top["mole_fractions"]["n-heptane"]}},
        {"distillate_flow": f"{top['flow_kg_s']} kg/s"},
    ):
        again = design(alkanes(lean | other))
        assert (again["keys"]["light"], again["keys"]["heavy"]) == ("n-hexane", "n-heptane")
        assert again["methods"][again["method"]] == pytest.approx(first["methods"][first["method"]])


def test_a_trace_and_a_twin_change_nothing():
    plain = design(alkanes(SHARP, z=(0, 0.5, 0.5, 0)))["methods"]["fenske-underwood-gilliland"]
    trace = design(alkanes(SHARP, z=(1e-12, 0.5, 0.5, 1e-12)))
    twin = design(alkanes(SHARP, z=(0.1, 0.4, 0.5, 0), alpha=ALPHA | {"n-pentane": 2.0}))
    for key in ("minimum_reflux_ratio", "fractional_stages"):
        assert (trace[key], twin[key]) == pytest.approx((plain[key],) * 2)


def test_live_steam_dilutes_the_bottoms():
    specs = {"distillate_recovery": {"ethanol": 0.99}, "distillate_mole_fraction": {"water": 0.2}, "reflux_ratio": 6}
    result = design(mixed(["methanol", "ethanol", "water"], [0.1, 0.1, 0.8], specs, reboiler="none", steam={}))
    D = result["distillate"]["flow_mol_s"]
    assert (result["steam_flow_mol_s"], result["bottoms"]["flow_mol_s"]) == pytest.approx((7 * D, 100 / 3.6 + 6 * D))
    assert warned(result, "takes it as constant")


@pytest.mark.parametrize(
    ("case", "error", "message"),
    [
        (alkanes(recoveries("n-heptane", "n-hexane")), downcomer.InfeasibleError, "No split by volatility"),
        (alkanes(SHARP | {"reflux_factor": 0.9}), downcomer.InfeasibleError, "minimum reflux ratio of"),
        (alkanes(SHARP, side_draws=[{"tray": 3, "flow": "1 kmol/h"}]), downcomer.CaseError, "side_draws"),
        (alkanes(recoveries("n-hexane", "n-heptane"), condenser="none"), downcomer.CaseError, "column.condenser"),
    ],
)
def test_refusals(case, error, message):
    with pytest.raises(error, match=message):
        design(case)
