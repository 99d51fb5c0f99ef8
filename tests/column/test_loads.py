"""A column that loses one of its phases is refused with the flow or the duty at which it would work."""

import re

import pytest

from builders import solved
from downcomer import ConvergenceError, InfeasibleError

WATER, METHANOL = {"water": 1}, {"methanol": 1}


def feed(tray, flow, fractions, **state):
    return {"tray": tray, "flow": f"{flow} kmol/h", "mole_fractions": fractions, **state}


def unheated(*feeds, condenser="none", **tables):
    options = {"trays": 6, "pressure": "1 atm", "condenser": condenser, "reboiler": "none"}
    return {"components": ["methanol", "water"], "column": options, "feeds": list(feeds), **tables}


def absorber(water, **changes):
    return unheated(feed(1, water, WATER, temperature="20 degC"), feed(6, 10, METHANOL, vapor_fraction=1), **changes)


def rectifier(water):
    return absorber(water, condenser="total", specs={"reflux_ratio": 2})


def stripper(vapor):
    liquid = feed(1, 10, {"methanol": 0.5, "water": 0.5}, vapor_fraction=0)
    return unheated(liquid, feed(6, vapor, WATER, temperature="300 degC"))


def cooled(duty):
    return absorber(10, pumparounds=[{"draw_tray": 4, "return_tray": 2, "flow": "500 kmol/h", "duty": f"-{duty} kW"}])


@pytest.mark.parametrize(
    ("case_at", "cause", "vanishing"),
    [
        (absorber, "All the vapor condenses.* for feeds.1,", "distillate"),
        (rectifier, "All the vapor condenses.* for feeds.1,", "distillate"),
        (stripper, "All the liquid evaporates.* for feeds.2,", "bottoms"),
        (cooled, "The pumparound takes too much heat", "distillate"),
    ],
)
def test_the_most_that_works_leaves_next_to_nothing_of_a_product(case_at, cause, vanishing):
    with pytest.raises(InfeasibleError, match=cause) as caught:
        solved(case_at(1000))
    most = float(re.search(r"that works is -?([\d.]+)", str(caught.value))[1])
    assert 0 < solved(case_at(most))[vanishing]["flow_mol_s"] * 3.6 < 0.05


@pytest.mark.parametrize(
    ("case", "named"),
    [
        (absorber(20), []),
        (absorber(20, condenser="total", specs={"distillate_flow": "3 kmol/h"}), ["reflux_ratio"]),
    ],
)
def test_a_failure_advises_only_specs_that_the_column_can_have(monkeypatch, case, named):
    monkeypatch.setattr("downcomer.column.converge.strategy.starts", lambda _: iter(()))
    with pytest.raises(ConvergenceError) as caught:
        solved(case)
    assert re.findall("reflux_ratio|distillate_flow", str(caught.value).splitlines()[-1]) == named
