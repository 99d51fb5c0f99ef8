"""Feasible columns of the kinds on which solvers tend to fail."""

import pytest

from builders import column, purities, solved
from column_generator import KINDS, random_column, reposed

BTX = {"components": ["benzene", "toluene", "o-xylene"]}


def leaving(result, name):
    products = (result["distillate"], result["bottoms"], *result["side_draws"])
    return sum(stream["flow_mol_s"] * stream["mole_fractions"][name] for stream in products)


@pytest.mark.parametrize("seed", range(2 * len(KINDS)), ids=lambda seed: f"{KINDS[seed % len(KINDS)]} {seed}")
def test_a_random_column_solves_and_can_be_asked_for_by_what_it_gives(seed):
    case = random_column(seed)[1]
    first = solved(case)
    again = solved(reposed(seed, case, first))
    assert again["distillate"]["flow_mol_s"] == pytest.approx(first["distillate"]["flow_mol_s"], rel=1e-6)
    assert again["reflux_ratio"] == pytest.approx(first["reflux_ratio"], rel=1e-6)
    assert max(again["checks"].values()) < 1e-7


def test_a_component_with_no_flow_changes_nothing():
    result = solved(column(z=[0.35, 0.65, 0], **BTX))
    assert result["bottoms"]["mole_fractions"] == pytest.approx(
        solved(column())["bottoms"]["mole_fractions"] | {"o-xylene": 0}
    )


@pytest.mark.parametrize("trace", [1e-6, 1e-12, 1e-18])
@pytest.mark.parametrize("condenser", ["total", "partial"])
def test_a_trace_of_a_gas_balances_to_its_own_size(trace, condenser):
    result = solved(
        column(components=["hydrogen", "benzene", "toluene"], z=[trace, 0.35, 0.65 - trace], condenser=condenser)
    )
    assert leaving(result, "hydrogen") / (trace * 100 / 3.6) == pytest.approx(1, abs=1e-9)


def test_a_light_component_is_far_above_its_critical_point_on_the_lower_trays():
    case = column(components=["propane", "n-hexane", "n-hexadecane"], z=[0.3, 0.3, 0.4], pressure="5 bar")
    result = solved(case | {"specs": {"reflux_ratio": 4, "distillate_flow": "59 kmol/h"}})
    assert result["bottoms"]["temperature_K"] > 1.5 * 369.8
    assert leaving(result, "propane") == pytest.approx(30 / 3.6)


@pytest.mark.parametrize("zero", [{"reflux_ratio": 0}, {"reflux_flow": "0 kg/h"}])
def test_with_zero_reflux_the_column_is_a_stripper_under_dry_trays(zero):
    result = solved(column(zero | {"distillate_flow": "35 kmol/h"}))
    stripper = solved(column({"distillate_flow": "35 kmol/h"}, {"tray": 1}, trays=11, condenser="none"))
    assert result["reflux_ratio"] == 0
    assert result["distillate"]["mole_fractions"] == pytest.approx(stripper["distillate"]["mole_fractions"])
    assert "trays 1 to 9 are dry" in result["warnings"][0]


def test_one_tray_and_the_reboiler_are_two_stages():
    alpha = {"model": "constant-alpha", "alpha": {"benzene": 2, "toluene": 1}}
    result = solved(column({"reflux_ratio": 1e7, "distillate_flow": "50 kmol/h"}, z=[0.5, 0.5], trays=1, thermo=alpha))
    assert result["distillate"]["mole_fractions"]["benzene"] == pytest.approx(2 / 3)


@pytest.mark.parametrize(("trays", "reflux"), [(100, 5), (80, 10), (150, 3)])
def test_a_perfect_split_solves_and_says_what_is_not_resolved(trays, reflux):
    result = solved(column({"reflux_ratio": reflux, "distillate_flow": "35 kmol/h"}, trays=trays))
    (warning,) = (each for each in result["warnings"] if not each.startswith("column.tray_pressure_drop"))
    level = float(warning.partition("below ")[2].split()[0])
    assert result["distillate"]["mole_fractions"]["toluene"] < level < 1e-6
    assert result["bottoms"]["mole_fractions"]["benzene"] < level


def test_parts_per_trillion_are_met_to_their_own_size():
    result = solved(column(purities(0.999, 1e-12), trays=90))
    assert result["bottoms"]["mole_fractions"]["benzene"] / 1e-12 == pytest.approx(1)
    assert [each.split()[0] for each in result["warnings"]] == ["column.tray_pressure_drop"]  # of so many trays


def test_where_two_columns_meet_the_specs_the_other_is_named_and_can_be_had():
    """Toluene's share of the bottoms rises as benzene leaves, and falls as toluene does."""
    specs = {"reflux_ratio": 3, "bottoms_mole_fraction": {"toluene": 0.45}}
    result = solved(column(specs, z=[0.3, 0.4, 0.3], **BTX))
    (warning,) = result["warnings"]
    flow = warning.partition(" and ")[2].partition(" of distillate")[0]
    other = solved(column({"reflux_ratio": 3, "distillate_flow": flow}, z=[0.3, 0.4, 0.3], **BTX))
    assert other["bottoms"]["mole_fractions"]["toluene"] == pytest.approx(0.45, abs=1e-3)
    assert abs(other["distillate"]["flow_mol_s"] - result["distillate"]["flow_mol_s"]) > 20 / 3.6


def test_a_search_that_starts_with_next_to_no_bottoms_does_not_take_that_for_the_limit():
    """Asking for parts per billion of a recovery makes the first estimate send nearly everything overhead."""
    names, z = ["n-pentane", "n-hexane", "n-octane", "n-nonane", "n-decane"], [0.09, 0.45, 0.3, 0.06, 0.1]
    specs = {"reflux_ratio": 1.23, "bottoms_recovery": {"n-octane": 2.6e-9}}
    result = solved(column(specs, components=names, z=z, trays=86))
    assert result["distillate"]["flow_mol_s"] == pytest.approx(84 / 3.6, rel=1e-3)


def test_a_very_hot_vapor_feed_boils_off_much_of_the_reflux():
    result = solved(column(purities(0.999, 0.005), {"temperature": "900 K"}))
    assert result["stages"][10]["liquid_flow_mol_s"] < result["stages"][9]["liquid_flow_mol_s"] - 200 / 3.6


def test_trays_added_to_a_pinch_change_nothing():
    tall, taller = (solved(column(purities(0.99, 0.01), trays=trays))["reflux_ratio"] for trays in (110, 400))
    assert taller == pytest.approx(tall)


def test_reflux_mixes_two_feeds_again_so_a_binary_can_have_two_solutions_too():
    def feed(tray, flow, acetone, **state):
        fractions = {"acetone": acetone, "chloroform": 1 - acetone}
        return {"tray": tray, "flow": f"{flow} kmol/h", "mole_fractions": fractions, **state}

    feeds = [feed(5, 3655.16, 0.1163, vapor_fraction=0), feed(17, 7663.81, 0.3945, temperature="45.8 degC")]
    specs = {"distillate_mole_fraction": {"chloroform": 0.983867}, "distillate_recovery": {"chloroform": 0.238138}}
    options = {"trays": 19, "pressure": "0.68 bar", "tray_pressure_drop": "0.2 kPa", "reflux_subcooling": "30 K"}
    result = solved(
        column(
            specs,
            components=["acetone", "chloroform"],
            thermo={"model": "nrtl", "data": "chemsep"},
            feeds=feeds,
            **options,
        )
    )
    assert result["reflux_ratio"] == pytest.approx(2.11, rel=1e-3)
    assert "Another column meets the same specs, at a reflux ratio of 8.18" in result["warnings"][0]


def test_a_front_that_stops_short_within_the_tolerance_is_carried_to_its_place():
    result = solved(random_column(319, by_model=True)[1])
    assert result["checks"]["component_balance"] < 1e-9


@pytest.mark.parametrize("efficiency", [0.5, 0.1, "oconnell"])
def test_an_absorber_with_poor_trays_takes_up_less_than_one_with_ideal_trays(efficiency):
    def slipping(efficiency):
        oil = {"tray": 1, "flow": "50 kmol/h", "mole_fractions": {"n-decane": 1}, "temperature": "30 degC"}
        gas = oil | {"tray": 5, "flow": "100 kmol/h", "mole_fractions": {"methane": 0.9, "propane": 0.1}}
        options = {"trays": 5, "pressure": "20 bar", "efficiency": efficiency, "condenser": "none", "reboiler": "none"}
        result = solved({"components": ["methane", "propane", "n-decane"], "column": options, "feeds": [oil, gas]})
        return result["distillate"]["mole_fractions"]["propane"]

    assert slipping(1) < slipping(efficiency) < 0.1
