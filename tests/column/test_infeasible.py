"""A column that cannot exist is refused with its cause, and what the message offers in its place works."""

import math
import re

import pytest

from builders import column, purities, solved, spirit
from downcomer import InfeasibleError


def refusal(case):
    with pytest.raises(InfeasibleError) as caught:
        solved(case)
    return str(caught.value)


def number_after(words, message):
    return float(re.search(re.escape(words) + r" (-?\d[\d.e+-]*\d|\d)", message)[1])


def assert_is_the_limit(case_at, limit, works_above):
    """It solves 1 % inside the limit, and is refused 1 % outside."""
    inside, outside = (1.01, 0.99) if works_above else (0.99, 1.01)
    assert solved(case_at(limit * inside))["reflux_ratio"] > 0
    assert refusal(case_at(limit * outside))


def flows(reflux, distillate):
    return {"reflux_ratio": reflux, "distillate_flow": f"{distillate} kmol/h"}


def test_a_purity_beyond_an_azeotrope_names_it():
    def at(x):
        return spirit(purities(x, 0.01, "ethanol"), {"tray": 70}, trays=80)

    message = refusal(at(0.95))
    assert "the ethanol-water azeotrope" in message
    assert_is_the_limit(at, number_after("ask for less than", message), works_above=False)


def test_a_maximum_boiling_azeotrope_bars_the_bottoms():
    case = column(
        purities(0.99, 0.05, "acetone"), components=["acetone", "chloroform"], z=[0.7, 0.3], thermo={"model": "nrtl"}
    )
    assert "bottoms_mole_fraction.acetone = 0.05 lies beyond the acetone-chloroform azeotrope" in refusal(case)


@pytest.mark.parametrize("feed_tray", [1, 5])
@pytest.mark.parametrize("purity", [0.99, 0.999, 0.999999])
def test_too_few_trays_gives_fenskes_minimum_wherever_the_feed_is(purity, feed_tray):
    alpha = {"model": "constant-alpha", "alpha": {"benzene": 2.44, "toluene": 1}}
    message = refusal(column(purities(purity, 1 - purity), {"tray": feed_tray}, trays=5, thermo=alpha))
    stages = 2 * math.log(purity / (1 - purity)) / math.log(2.44)
    assert "Too few trays" in message
    assert number_after("The minimum is", message) == math.ceil(stages - 1)


@pytest.mark.parametrize("heat", [{}, {"reboiler": "none", "steam": {}}], ids=["reboiler", "steam"])
def test_the_minimum_of_real_trays_works_and_one_fewer_does_not(heat):
    def at(trays):
        return spirit(purities(0.8, 0.001, "ethanol"), trays=trays, efficiency=0.6, **heat)

    fewest = int(number_after("The minimum is", refusal(at(6))))
    assert solved(at(fewest))["reflux_ratio"] > 3
    assert number_after("The minimum is", refusal(at(fewest - 1))) == fewest


def test_reflux_below_the_minimum_gives_the_minimum():
    def at(ratio):
        return column({"reflux_ratio": ratio, "distillate_mole_fraction": {"benzene": 0.999}})

    message = refusal(at(1))
    assert "below the minimum reflux" in message
    assert_is_the_limit(at, number_after("reflux_ratio can be no less than", message), works_above=True)


@pytest.mark.parametrize(
    ("specs", "advice"),
    [
        (flows(2, 120), "distillate_flow must be below 100 kmol/h"),
        (flows(2, 100), "distillate_flow must be below 100 kmol/h"),
        ({"reflux_ratio": 2, "bottoms_flow": "10 t/h"}, "bottoms_flow must be below 8723 kg/h"),
        ({"distillate_flow": "60 kmol/h", "distillate_mole_fraction": {"benzene": 0.99}}, "below 35.35 kmol/h"),
        (purities(0.99, 0.5), "bottoms_mole_fraction.benzene must be below 0.35"),
    ],
)
def test_specs_that_break_the_overall_balance(specs, advice):
    message = refusal(column(specs))
    assert "overall material balance" in message
    assert advice in message


@pytest.mark.parametrize(("asked", "empty"), [("bottoms", "distillate"), ("distillate", "bottoms")])
def test_a_product_like_the_feed_leaves_nothing_for_the_other(asked, empty):
    message = refusal(column({"reflux_ratio": 2, f"{asked}_mole_fraction": {"benzene": 0.35}}))
    assert re.search(f"no {empty} at all|where the {empty} vanish", message)


@pytest.mark.parametrize(
    "specs", [purities(0.95, 0.05, "toluene"), {"reflux_ratio": 3, "distillate_mole_fraction": {"toluene": 0.9}}]
)
def test_the_heavy_component_asked_for_at_the_top(specs):
    message = refusal(column(specs))
    assert "From the most volatile to the least, they are benzene, toluene" in message
    assert "distillate_mole_fraction.toluene must be below 0.65" in message


def test_too_little_steam_to_boil_a_cold_feed():
    def at(flow):
        return spirit(
            {"reflux_ratio": 2}, {"temperature": "20 degC"}, reboiler="none", steam={"flow": f"{flow} kmol/h"}
        )

    message = refusal(at(5))
    assert "too little steam" in message
    assert "cold feed" in message
    assert_is_the_limit(at, number_after("steam.flow can be no less than", message), works_above=True)


def test_too_little_duty_to_boil_a_cold_feed():
    def at(duty):
        return column({"reflux_ratio": 2, "reboiler_duty": f"{duty} kW"}, {"temperature": "20 degC"})

    message = refusal(at(100))
    assert "too little reboiler duty" in message
    assert_is_the_limit(at, number_after("reboiler_duty can be no less than", message), works_above=True)


def test_a_side_draw_that_dries_a_tray():
    def at(flow):
        return column(flows(0.5, 30), side_draws=[{"tray": 4, "flow": f"{flow} kmol/h"}])

    message = refusal(at(40))
    assert re.search(r"tray \d runs dry", message)
    assert_is_the_limit(at, number_after("the most that works is", message), works_above=False)
    assert "side_draws break the overall balance" in refusal(at(140))


@pytest.mark.parametrize("celsius", [82, 95, 400])
def test_reflux_above_its_bubble_point(celsius):
    hottest = number_after("bubble point,", refusal(column(reflux_temperature=f"{celsius} degC")))
    assert 0 <= solved(column(reflux_temperature=f"{hottest} degC"))["delta_reflux"] < 1e-3


@pytest.mark.parametrize(("bar", "advice"), [(60, "Below"), (44, "a liquid below about")])
def test_a_pressure_too_high_to_condense_at(bar, advice):
    message = refusal(column(pressure=f"{bar} bar"))
    assert "nothing condenses" in message
    assert solved(column(pressure=f"{0.98 * number_after(advice, message)} bar"))["condenser_duty_W"] < 0


def test_a_pressure_too_low_to_condense_at():
    assert re.search("nothing condenses.*freezing point", refusal(column(pressure="0.01 Pa")))


def test_a_gas_cannot_be_condensed():
    assert 'column.condenser = "partial"' in refusal(column(components=["hydrogen", "toluene"]))


def test_a_separation_that_needs_no_reflux_is_never_given_a_negative_one():
    def at(top):
        return column(purities(top, 0.3))

    message = refusal(at(0.5))
    assert "needs no reflux" in message
    assert_is_the_limit(
        at, number_after("distillate_mole_fraction.benzene can be no less than", message), works_above=True
    )


def test_a_stripper_cannot_enrich_beyond_equilibrium_with_its_feed():
    message = refusal(spirit({"distillate_mole_fraction": {"ethanol": 0.7}}, {"tray": 1}, condenser="none"))
    assert "With no reflux" in message
    assert number_after("no more than", message) == pytest.approx(0.44, abs=0.01)


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        (column({"reflux_ratio": 2}, reboiler="none"), "No vapor rises"),
        (
            column({"reflux_ratio": 2}, {"vapor_fraction": 1}, reboiler="none"),
            "No vapor reaches the trays below tray 10",
        ),
        (
            column({"distillate_flow": "5 kmol/h"}, {"vapor_fraction": 1}, condenser="none"),
            "No liquid reaches any tray",
        ),
        (column(purities(0.99, 1e-12), {"tray": 60}, trays=60), "total reflux in all but name"),
        (column(reflux_subcooling="400 K"), "below absolute zero"),
        (column(side_duties=[{"tray": 8, "duty": "300 MW"}]), "The side duty is too large"),
        (column(purities(0.9, 0.1), z=[0, 1]), "no feed holds any benzene"),
        (
            column({"reflux_ratio": 3, "tray_temperature": {"5": "130 degC"}}),
            "tray_temperature.5 can be no more than 107",
        ),
    ],
)
def test_other_causes(case, cause):
    assert cause in refusal(case)


def test_trays_are_not_blamed_for_a_feed_beside_the_pure_end(monkeypatch):
    monkeypatch.setattr("downcomer.column.converge.strategy.move", lambda point, _: (point, False))
    assert "With it on tray 20, these 40 trays would do" in refusal(
        column(purities(0.9999999, 0.01), {"tray": 1}, trays=40)
    )


def test_hausens_efficiency_overdraws_a_gas_where_the_vapor_grows():
    trays = {"trays": 4, "efficiency": 0.6, "efficiency_type": "hausen", "side_duties": [{"tray": 1, "duty": "200 kW"}]}
    case = column(components=["nitrogen", "benzene", "toluene"], z=[1e-7, 0.4, 0.6], condenser="partial", **trays)
    assert "Hausen's efficiency cannot describe nitrogen" in refusal(case)
