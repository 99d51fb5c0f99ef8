"""reflux_factor as a spec of a rigorous column."""

import re

import pytest

import downcomer
from builders import column, purities, solved, spirit, warned
from downcomer.case.load import load_case
from downcomer.classic.reflux_factor import solve_at_factor
from downcomer.column.solve import solve_column
from textbooks import design

FACTOR = {"reflux_factor": 1.3}
PURE = {"distillate_mole_fraction": {"benzene": 0.92}}
BY_FLOW = FACTOR | {"distillate_flow": "35 kmol/h"}
CASES = {
    "a purity": column(FACTOR | PURE),
    "a flow": column(BY_FLOW),
    "cold reflux": column(FACTOR | {"bottoms_mass_fraction": {"benzene": 0.02}}, {"q": 1.2}, reflux_subcooling="30 K"),
    "real enthalpies": column(BY_FLOW) | {"shortcut": {"method": "ponchon-savarit"}},
    "live steam": spirit(FACTOR | {"bottoms_mole_fraction": {"ethanol": 0.001}}, reboiler="none", steam={}),
    "three components": column(BY_FLOW, components=["benzene", "toluene", "cumene"], z=[0.35, 0.4, 0.25]),
}


@pytest.mark.parametrize("name", CASES)
def test_the_reflux_is_that_multiple_of_the_minimum_for_the_columns_own_products(name):
    case = CASES[name]
    result, (light, heavy, *others) = solved(case), case["components"]
    top, bottom, (feed,) = result["distillate"], result["bottoms"], result["feeds"]
    made = purities(top["mole_fractions"][light], bottom["mole_fractions"][light], light)
    if others:
        made = {
            f"{end}_recovery": {
                key: result[end]["flow_mol_s"] * result[end]["mole_fractions"][key] / feed["flow_mol_s"] / z
            }
            for end, key, z in (("distillate", light, 0.35), ("bottoms", heavy, 0.4))
        }
    minimum = design(case | {"specs": made})["minimum_reflux_ratio"]
    assert result["reflux_ratio"] + result["delta_reflux"] == pytest.approx(1.3 * minimum, rel=1e-6)
    assert result["case"]["specs"].keys() == case["specs"].keys()


def test_a_start_from_a_far_column_gives_the_same_one():
    case = load_case(column(BY_FLOW, trays=8))[0]
    cold = solve_at_factor(case).profile
    for ratio in (0.2, 40):
        far = solve_column(load_case(column({"reflux_ratio": ratio, "distillate_flow": "35 kmol/h"}))[0])
        assert pytest.approx(cold.L, rel=1e-6) == solve_at_factor(case, far.profile).profile.L


def test_too_few_trays_are_refused_with_the_least_factor_that_they_can_have():
    with pytest.raises(downcomer.InfeasibleError, match="least reflux_factor") as caught:
        solved(column(BY_FLOW, trays=4))
    least = float(re.search(r"about ([\d.]+),", str(caught.value))[1])
    assert solved(column(BY_FLOW | {"reflux_factor": 1.01 * least}, trays=4))["reflux_ratio"] > 0
    with pytest.raises(downcomer.InfeasibleError):
        solved(column(BY_FLOW | {"reflux_factor": 0.99 * least}, trays=4))


def test_products_that_need_no_reflux_get_none():
    result = solved(column(FACTOR | {"distillate_mole_fraction": {"benzene": 0.5}}))
    assert result["reflux_ratio"] == 0
    assert warned(result, "need no reflux")


def test_a_factor_of_one_is_refused():
    with pytest.raises(downcomer.InfeasibleError, match="above 1"):
        solved(column(PURE | {"reflux_factor": 1}))
