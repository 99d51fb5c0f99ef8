"""McCabe-Thiele and Ponchon-Savarit: their formulas, their limits, and the rigorous column that they approximate."""

import json
import math

import numpy as np
import pytest

import downcomer
from builders import column, mixed, purities, solved, spirit, warned
from textbooks import design

ALPHA = {"model": "constant-alpha", "alpha": {"benzene": 2.44, "toluene": 1}}
METHANOL = {
    "components": ["methanol", "water"],
    "thermo": {"model": "constant-alpha", "alpha": {"methanol": 3.8, "water": 1}},
    "z": [0.3, 0.7],
}
STEAM = {"reboiler": "none", "steam": {}}
SPECS = purities(0.92, 0.04) | {"reflux_factor": 1.4}
WASH = purities(0.98, 0.005, "methanol") | {"reflux_factor": 1.4}
PONCHON = {"shortcut": {"method": "ponchon-savarit"}}
HEADLINE = ("minimum_reflux_ratio", "minimum_stages", "reflux_ratio", "fractional_stages", "feed_stage", "real_trays")


def headline(result):
    return [result[key] for key in HEADLINE]


def per_distillate(result):
    """F, W and the steam."""
    flows = result["feeds"][0]["flow_mol_s"], result["bottoms"]["flow_mol_s"], result["steam_flow_mol_s"]
    return [flow / result["distillate"]["flow_mol_s"] for flow in flows]


def test_the_minimum_reflux_and_stages_at_a_constant_alpha():
    result = design(column(SPECS, thermo=ALPHA, trays=None))
    assert result["minimum_reflux_ratio"] == pytest.approx(1.617, abs=5e-4)
    assert result["minimum_stages"] == pytest.approx(math.log(0.92 / 0.08 * 0.96 / 0.04) / math.log(2.44))
    assert result["reflux_ratio"] == pytest.approx(1.4 * result["minimum_reflux_ratio"])
    assert (result["pinch"]["kind"], result["pinch"]["x"]) == ("feed", pytest.approx(0.35))
    assert json.loads(json.dumps(result, allow_nan=False)) == result


@pytest.mark.parametrize("q", [-0.2, 0, 0.5, 1.3])
def test_the_three_methods_agree_where_their_assumptions_hold(q):
    mccabe, ponchon, fug = design(column(SPECS, {"q": q}, thermo=ALPHA))["methods"].values()
    assert ponchon == pytest.approx(mccabe)
    for key in ("minimum_reflux_ratio", "minimum_stages", "condenser_duty_W", "reboiler_duty_W"):
        assert fug[key] == pytest.approx(mccabe[key])


def test_cold_reflux_saves_the_reflux_that_it_condenses():
    boiling, cold = (design(column(SPECS, thermo=ALPHA, reflux_subcooling=f"{dT} K")) for dT in (0, 30))
    assert cold["reflux_ratio"] == pytest.approx(1.4 * boiling["minimum_reflux_ratio"] - cold["delta_reflux"])
    assert cold["fractional_stages"] == pytest.approx(boiling["fractional_stages"])
    rigorous = solved(column(purities(0.92, 0.04), thermo=ALPHA, reflux_subcooling="30 K"))
    shares = [result["delta_reflux"] / result["reflux_ratio"] for result in (cold, rigorous)]
    assert shares[0] == pytest.approx(shares[1])


@pytest.mark.parametrize("variant", ["q-line", "refined"])
def test_the_lines_of_a_cold_feed_meet_where_the_formula_says(variant):
    result = design(column(SPECS, {"q": 1.3}, thermo=ALPHA) | {"shortcut": {"cold_feed": variant}})
    F, R, (dF,) = per_distillate(result)[0], result["reflux_ratio"], result["delta_feed"]
    upper, lower = result["diagram"]["operating_lines"]
    x_1 = (F * (R + 1) * 0.35 + dF * 0.92) / (F * (R + 1) + dF)
    assert (upper["x"][-1], upper["y"][-1]) == pytest.approx((x_1, (R * x_1 + 0.92) / (R + 1)))
    assert lower["y"] == pytest.approx([((R + F + dF) * x + 0.92 - F * 0.35) / (R + 1 + dF) for x in lower["x"]])
    curve, cold = result["diagram"]["equilibrium"], result["feeds"][0]["temperature_K"]
    heated, boiling = np.interp([x_1 if variant == "refined" else 0.35, 0.35], curve["x"], curve["temperature_K"])
    assert dF == pytest.approx(0.3 * F * (heated - cold) / (boiling - cold), rel=1e-4)


def test_live_steam_ends_the_stripping_line_on_the_axis():
    result = design(column(WASH, {"q": 1.1}, **METHANOL, **STEAM))
    (F, W, S), R, (dF,) = per_distillate(result), result["reflux_ratio"], result["delta_feed"]
    assert pytest.approx((R + 1 + dF, R + F + dF, W * 0.005 + 0.98)) == (S, W, F * 0.3)
    line = result["diagram"]["operating_lines"][-1]
    assert (line["x"][-1], line["y"][-1]) == pytest.approx((0.005, 0), abs=1e-12)


def test_a_vapor_feed_with_live_steam():
    result = design(column(WASH, {"q": 0}, **METHANOL, **STEAM))
    (F, W, S), R = per_distillate(result), result["reflux_ratio"]
    assert pytest.approx((R, R + 1 - F)) == (W, S)
    assert result["diagram"]["operating_lines"][0]["y"][-1] == pytest.approx(0.3)


@pytest.mark.parametrize(("heating", "x_W"), [({}, 1e-8), (STEAM, 1e-8), ({}, 1e-20)])
def test_the_closed_form_counts_the_dilute_stages(heating, x_W):
    specs = purities(0.98, x_W, "methanol") | {"reflux_factor": 1.4}
    dilute = design(column(specs, **METHANOL, **heating))["dilute_end"]
    assert dilute["slope"] == pytest.approx(3.8)
    assert math.ceil(dilute["closed_form_stages"]) == dilute["stepped_stages"] > 10


def test_the_minimum_reflux_finds_a_tangent_pinch():
    result = design(spirit(purities(0.83, 0.01, "ethanol") | {"reflux_factor": 1.2}))
    curve = downcomer.vle("ethanol", "water", pressure="1 atm", model="nrtl", data="chemsep").to_dict()
    needed = [(0.83 - y) / (y - x) for x, y in zip(curve["x"], curve["y"], strict=True) if 0.1 <= x < 0.83]
    assert result["minimum_reflux_ratio"] == pytest.approx(max(needed), rel=1e-3)
    assert result["pinch"]["tangent"]
    assert max(needed) > 1.3 * needed[0]


def test_the_internal_energy_saving_and_the_overall_efficiency():
    result = design(column(SPECS, thermo=ALPHA, efficiency=0.5))
    R, trays, above = result["reflux_ratio"], result["real_trays"], result["feed_trays"][0] - 1
    assert result["internal_energy_saving"] == pytest.approx((above * R / (R + 1) + trays - above) / trays)
    assert result["overall_efficiency"] == (result["theoretical_stages"] - 1) / trays == pytest.approx(0.5, abs=0.03)


SECOND_FEED = {"flow": "40 kmol/h", "mole_fractions": {"benzene": 0.7, "toluene": 0.3}, "q": 0.6}
TWINS = {
    "ideal trays": column(SPECS, thermo=ALPHA),
    "cold, on real trays": column(SPECS, {"q": 1.3}, thermo=ALPHA, efficiency=0.6, reflux_subcooling="25 K"),
    "a part vapor feed": column(SPECS, {"q": 0.4}, thermo=ALPHA, efficiency={"rectifying": 0.7, "stripping": 0.5}),
    "a partial condenser": column(SPECS, thermo=ALPHA, condenser="partial", efficiency=0.8),
    "live steam": column(WASH, efficiency=0.6, **METHANOL, **STEAM),
    "steam and a reboiler": column(WASH, steam={"flow": "15 kmol/h"}, **METHANOL),
    "two feeds": column(SPECS, thermo=ALPHA, feeds=[*column()["feeds"], SECOND_FEED]),
    "a liquid draw": column(SPECS, thermo=ALPHA, side_draws=[{"tray": 3, "flow": "8 kmol/h"}]),
    "a vapor draw": column(SPECS, thermo=ALPHA, side_draws=[{"tray": 9, "phase": "vapor", "flow": "8 kmol/h"}]),
    "a side cooler": column(SPECS, thermo=ALPHA, side_duties=[{"tray": 3, "duty": "-150 kW"}]),
    "a stripper": column(purities(0.5, 0.02), thermo=ALPHA, condenser="none", efficiency=0.7),
    "a predicted efficiency": column(SPECS, thermo=ALPHA, efficiency="kafarov"),
    "real enthalpies": spirit(purities(0.8, 0.002, "ethanol") | {"reflux_factor": 1.5}, {"q": 1.1}) | PONCHON,
}


@pytest.mark.parametrize("name", TWINS)
def test_the_rigorous_column_makes_the_products_on_the_trays_found_and_not_on_one_fewer(name):
    case = TWINS[name]
    result = design(case)
    light = result["diagram"]["component"]
    specs = {"distillate_flow": f"{result['distillate']['flow_mol_s']} mol/s"}
    specs |= {"reflux_ratio": result["reflux_ratio"]} if result["reflux_ratio"] else {}
    feeds = [feed | {"tray": tray} for feed, tray in zip(case["feeds"], result["feed_trays"], strict=True)]
    enough, fewer = (
        solved(case | {"specs": specs, "feeds": feeds, "column": case["column"] | {"trays": trays}})["bottoms"]
        for trays in (result["real_trays"], result["real_trays"] - 1)
    )
    assert enough["mole_fractions"][light] <= result["diagram"]["x_bottoms"] < fewer["mole_fractions"][light]


@pytest.mark.parametrize("efficiency", [0.6, [0.5, 0.9, 1.1, 0.7] * 3])
def test_stepping_retraces_a_rigorous_profile(efficiency):
    case = column(feed={"q": 0.7, "tray": 6}, thermo=ALPHA, trays=12, efficiency=efficiency)
    result, stages = design(case), solved(case)["stages"]
    assert warned(result, "simulated first")
    stepped = [step["x"] for step in result["diagram"]["real_steps"]]
    above = min(6, *result["feed_trays"]) - 1
    assert above > 3
    assert stepped[:above] == pytest.approx([stage["x"]["benzene"] for stage in stages[1 : above + 1]], abs=1e-8)


def test_ponchon_savarit_has_the_minimum_and_the_duties_of_an_endless_column():
    case = column(purities(0.92, 0.04), {"temperature": "40 degC"}, trays=150, reflux_subcooling="20 K")
    rigorous, result = solved(case), design(case | {"specs": SPECS | {"reflux_factor": 1 + 1e-6}} | PONCHON)
    for key in ("reflux_ratio", "condenser_duty_W", "reboiler_duty_W"):
        assert result[key] == pytest.approx(rigorous[key], rel=1e-4)


def test_a_rectifier_has_the_minimum_of_its_vapor_feed():
    specs = {"distillate_mole_fraction": {"benzene": 0.92}, "reflux_factor": 1.5}
    result = design(column(specs, {"q": 0}, thermo=ALPHA, reboiler="none"))
    dew = 0.35 / (2.44 - 1.44 * 0.35)
    assert result["minimum_reflux_ratio"] == pytest.approx((0.92 - 0.35) / (0.35 - dew))
    by_recovery = {"distillate_recovery": {"benzene": 0.92 / 0.35 / (result["reflux_ratio"] + 1)}}
    again = column(by_recovery | {"reflux_ratio": result["reflux_ratio"]}, {"q": 0}, thermo=ALPHA, reboiler="none")
    assert headline(design(again)) == pytest.approx(headline(result))


@pytest.mark.parametrize("method", ["mccabe-thiele", "ponchon-savarit", "fug"])
def test_the_design_does_not_depend_on_how_it_is_asked_for(method):
    def asked(specs, flow="100 kmol/h", **changes):
        case = column(specs, {"q": 1.2, "flow": flow}, efficiency=0.7, reflux_subcooling="15 K", **changes)
        return design(case | {"shortcut": {"method": method}})

    first = asked(SPECS)
    top, bottom, products = first["distillate"], first["bottoms"], purities(0.92, 0.04)
    recovery = top["flow_mol_s"] * 0.92 / (35 / 3.6)
    same = [
        asked(SPECS, "1 g/h"),
        asked(SPECS, components=["toluene", "benzene"], z=[0.65, 0.35]),
        asked(purities(0.08, 0.96, "toluene") | {"reflux_ratio": first["reflux_ratio"]}),
        asked(products | {"reboiler_duty": f"{first['reboiler_duty_W']} W"}),
        asked(products | {"condenser_duty": f"{first['condenser_duty_W']} W"}),
        asked(products | {"reflux_flow": f"{first['reflux_ratio'] * top['flow_kg_s']} kg/s"}),
        asked(
            {"distillate_mass_fraction": {"benzene": top["mass_fractions"]["benzene"]}, "reflux_factor": 1.4}
            | {"distillate_recovery": {"benzene": recovery}}
        ),
        asked(
            {"bottoms_mole_fraction": {"benzene": 0.04}, "bottoms_flow": f"{bottom['flow_kg_s']} kg/s"}
            | {"boilup_ratio": first["boilup_ratio"]}
        ),
    ]
    for result in same:
        assert headline(result) == pytest.approx(headline(first), rel=1e-6)


def test_a_table_is_stepped_on_as_measured():
    x = np.linspace(0.05, 0.95, 10)
    table = {"x": x.tolist(), "y": (2.44 * x / (1 + 1.44 * x)).tolist()}
    by_table, by_alpha = (design(column(SPECS, thermo=thermo)) for thermo in ({"table": table}, ALPHA))
    assert headline(by_table) == pytest.approx(headline(by_alpha))


def test_real_trays_are_stepped_where_the_stripping_line_ends_short_of_the_top():
    specs = purities(0.36, 5e-8, "ethyl acetate") | {"reflux_factor": 2.5}
    result = design(mixed(["ethyl acetate", "water"], [0.0037, 0.9963], specs, efficiency=0.5) | PONCHON)
    liquids = [step["x"] for step in result["diagram"]["real_steps"]]
    assert liquids == sorted(liquids, reverse=True)
    assert liquids[0] < 0.0037
    assert result["real_trays"] > result["theoretical_stages"]


def test_packing_gets_its_height():
    result = design(column(SPECS, thermo=ALPHA, hetp="0.5 m"))
    assert result["packed_height_m"] == pytest.approx(0.5 * (result["fractional_stages"] - 1))


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (column(purities(0.92, 0.04)), "reflux_factor = 1.3 was used"),
        (column(purities(0.5, 0.2) | {"reflux_factor": 2}), "need no reflux"),
        (column(SPECS, efficiency="vortex"), '"vortex" is outside its range'),
        (column(SPECS, efficiency={"benzene": 0.6, "toluene": 0.7}), "the mean of those given"),
        (column(trays=150, specs={"reflux_ratio": 1, "distillate_flow": "35 kmol/h"}) | PONCHON, "simulated first"),
    ],
)
def test_what_was_assumed_is_said(case, words):
    assert warned(design(case), words)


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (column(purities(0.92, 0.04) | {"reflux_ratio": 1.5}, thermo=ALPHA), "minimum reflux ratio of 1.617"),
        (column(SPECS | {"reflux_factor": 1}), "reflux_factor above 1"),
        (spirit(purities(0.95, 0.01, "ethanol")), "azeotrope"),
        (column(SPECS, thermo=ALPHA | {"alpha": {"benzene": 1, "toluene": 1}}), "equally volatile"),
        (column(purities(0.9, 0.35)), "overall"),
        (mixed(["water", "acetic acid"], [0.4, 0.6], purities(0.9, 0.1, "water"), **STEAM), "use a reboiler"),
        (column(purities(0.3, 0.04)), "overall material balance"),
        (column(purities(0.1, 0.9)), "more volatile"),
        (column(purities(0.9, 0.04), condenser="none"), "add a condenser"),
        (column(purities(0.9, 0.3), reboiler="none"), "No vapor rises"),
        (column(SPECS, reflux_temperature="120 degC"), "distillate boils at"),
        (column(SPECS, side_draws=[{"tray": 40, "flow": "1 kmol/h"}]), "side_draws.1.tray is 40"),
        (column(SPECS, components=["benzene", "toluene", "water"], z=[0, 0.6, 0.4]), "no feed holds any benzene"),
    ],
)
def test_what_cannot_be_is_refused_with_the_reason(case, message):
    with pytest.raises(downcomer.InfeasibleError, match=message):
        design(case)


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (column({"reflux_factor": 1.3}), "specs: .* two product specs"),
        (column(SPECS | {"distillate_mole_fraction": {"toluene": 1e-18}}), "from a pure one"),
        (column(SPECS | {"boilup_ratio": 2}), "each set the reflux"),
        (column({"distillate_flow": "35 kmol/h", "bottoms_flow": "65 kmol/h"}), "dependent"),
        (column(SPECS | {"tray_temperature": {"3": "90 degC"}}), "specs.tray_temperature"),
        (column({"distillate_flow": "9 kmol/h", "reflux_ratio": 9}, {"q": 0}, reboiler="none"), "a rectifier takes"),
        (column(SPECS, components=["benzene", "toluene", "cumene"], z=[0.3, 0.4, 0.3]) | PONCHON, "shortcut.method"),
        (column(SPECS, efficiency=[0.7] * 20) | {"shortcut": {"stepping": "bottom-up"}}, "shortcut.stepping"),
        (column(SPECS, efficiency=0.9, efficiency_type="vaporization"), "column.efficiency"),
    ],
)
def test_mistakes(case, message):
    with pytest.raises(downcomer.CaseError, match=message):
        design(case)
