"""With the trays fixed, Ipopt moves every kind of input to a point that no rated column beats."""

import numpy as np
import pytest
from pyomo.environ import ConcreteModel, Constraint, Objective, SolverFactory, assert_optimal_termination, value

import downcomer
from builders import column, purities, solved, spirit, warned
from downcomer import CaseError
from downcomer.case.load import load_case
from downcomer.case.paths import Quantity, path_in, with_inputs
from downcomer.pyomo import ColumnBlock, ColumnCosts

SPECS = purities(0.9, 0.1)
COLD = {"supply_temperature": "20 degC"}
WARM = {"vapor_fraction": None, "temperature": "60 degC"}
STEAMED = {"distillate_mole_fraction": {"ethanol": 0.6}, "bottoms_mole_fraction": {"ethanol": 1e-3}}


def standing(case, vary, **more):
    return case | {"optimize": {"trays": "fixed", "vary": vary} | more, "costs": case.get("costs", {})}


def cost_at(case, path, number, unit):
    loaded = load_case({key: entry for key, entry in case.items() if key != "optimize"})[0]
    moved = with_inputs(loaded, {path_in(loaded, path): Quantity(number, unit)})
    return solved(moved.to_mapping())["costs"]["total_USD_per_year"]


INPUTS = {
    "a feed across its bubble point": (
        column(SPECS, COLD | WARM, costs={"low_pressure_steam": "30 USD/GJ", "heat_recovery": True}),
        "feeds.1.temperature",
        ["30 degC", "99 degC"],
    ),
    "q": (column(SPECS, COLD, costs={"basis": "luyben"}), "feeds.1.q", [-0.1, 1.3]),
    "a feed's own pressure": (column(SPECS, COLD | {"pressure": "2 bar"}), "feeds.1.pressure", ["1.2 bar", "5 bar"]),
    "a feed's composition": (column(SPECS), "feeds.1.mole_fractions.benzene", [0.3, 0.6]),
    "the pressure, with computed drops": (
        column(SPECS, tray_pressure_drop="computed", efficiency="aiche", trays=16, costs={"pumps": True}),
        "column.pressure",
        ["0.5 bar", "3 bar"],
    ),
    "the pressure, with a vacuum system": (
        column(SPECS, costs={"vacuum_system": True, "reflux_drum": True}),
        "column.pressure",
        ["0.1 bar", "2 bar"],
    ),
    "a side heater": (
        column(SPECS, side_duties=[{"tray": 7, "duty": "100 kW"}]),
        "side_duties.1.duty",
        ["-100 kW", "300 kW"],
    ),
    "a pumparound": (
        column(SPECS, pumparounds=[{"draw_tray": 3, "return_tray": 1, "flow": "200 kmol/h", "duty": "-100 kW"}]),
        "pumparounds.1.duty",
        ["-200 kW", "-10 kW"],
    ),
    "the efficiency": (column(SPECS, efficiency=0.8), "column.efficiency", [0.7, 0.9]),
    "live steam": (
        spirit(STEAMED, reboiler="none", steam={"pressure": "3 bar"}),
        "steam.pressure",
        ["1.5 bar", "9 bar"],
    ),
    "the spacing, which is compiled in": (column(SPECS) | {"trays": {}}, "trays.spacing", ["0.3 m", "0.9 m"]),
}


@pytest.mark.parametrize(("case", "path", "ends"), INPUTS.values(), ids=INPUTS)
def test_no_value_of_an_input_beats_the_one_found(case, path, ends):
    best = downcomer.optimize(standing(case, {path: ends})).to_dict()
    assert (best["trays"], best["feed_trays"]) == (case["column"]["trays"], [case["feeds"][0]["tray"]])
    assert not warned(best, "Ipopt")
    (found,), (low, high) = best["search"]["varied"], (each["bound"] for each in best["search"]["limits"][:2])
    near = np.clip(found["value"] + np.array([-1e-3, 1e-3]) * (high - low), low, high)
    for number in (*np.linspace(low, high, 4)[1:3].tolist(), *near.tolist()):
        assert best["objective"]["value"] <= cost_at(best["case"], path, number, found["unit"]) * (1 + 1e-7)


def most_feed(flooding):
    case = column(SPECS, tray_pressure_drop="0.5 kPa") | {"trays": {"diameter": "1.2 m"}}
    goal = {"objective": {"maximize": "feeds.1.flow"}, "limits": {"flooding": f"<= {flooding}"}}
    return downcomer.optimize(standing(case, {"feeds.1.flow": ["10 kmol/h", "1000 kmol/h"]}, **goal))


def test_the_most_feed_is_that_at_which_a_tray_reaches_the_flooding_limit():
    result = most_feed(0.8)
    best = result.to_dict()
    assert solved(best["case"])["hydraulics"]["flooding_fraction"] == pytest.approx(0.8, rel=1e-5)
    assert best["objective"]["value"] == best["search"]["varied"][0]["value"]
    assert best["search"]["limits"][-1]["marginal"] == pytest.approx(best["objective"]["value"] / 0.8, rel=1e-4)
    assert "Greatest feeds.1.flow" in str(result)


def test_a_spec_can_be_the_objective():
    case = column({"bottoms_mole_fraction": {"benzene": 0.1}})
    goal = {"objective": {"maximize": "specs.distillate_mole_fraction.benzene"}, "limits": {"reflux_ratio": "<= 2"}}
    best = downcomer.optimize(
        standing(case, {"specs.distillate_mole_fraction.benzene": [0.7, 0.9999]}, **goal)
    ).to_dict()
    rated = solved(column({"bottoms_mole_fraction": {"benzene": 0.1}, "reflux_ratio": 2}))
    assert best["objective"]["value"] == pytest.approx(rated["distillate"]["mole_fractions"]["benzene"], rel=1e-6)


@pytest.mark.parametrize(
    ("optimize", "message"),
    [
        ({"objective": {"maximize": "feeds.1.flow"}}, r"optimize.objective.maximize: feeds.1.flow is not free"),
        ({"objective": {"minimize": "feeds.1.flw"}}, "did you mean flow"),
        ({"objective": {"minimize": "feeds.1.flow", "trays": 1}}, "give one path and nothing else"),
        ({"trays": "fixed", "vary": {"feeds.1.tray": [2, 5]}}, "no tray moves"),
        ({"trays": "fxed"}, 'or "fixed" for a column that stands'),
    ],
)
def test_a_wrong_key_names_its_fix(optimize, message):
    with pytest.raises(CaseError, match=message):
        downcomer.optimize(column(SPECS, optimize=optimize))


def test_a_column_that_stands_must_state_its_trays():
    with pytest.raises(CaseError, match=r"feeds\.1\.tray: missing"):
        downcomer.optimize(column(SPECS, {"tray": None}, optimize={"trays": "fixed"}))


def test_the_design_problem_is_a_pyomo_model_that_takes_a_constraint():
    case = standing(
        column(SPECS, COLD | WARM, costs={"basis": "luyben"}), {"feeds.1.temperature": ["30 degC", "99 degC"]}
    )
    model, best = downcomer.design_model(case), downcomer.optimize(case).to_dict()
    assert value(model.objective) == pytest.approx(best["objective"]["value"], rel=1e-6)
    model.hot_feed = Constraint(expr=model.setting["feeds.1.temperature"] >= 368.15)
    assert_optimal_termination(SolverFactory("downcomer").solve(model))
    assert value(model.objective) == pytest.approx(cost_at(case, "feeds.1.temperature", 368.15, "K"), rel=1e-5)


def test_a_column_block_has_the_costs_of_a_rated_column_and_can_be_optimized():
    case, model = column(SPECS, costs={"pumps": True, "reflux_drum": True}), ConcreteModel()
    model.column = ColumnBlock(case)
    model.column.initialize()
    model.costs = ColumnCosts(model.column)
    first = value(model.costs.total_annualized_cost)
    assert first == pytest.approx(solved(case)["costs"]["total_USD_per_year"], rel=1e-6)
    model.column.distillate_mole_fraction["benzene"].unfix()
    model.column.distillate_mole_fraction["benzene"].setlb(0.85)
    model.cost = Objective(expr=model.costs.total_annualized_cost)
    assert_optimal_termination(SolverFactory("downcomer").solve(model))
    eased = solved(case | {"specs": purities(0.85, 0.1)})
    assert value(model.cost) == pytest.approx(eased["costs"]["total_USD_per_year"], rel=1e-5)


def test_an_interrupt_gives_the_best_design_so_far_as_unproved():
    def interrupt(solved_so_far, best):
        if solved_so_far == 4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt) as stopped:
        downcomer.optimize(column(SPECS), progress=interrupt)
    best = stopped.value.result.to_dict()
    assert (best["search"]["proof"], best["search"]["designs_solved"]) == ("unproved", 4)
    assert warned(best, "interrupted")
    assert best["objective"]["value"] == pytest.approx(min(each["value"] for each in best["search"]["designs"]))
