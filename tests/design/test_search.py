"""Continuous inputs, limits, objectives and margins, each checked against plain `simulate` runs."""

import pytest

import downcomer
from builders import column, purities, solved, spirit, warned
from design_search import GDPLIB, GDPLIB_STARTS, gdplib_from
from downcomer import CaseError, InfeasibleError

SPECS = purities(0.95, 0.05)
PRESSURE = {"vary": {"column.pressure": ["0.2 bar", "3 bar"]}}


def designed(case, **options):
    return downcomer.optimize(case, **options).to_dict()


def margin(result, path, side):
    return next(each for each in result["search"]["limits"] if (each["path"], each["side"]) == (path, side))


def cost(case):
    return solved(case | {"costs": case.get("costs", {})})["costs"]["total_USD_per_year"]


@pytest.mark.parametrize("start", GDPLIB_STARTS)
def test_the_gdplib_column_has_10_trays_and_its_feed_on_6_from_any_start(start):
    best = designed(gdplib_from(*start))
    assert (best["trays"], best["feed_trays"]) == (10, [6])
    assert best["objective"]["value"] == pytest.approx(19_227, abs=1)


def test_an_exhaustive_search_says_what_it_proved():
    local, whole = designed(GDPLIB), designed(GDPLIB, exhaustive=True)
    assert (local["search"]["proof"], whole["search"]["proof"]) == ("neighbors", "exhaustive")
    assert "all 92 designs" in whole["search"]["statement"]
    assert [design["trays"] for design in whole["search"]["trade_off"]] == list(range(8, 16))
    second = whole["search"]["runners_up"][0]
    assert (second["trays"], second["feed_trays"], second["value"]) == (10, [5], pytest.approx(19_307, abs=1))


def test_more_trays_trade_capital_for_energy():
    curve = designed(column(SPECS))["search"]["trade_off"]
    assert len(curve) > 5
    assert [each["operating_USD_per_year"] for each in curve] == sorted(
        (each["operating_USD_per_year"] for each in curve), reverse=True
    )
    assert curve[-1]["capital_USD"] > curve[len(curve) // 2]["capital_USD"]


def test_a_free_pressure_beats_every_fixed_one_and_rates_the_same():
    best = designed(column(SPECS, optimize=PRESSURE))
    fixed = [designed(column(SPECS, pressure=f"{bar} bar"))["objective"]["value"] for bar in (0.3, 0.7, 1.1, 2)]
    assert best["objective"]["value"] <= min(fixed)
    assert cost(best["case"]) == pytest.approx(best["objective"]["value"])


def test_the_best_feed_temperature_is_a_minimum_when_its_heat_is_paid_for():
    feed = {"flow": "1000 kmol/h", "supply_temperature": "20 degC", "vapor_fraction": None}
    vary = {"vary": {"feeds": {"1": {"temperature": ["20 degC", "90 degC"]}}}}
    best = designed(column(SPECS, feed, optimize=vary, costs={"heat_recovery": True}))
    T = best["search"]["varied"][0]["value"]
    assert 300 < T < 360
    for other in (T - 0.2, T + 0.2):
        assert (
            cost(best["case"] | {"feeds": [best["case"]["feeds"][0] | {"temperature": f"{other} K"}]})
            > best["objective"]["value"]
        )


def test_free_heat_runs_to_the_bound_and_says_why():
    best = designed(column(SPECS, optimize={"vary": {"feeds.1.temperature": ["20 degC", "75 degC"]}}))
    assert best["feeds"][0]["temperature_K"] == pytest.approx(348.15)
    assert warned(best, "feeds.1.temperature", "upper bound of 75.00 degC")
    assert warned(best, "feeds.1.supply_temperature")


def test_steam_flow_and_sub_cooling_are_chosen_together():
    vary = {"steam.flow": ["1 kmol/h", "20 kmol/h"], "column.reflux_subcooling": ["0 K", "20 K"]}
    options = {"objective": {"reboiler_duty": "1 per kW", "reflux_ratio": 1}, "trays": [20, 20], "vary": vary}
    best = designed(spirit(purities(0.8, 0.001, "ethanol"), steam={}, optimize=options))
    assert [each["value"] for each in best["search"]["varied"]] == pytest.approx([20 / 3.6, 20])


def test_bounds_that_bind_give_the_design_of_exact_specs():
    exact, bounded = designed(column(SPECS)), designed(column(purities(">= 95 %", {"max": 0.05})))
    assert bounded["objective"] == {"name": "tac", "value": pytest.approx(exact["objective"]["value"])}
    path = "specs.distillate_mole_fraction.benzene"
    costs = [cost(exact["case"] | {"specs": purities(0.95 + step, 0.05)}) for step in (-1e-5, 1e-5)]
    assert margin(bounded, path, "min")["marginal"] == pytest.approx((costs[1] - costs[0]) / 2e-5, rel=1e-3)
    assert margin(exact, path, "equal")["marginal"] == pytest.approx((costs[1] - costs[0]) / 2e-5, rel=1e-5)


def test_of_three_bounds_the_slack_one_does_not_bind():
    def best(recovery):
        specs = purities(">= 0.95", "<= 0.1") | {"distillate_recovery": {"benzene": f">= {recovery}"}}
        return designed(column(specs, optimize={"trays": [20, 20]}))

    found = best(0.98)
    assert not margin(found, "specs.bottoms_mole_fraction.benzene", "max")["binding"]
    recovery = margin(found, "specs.distillate_recovery.benzene", "min")
    assert 0.98 - 1e-9 < recovery["value"] < 0.98 + 1e-6
    slope = (best(0.9801)["objective"]["value"] - best(0.9799)["objective"]["value"]) / 2e-4
    assert recovery["marginal"] == pytest.approx(slope, rel=1e-3)
    assert designed(found["case"])["objective"] == {"name": "tac", "value": pytest.approx(found["objective"]["value"])}


def test_a_temperature_limit_sets_the_pressure():
    options = PRESSURE | {"objective": {"capital": 1}, "trays": [14, 14]}
    best = designed(column(SPECS | {"bottoms_temperature": "<= 100 degC"}, optimize=options, costs={"basis": "luyben"}))
    limit = margin(best, "bottoms_temperature", "max")
    assert 373.15 - 1e-3 < best["bottoms"]["temperature_K"] <= 373.15 + 1e-6
    assert limit["binding"]
    assert limit["marginal"] < 0


def test_a_limit_that_nothing_can_keep_is_infeasible():
    with pytest.raises(
        InfeasibleError, match=r"bottoms_temperature of at most 90.00 degC.*108\.\d+ degC.*column.pressure"
    ):
        designed(column(SPECS | {"bottoms_temperature": "<= 90 degC"}))


def test_a_height_limit_binds_through_whole_trays():
    best = designed(column(SPECS, optimize={"limits": {"height": {"max": "10 m"}}}))
    assert best["trays"] == 11
    assert margin(best, "height", "max")["marginal"] < 0


def test_a_flooding_limit_takes_trays_in_a_given_shell_and_sizes_an_open_one():
    limit = {"flooding": "<= 70 %"}
    free, tight = (
        designed(column(SPECS | more, tray_pressure_drop="0 Pa") | {"trays": {"diameter": "1.05 m"}})
        for more in ({}, limit)
    )
    assert free["hydraulics"]["flooding_fraction"] > 0.7 >= tight["hydraulics"]["flooding_fraction"]
    assert tight["trays"] > free["trays"]
    sized = designed(column(SPECS | limit))
    assert sized["hydraulics"]["flooding_fraction"] == pytest.approx(0.7)
    assert margin(sized, "flooding", "max")["marginal"] < 0


def test_a_side_draw_with_no_tray_finds_the_best_one():
    specs = {"distillate_mole_fraction": {"benzene": 0.95}, "bottoms_mole_fraction": {"benzene": 0.05}}
    options = {"objective": "n(R+1)", "trays": [10, 11], "limits": {"side_draws.1.mole_fractions.benzene": ">= 0.7"}}
    case = column(specs, side_draws=[{"flow": "10 kmol/h"}], optimize=options)
    local, whole = designed(case), designed(case, exhaustive=True)
    assert local["side_draws"][0]["mole_fractions"]["benzene"] >= 0.7
    assert local["objective"] == {"name": "n(R+1)", "value": pytest.approx(whole["objective"]["value"])}


def test_a_given_side_draw_stays_and_a_feed_can_be_held():
    options = {"vary": {"feeds.1.tray": [9, 9]}}
    best = designed(column(SPECS, side_draws=[{"tray": 3, "flow": "5 kmol/h"}], optimize=options))
    assert (best["side_draws"][0]["tray"], best["feed_trays"]) == (3, [9])


def test_the_least_energy_takes_the_most_trays():
    best = designed(column(SPECS, optimize={"objective": "energy", "trays": [10, 25]}))
    assert (best["trays"], best["objective"]["value"]) == (25, pytest.approx(best["reboiler_duty_W"]))


def test_a_pyomo_expression_is_an_objective():
    def objective(column):
        return 1000 * (column.reboiler_duty - column.condenser_duty) / 1e6 + 1000 * column.trays + 0 * column.stage[1].T

    best = designed(GDPLIB | {"optimize": {"trays": [8, 15]}}, objective=objective)
    assert (best["trays"], best["feed_trays"], best["objective"]["value"]) == (10, [6], pytest.approx(19_227, abs=1))
    case = column(SPECS, optimize={"trays": [16, 17]})
    assert designed(case, objective=lambda column: column.tac)["objective"]["value"] == pytest.approx(
        designed(case)["objective"]["value"]
    )


@pytest.mark.parametrize(
    ("optimize", "message"),
    [
        (
            {"vary": {"feeds.2.temperature": ["1 degC", "9 degC"]}},
            r'vary."feeds.2.temperature": after feeds comes a number from 1 to 1',
        ),
        ({"vary": {"feeds.1.temprature": ["1 degC", "9 degC"]}}, "did you mean temperature"),
        ({"vary": {"pressure": ["1 bar", "2 bar"]}}, '"column.pressure"'),
        ({"vary": {"column.pressure": [1, 2]}}, "needs a unit"),
        ({"vary": {"column.pressure": ["2 bar", "1 bar"]}}, "swap them"),
        ({"vary": {"column.pressure": "2 bar"}}, "lowest and then its highest"),
        ({"vary": {"column.condenser": ["total", "partial"]}}, "not one number"),
        ({"vary": 5}, "optimize.vary: 5 is not a table of paths"),
        ({"limits": {"hieght": "<= 9 m"}}, "did you mean height"),
        ({"limits": {"height": "9 m"}}, "is no bound"),
        ({"objective": {"reboiler_duty": 1}}, "1000 per MW"),
        ({"objective": len}, "objective=function"),
        ({"exhaustive": True}, "optimize.trays: an exhaustive search needs a range"),
        ({"exhaustive": True, "trays": [1, 900]}, "narrow it"),
    ],
)
def test_a_wrong_design_key_names_its_fix(optimize, message):
    with pytest.raises(CaseError, match=message):
        designed(column(SPECS, optimize=optimize))


def test_simulate_takes_no_bound():
    with pytest.raises(CaseError, match=r"^specs.distillate_mole_fraction.benzene: a bound .* `downcomer optimize`$"):
        solved(column(purities(">= 0.95", 0.05)))


def test_a_design_counts_the_drop_of_the_trays_that_it_describes():
    case = column(purities(0.9, 0.1), pressure="0.1 bar") | {"trays": {}}
    assert downcomer.optimize(case).to_dict()["case"]["column"]["tray_pressure_drop"] == "computed"
    case["specs"]["bottoms_temperature"] = "<= 45 degC"
    with pytest.raises(InfeasibleError, match="Packing loses far less"):
        downcomer.optimize(case)
    case["column"]["tray_pressure_drop"] = "0 Pa"
    assert downcomer.optimize(case).to_dict()["bottoms"]["temperature_K"] < 318.15
