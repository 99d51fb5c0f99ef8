"""The pictures show the column that was solved: what they draw obeys its balances and its equilibrium."""

import numpy as np
import pytest
from matplotlib.text import Text

import downcomer
from builders import column, purities, spirit
from downcomer.report.result import load
from report_support import FIRST_FORMAT, drawn, lines

ALPHA = {"model": "constant-alpha", "alpha": {"benzene": 2.44, "toluene": 1}}


def slope(points):
    return (points[-1, 1] - points[0, 1]) / (points[-1, 0] - points[0, 0])


@pytest.fixture(scope="module")
def textbook():
    case = column(purities(0.95, 0.01), {"q": 1.3}, thermo=ALPHA, efficiency=0.7, reflux_subcooling="30 K", trays=24)
    return downcomer.simulate(case)


@pytest.fixture(scope="module")
def steamed():
    feed, steam = {"temperature": "40 degC"}, {"pressure": "3 bar"}
    case = spirit(purities(0.75, 1e-6, "ethanol"), feed, reboiler="none", steam=steam, tray_pressure_drop="1 kPa")
    return downcomer.simulate(case)


def test_under_constant_overflow_the_diagram_is_mccabe_and_thiele_s(textbook):
    axes, record = drawn(textbook, "mccabe-thiele"), textbook.to_dict()
    x, y = lines(axes, "equilibrium")[0].T
    assert y == pytest.approx(2.44 * x / (1 + 1.44 * x))
    (upper, lower), (feed_line,) = lines(axes, "operating"), lines(axes, "feed line")
    internal = record["reflux_ratio"] + record["delta_reflux"]
    assert upper[:, 1] == pytest.approx((internal * upper[:, 0] + 0.95) / (internal + 1))
    assert lower[-1] == pytest.approx([0.01, 0.01])
    assert slope(feed_line) == pytest.approx(1.3 / 0.3)
    assert slope(lines(axes, "without cold reflux")[0]) == pytest.approx(1 - 1 / (record["reflux_ratio"] + 1))
    assert lines(axes, "without cold feed")[0][:, 0] == pytest.approx(0.35)


def test_each_step_covers_its_efficiency_of_the_way_to_equilibrium(textbook):
    axes = drawn(textbook, "mccabe-thiele")
    steps, kinetic = lines(axes, "real trays")[0], lines(axes, "kinetic")[0]
    corners, below = steps[1:-2:2], steps[2:-2:2, 1]
    x, y = corners.T
    assert corners == pytest.approx(kinetic)
    assert (y - below) / (2.44 * x / (1 + 1.44 * x) - below) == pytest.approx([0.7] * 24)


def test_equilibrium_stages_touch_the_curve_at_their_own_pressures_down_to_a_trace(steamed):
    axes = drawn(steamed, "mccabe-thiele-bottom")
    curve, steps = np.log(lines(axes, "equilibrium")[0]), lines(axes, "equilibrium stages")[0]
    x, y = np.log(steps[1::2]).T
    assert np.interp(x, *curve.T) == pytest.approx(y, abs=0.003)
    assert steps[-1] == pytest.approx([1e-6, 0])  # live steam brings no ethanol
    assert (axes.get_xscale(), axes.get_xlim()[0] < 1e-6) == ("log", True)


def test_the_feed_lies_on_the_line_between_the_difference_points_and_the_lower_one_closes_the_balance(steamed):
    (poles,), record = lines(drawn(steamed.with_units("si"), "enthalpy"), "difference"), steamed.to_dict()
    bottoms, steam = record["bottoms"], record["steam"]
    assert np.interp(0.1, *poles[::-1].T) == pytest.approx(record["feeds"][0]["enthalpy_J_mol"])
    net = [side["flow_mol_s"] * np.array([1, side["enthalpy_J_mol"]]) for side in (bottoms, steam)]
    assert poles[-1, 1] == pytest.approx((net[0] - net[1])[1] / (net[0] - net[1])[0])


def test_the_jump_in_the_flows_is_the_vapor_that_cold_reflux_condenses(textbook):
    axes = drawn(textbook, "flows")
    assert lines(axes, "ΔR")[0][:, 0] == pytest.approx(lines(axes, "liquid")[0][:2, 0])


def test_a_mixture_is_drawn_in_its_key_components_or_in_those_asked_for():
    names = ["n-pentane", "n-hexane", "n-heptane", "n-octane"]
    result = downcomer.simulate(column(components=names, z=[0.1, 0.25, 0.4, 0.25], trays=12))
    axes = drawn(result, "mccabe-thiele")
    top = result.to_dict()["distillate"]["mole_fractions"]
    assert axes.get_xlabel().startswith("n-hexane / (n-hexane + n-heptane)")
    assert lines(axes, "operating")[0][0] == pytest.approx([top["n-hexane"] / (top["n-hexane"] + top["n-heptane"])] * 2)
    assert "n-pentane + n-octane" in drawn(result, "mccabe-thiele", keys=["n-octane", "n-pentane"]).get_xlabel()
    with pytest.raises(downcomer.CaseError, match="keys: name two of n-pentane"):
        drawn(result, "mccabe-thiele", keys=["n-octane", "water"])
    with pytest.raises(downcomer.CaseError, match=r'no plot "enthalpy"; it has column, mccabe-thiele'):
        drawn(result, "enthalpy")


LOOP = {"draw_tray": 7, "return_tray": 5, "flow": "40 kmol/h", "duty": "-60 kW"}
KINDS = {
    "one tray": (column(trays=1), "Feed, tray 1"),
    "partial": (column(condenser="partial", trays=8, pumparounds=[LOOP]), "Pumparound, 7 to 5"),
    "stripper": (column({"boilup_ratio": 0.5}, {"tray": 1}, trays=4, condenser="none"), "Reboiler"),
    "rectifier": (column({"reflux_ratio": 3}, {"q": 0, "tray": 4}, trays=4, reboiler="none"), "reflux ratio 3"),
    "dry": (
        column({"reflux_ratio": 0, "distillate_flow": "30 kmol/h"}, trays=6, tray_pressure_drop="1 kPa"),
        "reflux ratio 0",
    ),
    "hydraulics": (column(trays=6, efficiency="oconnell", tray_pressure_drop="computed"), "Total condenser"),
}


@pytest.mark.parametrize(("case", "words"), KINDS.values(), ids=KINDS)
def test_every_kind_of_column_is_drawn_with_its_steps_in_view(case, words):
    result = downcomer.simulate(case)
    pictures = {name: drawn(result, name) for name in result.plots}
    assert any(words in text.get_text().splitlines() for text in pictures["column"].texts)
    assert ("flooding" in pictures) == (case["column"].get("efficiency") == "oconnell")
    axes = pictures["mccabe-thiele"]
    steps = lines(axes, "real trays" if "efficiency" in pictures else "equilibrium stages")[0]
    seen = axes.transLimits.transform(steps[np.isfinite(steps).all(axis=1)])
    assert len(seen) >= 2 * case["column"]["trays"]
    assert ((seen >= 0) & (seen <= 1)).all()


def test_a_result_of_the_first_release_is_drawn_on_the_data_of_that_release():
    result = load(FIRST_FORMAT)
    record = result.to_dict()
    top, curve = record["stages"][0], lines(drawn(result, "mccabe-thiele"), "equilibrium")[0]
    assert np.interp(top["x"]["ethanol"], *curve.T) == pytest.approx(top["y"]["ethanol"], abs=1e-4)
    bars = drawn(result, "costs").patches
    assert sum(bar.get_width() for bar in bars) == pytest.approx(record["costs"]["total_USD_per_year"])


def test_a_curve_is_not_drawn_from_other_data_than_the_column_was_solved_with(steamed):
    record = steamed.to_dict()
    record["case"]["thermo"]["model"] = "ideal"
    with pytest.raises(downcomer.CaseError, match="do not give the stored temperatures"):
        drawn(downcomer.Result(record), "mccabe-thiele")


def test_a_shortcut_s_staircase_has_its_stages_and_a_mixture_its_split():
    case = column(purities(0.99, 0.005) | {"reflux_factor": 1.3}, efficiency=0.6)
    design = downcomer.shortcut(case | {"shortcut": {"method": "ponchon-savarit"}})
    record, axes = design.to_dict(), drawn(design, "mccabe-thiele-top")
    steps = lines(axes, f"{record['theoretical_stages']} theoretical")[0]
    assert (steps[0, 0], axes.get_xlabel()) == (pytest.approx(0.01), "toluene in the liquid, x")
    assert len(drawn(design, "enthalpy").collections[0].get_segments()) == record["theoretical_stages"]
    mixture = downcomer.shortcut(case | {"shortcut": {"method": "fug"}})
    overhead = mixture.to_dict()["distillate"]["flow_mol_s"] * 3.6 * 0.99 / 35
    assert drawn(mixture, "split").patches[0].get_width() == pytest.approx(100 * overhead)


def test_a_plot_with_no_axes_makes_a_figure_in_the_units_chosen(textbook):
    from matplotlib import pyplot

    axes = textbook.with_units("us").plot("temperature")
    pyplot.close(axes.figure)
    assert axes.get_xlabel() == "temperature, °F"
    assert axes.lines[0].get_xdata()[-1] == pytest.approx(textbook.stages["temperature_K"].iloc[-1] * 1.8 - 459.67)


@pytest.fixture(scope="module")
def wash():
    specs, feed = purities(0.8, 1e-4, "ethanol"), {"temperature": "30 degC", "tray": 22}
    return downcomer.simulate(spirit(specs, feed, z=(0.04, 0.96), trays=32, efficiency=0.6, reflux_subcooling="20 K"))


def test_streams_that_lie_close_together_have_labels_of_their_own(wash):
    axes = drawn(wash, "mccabe-thiele")
    axes.figure.draw_without_rendering()
    labels = {text.get_text(): text for text in axes.texts}
    assert (labels["B"].xy[0], labels["F"].xy[0]) == pytest.approx((1e-4, 0.04))
    assert not Text.get_window_extent(labels["B"]).overlaps(Text.get_window_extent(labels["F"]))


def test_a_little_cold_reflux_can_be_seen(wash):
    axes, record = drawn(wash, "mccabe-thiele"), wash.to_dict()
    (inset,) = axes.child_axes
    x, (low, high) = np.mean(inset.get_xlim()), inset.get_ylim()
    warm, real = (np.interp(x, *lines(axes, name)[0][::-1].T) for name in ("without cold reflux", "operating"))
    assert low < real < warm - 0.05 * (high - low) < high
    condensed = record["delta_reflux"] * record["distillate"]["flow_mol_s"] * 3.6
    assert f"ΔR condenses {condensed:.3g} kmol/h" in [text.get_text() for text in drawn(wash, "flows").texts]


def test_the_feed_trays_liquid_efficiency_is_set_apart(wash):
    points = lines(drawn(wash, "efficiency"), "liquid, skewed")[0]
    ((efficiency, tray),) = points[np.isfinite(points[:, 0])]
    assert (efficiency, tray) == pytest.approx((100 * wash.to_dict()["stages"][22]["liquid_efficiency"], 22))
