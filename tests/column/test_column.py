"""Each part of a column, and every way of specifying it."""

from itertools import combinations

import pytest

from builders import column, purities, solved, spirit
from downcomer import CaseError


def benzene(stream):
    return stream["mole_fractions"]["benzene"]


def all_specs(result):
    """Every spec that this result meets, by a name."""
    top, bottom, fed = result["distillate"], result["bottoms"], result["feeds"][0]
    specs = {
        "reflux_ratio": result["reflux_ratio"],
        "reflux_flow": f"{result['reflux_ratio'] * top['flow_kg_s']!r} kg/s",
        "boilup_ratio": result["boilup_ratio"],
        "distillate_flow": f"{top['flow_mol_s']!r} mol/s",
        "bottoms_flow": f"{bottom['flow_kg_s']!r} kg/s",
        "condenser_duty": f"{result['condenser_duty_W']!r} W",
        "reboiler_duty": f"{result['reboiler_duty_W']!r} W",
        "tray_temperature": {"15": f"{result['stages'][15]['temperature_K']!r} K"},
    }
    for end, stream, name in (("distillate", top, "benzene"), ("bottoms", bottom, "toluene")):
        recovered, supplied = (s["flow_mol_s"] * s["mole_fractions"][name] for s in (stream, fed))
        specs[f"{end}_mole_fraction"] = {name: stream["mole_fractions"][name]}
        specs[f"{end}_mass_fraction"] = {name: stream["mass_fractions"][name]}
        specs[f"{end}_recovery"] = {name: recovered / supplied}
    return specs


REAL = {"feed": {"temperature": "50 degC"}, "efficiency": 0.7, "reflux_subcooling": "10 K"}
BASE = solved(column(**REAL))
SPECS = all_specs(BASE)
DEPENDENT = [
    ("distillate_mole_fraction", "distillate_mass_fraction"),
    ("bottoms_mole_fraction", "bottoms_mass_fraction"),
]


@pytest.mark.parametrize("pair", [pair for pair in combinations(SPECS, 2) if pair not in DEPENDENT], ids="+".join)
def test_any_pair_of_specs_finds_the_same_column(pair):
    result = solved(column({key: SPECS[key] for key in pair}, **REAL))
    if "Another column meets the same specs" in str(result["warnings"]):
        assert "reflux ratio of 2.5 and 35 kmol/h" in str(result["warnings"]) or result[
            "reflux_ratio"
        ] == pytest.approx(2.5)
    else:
        assert result["reflux_ratio"] == pytest.approx(2.5, rel=1e-5)
        assert result["distillate"]["flow_mol_s"] == pytest.approx(35 / 3.6, rel=1e-5)


@pytest.mark.parametrize(
    "specs",
    [
        *({key: SPECS[key] for key in pair} for pair in DEPENDENT),
        {"distillate_flow": "30 kmol/h", "bottoms_flow": "70 kmol/h"},
        {"distillate_mole_fraction": {"benzene": 0.9, "toluene": 0.1}},
        {"distillate_recovery": {"benzene": 0.9}, "bottoms_recovery": {"benzene": 0.1}},
    ],
)
def test_dependent_specs_are_bad_input(specs):
    with pytest.raises(CaseError, match=r"are dependent.*Drop one, and add another such as reflux_ratio"):
        solved(column(specs))


def test_stages_are_numbered_from_the_condenser_and_pressure_rises_below_tray_1():
    stages = solved(column(tray_pressure_drop="1 kPa"))["stages"]
    assert [stage["stage"] for stage in stages] == list(range(22))
    assert [stage["pressure_Pa"] for stage in stages] == pytest.approx([101325, *range(101325, 122000, 1000)])


def test_a_subcooled_condenser_cools_the_distillate_along_with_the_reflux():
    boiling, cold = (solved(column(purities(0.98, 0.02), reflux_subcooling=f"{cooling} K")) for cooling in (0, 25))
    assert cold["distillate"]["temperature_K"] == pytest.approx(boiling["distillate"]["temperature_K"] - 25)
    assert cold["reflux_ratio"] + cold["delta_reflux"] == pytest.approx(boiling["reflux_ratio"], rel=1e-3)
    same = solved(column(purities(0.98, 0.02), reflux_temperature=f"{cold['distillate']['temperature_K']!r} K"))
    assert same["reflux_ratio"] == pytest.approx(cold["reflux_ratio"])


def test_a_partial_condenser_is_one_more_equilibrium_stage():
    alpha = {"model": "constant-alpha", "alpha": {"benzene": 2.44, "toluene": 1}}
    partial = solved(column(feed={"tray": 4}, trays=9, condenser="partial", thermo=alpha))
    total = solved(column(feed={"tray": 5}, trays=10, thermo=alpha))
    assert benzene(partial["distillate"]) == pytest.approx(benzene(total["distillate"]))
    assert partial["condenser_duty_W"] == pytest.approx(total["condenser_duty_W"] * 2.5 / 3.5)


def test_a_stripper_sends_the_top_trays_vapor_overhead():
    specs = {"bottoms_mole_fraction": {"ethanol": 1e-4}}
    result = solved(spirit(specs, {"tray": 1}, condenser="none", reboiler="none", steam={}))
    assert [stage["stage"] for stage in result["stages"]] == list(range(1, 21))
    assert result["distillate"]["mole_fractions"] == result["stages"][0]["y"]
    assert [result[key] for key in ("reflux_ratio", "boilup_ratio", "condenser_duty_W", "reboiler_duty_W")] == [0] * 4


def test_a_column_with_nothing_to_choose_takes_no_specs():
    result = solved(spirit({}, {"tray": 1}, condenser="none", reboiler="none", steam={"flow": "20 kmol/h"}))
    assert result["distillate"]["flow_mol_s"] + result["bottoms"]["flow_mol_s"] == pytest.approx(120 / 3.6)


def test_a_rectifier_on_a_vapor_feed_returns_its_reflux_as_bottoms():
    alpha = {"model": "constant-alpha", "alpha": {"benzene": 2.44, "toluene": 1}}
    result = solved(column({"reflux_ratio": 4}, {"tray": 20, "vapor_fraction": 1}, reboiler="none", thermo=alpha))
    assert result["bottoms"]["flow_mol_s"] == pytest.approx(80 / 3.6)


def test_hotter_steam_does_the_same_job_with_less():
    def steam(**state):
        return solved(spirit(purities(0.8, 0.001, "ethanol"), reboiler="none", steam=state))["steam_flow_mol_s"]

    assert steam() > steam(pressure="5 bar") > steam(pressure="5 bar", temperature="250 degC")


def test_steam_beside_a_reboiler_takes_over_part_of_its_duty():
    without, helped = (
        solved(spirit(purities(0.8, 0.001, "ethanol"), **steam)) for steam in ({}, {"steam": {"flow": "10 kmol/h"}})
    )
    assert without["reboiler_duty_W"] - helped["reboiler_duty_W"] == pytest.approx(40.7e3 * 10 / 3.6, rel=0.1)


def test_a_feed_in_two_halves_is_the_same_feed():
    whole = column(feed={"vapor_fraction": 0.4}, efficiency=0.6)
    halves = whole | {"feeds": [whole["feeds"][0] | {"flow": "50 kmol/h"}] * 2}
    assert benzene(solved(halves)["bottoms"]) == pytest.approx(benzene(solved(whole)["bottoms"]))


def test_a_feeds_state_can_be_given_in_three_ways():
    by_fraction = solved(column(feed={"vapor_fraction": 0.4}))
    by_temperature = solved(column(feed={"temperature": f"{by_fraction['feeds'][0]['temperature_K']!r} K"}))
    assert by_temperature["reboiler_duty_W"] == pytest.approx(by_fraction["reboiler_duty_W"])
    assert solved(column(feed={"q": 0.6}))["reboiler_duty_W"] == pytest.approx(by_fraction["reboiler_duty_W"], rel=0.01)


def test_a_hot_feed_under_pressure_flashes_on_its_tray():
    result = solved(column(feed={"temperature": "150 degC", "pressure": "10 bar"}))
    assert result["feeds"][0]["vapor_fraction"] == 0
    assert result["stages"][10]["vapor_flow_mol_s"] > result["stages"][11]["vapor_flow_mol_s"] + 0.2 * 100 / 3.6


@pytest.mark.parametrize(("phase", "key"), [("liquid", "x"), ("vapor", "y")])
def test_a_side_draw_has_its_trays_composition_and_is_not_in_the_flow_onward(phase, key):
    alpha = {"model": "constant-alpha", "alpha": {"benzene": 2.44, "toluene": 1}}
    result = solved(column(side_draws=[{"tray": 5, "phase": phase, "flow": "500 kg/h"}], thermo=alpha))
    (draw,), stages = result["side_draws"], result["stages"]
    assert draw["flow_kg_s"] == pytest.approx(500 / 3600)
    assert draw["mole_fractions"] == stages[5][key]
    source = stages[4 if phase == "liquid" else 6]
    assert stages[5][f"{phase}_flow_mol_s"] == pytest.approx(source[f"{phase}_flow_mol_s"] - draw["flow_mol_s"])


def test_a_side_heater_takes_its_duty_from_the_reboiler():
    plain, heated = (solved(column(side_duties=duties)) for duties in ([], [{"tray": 14, "duty": "300 kW"}]))
    assert plain["reboiler_duty_W"] - heated["reboiler_duty_W"] == pytest.approx(300e3, rel=0.02)


def test_a_colder_feed_trades_reflux_for_heat():
    def at(state):
        return solved(column(purities(0.92, 0.04), {"flow": "10 t/h", **state}, trays=12))

    boiling, cold = at({}), at({"temperature": "20 degC"})
    assert [boiling["reflux_ratio"], cold["reflux_ratio"]] == pytest.approx([2.247, 1.736], abs=1e-3)
    assert [boiling["reboiler_duty_W"], cold["reboiler_duty_W"]] == pytest.approx([1156e3, 1380e3], abs=1e3)
