"""As many specs as the column has degrees of freedom, of any kind. Each is held against the column of plain specs."""

import math
import re

import pytest

import downcomer
from builders import column, purities, solved, three_products, total_reflux, vented
from downcomer import CaseError, InfeasibleError
from report_support import drawn

PENTANE_SPLIT = {"distillate_mole_fraction": {"n-hexane": 0.02}, "bottoms_mole_fraction": {"n-pentane": 0.02}}


def flow_of(stream, *names):
    return stream["flow_mol_s"] * sum(stream["mole_fractions"][name] for name in names)


def assert_same_column(found, expected):
    for key in ("reflux_ratio", "reboiler_duty_W", "condenser_duty_W"):
        assert found[key] == pytest.approx(expected[key], rel=1e-6), key


@pytest.fixture(scope="module")
def by_flows():
    return solved(three_products({"flow": "45 kmol/h"}, {"reflux_ratio": 9, "distillate_flow": "12 kmol/h"}))


@pytest.mark.parametrize("key", ["mole_fraction", "mass_fraction", "recovery"])
def test_a_side_draw_is_held_to_a_purity_or_a_recovery(by_flows, key):
    draw = by_flows["side_draws"][0]
    value = flow_of(draw, "toluene") / 12.5 if key == "recovery" else draw[f"{key}s"]["toluene"]
    specs = {
        "reflux_ratio": 9,
        "bottoms_mole_fraction": {"o-xylene": by_flows["bottoms"]["mole_fractions"]["o-xylene"]},
    }
    found = solved(three_products({key: {"toluene": value}}, specs))
    assert_same_column(found, by_flows)
    assert found["side_draws"][0]["flow_mol_s"] == pytest.approx(12.5, rel=1e-6)


def test_a_draws_flow_may_be_set_by_a_third_spec_on_the_ends(by_flows):
    specs = {"reflux_ratio": 9, "distillate_flow": "12 kmol/h", "bottoms_flow": "43 kmol/h"}
    assert_same_column(solved(three_products({}, specs)), by_flows)


def test_four_products_each_have_their_purity():
    names = ["n-pentane", "n-hexane", "n-heptane", "n-octane"]
    draws = [
        {"tray": 7, "mole_fraction": {"n-hexane": 0.9}},
        {"tray": 25, "phase": "vapor", "mole_fraction": {"n-heptane": 0.9}},
    ]
    specs = {"distillate_mole_fraction": {"n-pentane": 0.95}, "bottoms_mole_fraction": {"n-octane": 0.95}}
    found = solved(column(specs, components=names, z=[0.25] * 4, trays=32, side_draws=draws))
    products = [found["distillate"], *found["side_draws"], found["bottoms"]]
    purity = [product["mole_fractions"][name] for product, name in zip(products, names, strict=True)]
    assert purity == pytest.approx([0.95, 0.9, 0.9, 0.95], rel=1e-7)
    assert sum(product["flow_mol_s"] for product in products) == pytest.approx(100 / 3.6)


@pytest.mark.parametrize(("share", "condenser"), [(0, "total"), (1, "partial")])
def test_a_distillate_of_one_phase_is_that_of_the_plain_condenser(share, condenser):
    plain = vented(None, condenser=condenser)
    assert_same_column(solved(vented(share)), solved(plain))


def test_the_two_distillates_are_in_equilibrium_and_add_up():
    found = solved(vented(0.3))
    vapor, liquid, both = (found[f"distillate{part}"] for part in ("_vapor", "_liquid", ""))
    assert vapor["flow_mol_s"] == pytest.approx(0.3 * both["flow_mol_s"])
    assert (vapor["mole_fractions"], liquid["mole_fractions"]) == (found["stages"][0]["y"], found["stages"][0]["x"])
    assert flow_of(vapor, "n-butane") + flow_of(liquid, "n-butane") == pytest.approx(flow_of(both, "n-butane"))
    assert found["reflux_ratio"] == pytest.approx(found["stages"][0]["liquid_flow_mol_s"] / both["flow_mol_s"])


def test_a_condensers_temperature_sets_a_free_vapor_fraction():
    given = solved(vented(0.3))
    found = solved(
        vented("free", PENTANE_SPLIT | {"distillate_temperature": f"{given['distillate']['temperature_K']} K"})
    )
    assert found["distillate_vapor"]["flow_mol_s"] == pytest.approx(given["distillate_vapor"]["flow_mol_s"], rel=1e-6)


def test_the_ends_temperatures_stand_for_a_binarys_purities():
    given = solved(column(purities(0.95, 0.05)))
    specs = {f"{end}_temperature": f"{given[end]['temperature_K']} K" for end in ("distillate", "bottoms")}
    assert_same_column(solved(column(specs)), given)


@pytest.mark.parametrize("spec", [{"distillate_to_feed": 0.35}, {"bottoms_to_feed": "65 %"}])
def test_a_product_over_the_feeds_is_its_flow(spec):
    halves = [column()["feeds"][0] | {"tray": tray, "flow": "50 kmol/h"} for tray in (8, 12)]
    assert_same_column(solved(column({"reflux_ratio": 2.5} | spec, feeds=halves)), solved(column(feeds=halves)))


def test_a_sum_of_fractions_is_what_the_others_leave():
    specs = PENTANE_SPLIT | {"distillate_mole_fraction": {"butane+N-Pentane": 0.98}}
    found = solved(vented(0.3, specs))
    assert_same_column(found, solved(vented(0.3)))
    assert found["case"]["specs"]["distillate_mole_fraction"] == {"n-butane + n-pentane": 0.98}


def test_a_heat_loss_is_a_cooler_on_every_tray():
    coolers = solved(column(trays=4, side_duties=[{"tray": n, "duty": "-5 kW"} for n in range(1, 5)]))
    for lost in ("20 kW", ["5 kW"] * 4):
        assert_same_column(found := solved(column(trays=4, heat_loss=lost)), coolers)
        assert found["heat_loss_W"] == pytest.approx(20e3)
    one = solved(column(trays=4, side_duties=[{"tray": 3, "duty": "-20 kW"}]))
    assert_same_column(solved(column(trays=4, heat_loss=["0 W", "0 W", "20 kW", "0 W"])), one)


def test_total_reflux_is_fenskes_equation():
    found = solved(total_reflux(thermo={"alpha": {"benzene": 2.4, "toluene": 1}}))
    top = found["distillate"]["mole_fractions"]
    assert math.log(top["benzene"] / top["toluene"] * 9) == pytest.approx(7 * math.log(2.4))
    assert (found["distillate"]["flow_mol_s"], found["bottoms"]["flow_mol_s"], found["reflux_ratio"]) == (0, 0, None)
    assert found["condenser_duty_W"] == pytest.approx(-50e3)


def test_total_reflux_is_the_limit_of_a_column_with_products():
    found = solved(total_reflux(efficiency=0.6, heat_loss="4 kW"))
    specs = {"reflux_ratio": 1e7, "bottoms_mole_fraction": {"benzene": 0.1}}
    nearly = solved(column(specs, trays=6, efficiency=0.6))
    assert found["distillate"]["mole_fractions"] == pytest.approx(nearly["distillate"]["mole_fractions"], rel=1e-5)
    assert found["condenser_duty_W"] == pytest.approx(-46e3)


@pytest.mark.parametrize("efficiency", [0.25, 1.1])
def test_an_efficiency_is_fitted_to_the_top_at_total_reflux(efficiency):
    top = solved(total_reflux(efficiency=efficiency))["distillate"]["mole_fractions"]["benzene"]
    measured = {"reflux_flow": "1 t/h", "distillate_mole_fraction": {"benzene": top}}
    assert solved(total_reflux(measured, efficiency="fit"))["fitted_efficiency"] == pytest.approx(efficiency, rel=1e-6)


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (three_products({}), r"takes 3 specs .* side_draws\.1, whose flow is not given\) and has 2; add 1"),
        (three_products({"flow": "1 mol/s", "recovery": {"toluene": 0.5}}), r"drop 1 of .*side_draws\.1\.recovery"),
        (vented("free"), "add 1, such as .*distillate_temperature"),
        (vented(0.5, condenser="total"), r"column\.distillate_vapor_fraction: it needs a partial condenser"),
        (column({"distillate_to_feed": 0.3, "bottoms_flow": "70 kmol/h"}), "dependent: by the overall"),
        (column({"distillate_temperature": "82 degC", "distillate_mass_fraction": {"benzene": 0.9}}), "boiling point"),
        (column({"distillate_temperature": "60 degC", "reflux_ratio": 2}, reflux_temperature="60 degC"), "dependent"),
        (vented(0.2, {"distillate_mole_fraction": {"butane + pentane": 0.98, "hexane": 0.02}}), "dependent"),
        (vented(0.2, PENTANE_SPLIT | {"bottoms_mole_fraction": {"butane + pentan": 0.1}}), 'mean "n-pentane"'),
        (column({"reflux_ratio": 2, "bottoms_mole_fraction": {"benzene + toluene": 0.5}}), "all the components"),
        (
            three_products(
                {"recovery": {"toluene": 0.8}},
                {f"{end}_recovery": {"toluene": 0.1} for end in ("distillate", "bottoms")},
            ),
            "the others fix each",
        ),
        (column(heat_loss="-2 kW"), r"column\.heat_loss: .* a loss is positive"),
        (column(heat_loss=["2 kW"]), "1 values for 20 trays"),
        (total_reflux(efficiency="fit"), "takes 1 spec"),
        (total_reflux({"reboiler_duty": "1 kW", "tray_temperature": {"2": "85 degC"}}), 'efficiency = "fit"'),
        (total_reflux({}), "give one of reboiler_duty, reflux_flow"),
        (total_reflux() | {"specs": {"reflux_ratio": 2}}, "specs: a column at total reflux has none"),
    ],
)
def test_specs_that_do_not_define_a_column_are_bad_input(case, words):
    with pytest.raises(CaseError, match=words):
        solved(case)


def test_a_limit_on_the_third_spec_is_one_that_solves():
    specs = {"reflux_ratio": 2, "distillate_flow": "10 kmol/h"}
    with pytest.raises(InfeasibleError, match="below the minimum reflux") as refusal:
        solved(three_products(specs=specs))
    least = float(re.search(r"reflux_ratio can be no less than ([\d.]+\d)", str(refusal.value))[1])
    found = solved(three_products(specs=specs | {"reflux_ratio": 1.01 * least}))
    assert found["side_draws"][0]["mole_fractions"]["toluene"] == pytest.approx(0.85)


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (three_products({"mole_fraction": {"o-xylene": 0.9}}), "overall material balance"),
        (column({"reflux_ratio": 2, "distillate_to_feed": 1.2}), "distillate_to_feed must be below 1"),
        (column({"reflux_ratio": 2, "bottoms_temperature": "119 degC"}), r"no more than 110\.\d+ degC"),
        (vented("free", PENTANE_SPLIT | {"distillate_temperature": "5 degC"}), "where distillate_vapor vanishes"),
        (
            column({"reflux_ratio": 2}, {"vapor_fraction": 1, "tray": 20}, reboiler="none", heat_loss="2 MW"),
            r"heat loss is too large.* 922\.9 kW for column\.heat_loss",
        ),
        (total_reflux(heat_loss="60 kW"), "sends no vapor to the condenser"),
        (
            total_reflux({"reboiler_duty": "1 kW", "distillate_mole_fraction": {"benzene": 0.05}}, efficiency="fit"),
            "No efficiency makes",
        ),
    ],
)
def test_specs_out_of_reach_are_refused_with_their_limit(case, words):
    with pytest.raises(InfeasibleError, match=words):
        solved(case)


@pytest.mark.parametrize(
    ("case", "path", "values"),
    [
        (three_products(), "side_draws.1.mole_fraction.toluene", [0.8, 0.85]),
        (vented(0.3), "column.distillate_vapor_fraction", [0, 0.3]),
        (column(heat_loss="9 kW"), "column.heat_loss", ["0 kW", "9 kW"]),
        (total_reflux(), "total_reflux.bottoms_mole_fractions.benzene", [0.3, 0.1]),
    ],
)
def test_a_sweep_ends_at_the_case_itself(case, path, values):
    swept = downcomer.sweep(case | {"sweep": {"vary": {path: values}}}, workers=1)
    first, last = (point["result"] for point in swept.to_dict()["points"])
    assert last["stages"][3]["x"] == pytest.approx(solved(case)["stages"][3]["x"], rel=1e-6)
    assert last["stages"][3]["x"] != pytest.approx(first["stages"][3]["x"], rel=1e-6)
    assert "2 solved" in str(swept)


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (vented(0.3, heat_loss="15 kW"), ["distillate vapor", "distillate liquid", "Heat loss     15 kW"]),
        (total_reflux(efficiency=0.7) | {"costs": {}}, ["Total reflux"]),
    ],
)
def test_the_report_shows_them(case, words):
    result = downcomer.simulate(case)
    assert all(each in str(result) for each in words)
    assert all(drawn(result, name).has_data() for name in ("column", "mccabe-thiele", "temperature", "flows"))
    assert solved(result.to_dict()["case"])["stages"][2]["x"] == pytest.approx(result.to_dict()["stages"][2]["x"])


def test_a_design_at_total_reflux_has_the_fewest_trays():
    bounded = {"reboiler_duty": "50 kW", "distillate_mole_fraction": {"benzene": ">= 0.99"}}
    trays = downcomer.optimize(total_reflux(bounded, efficiency=0.7)).to_dict()["trays"]
    tops = [solved(total_reflux(trays=n, efficiency=0.7))["distillate"]["mole_fractions"] for n in (trays - 1, trays)]
    assert tops[0]["benzene"] < 0.99 <= tops[1]["benzene"]


@pytest.mark.parametrize("case", [three_products(), vented(0.3), total_reflux()])
def test_the_shortcut_methods_name_what_they_lack(case):
    with pytest.raises(CaseError, match="the shortcut methods have none"):
        downcomer.shortcut(case)


def test_a_ratio_and_both_of_its_flows_are_dependent():
    specs = {"reflux_ratio": 10, "reflux_flow": "150 kmol/h", "distillate_flow": "15 kmol/h"}
    with pytest.raises(CaseError, match="dependent: the ratio is that of the two flows"):
        solved(three_products({}, specs))
