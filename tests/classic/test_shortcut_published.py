"""The shortcut methods against a paper's table and three textbooks. A graphical answer is good to about a stage.

The paper's figures are those in `PRINTED`, its streams, its alpha of 2.44 and its minimum reflux of 1.9.
"""

from pathlib import Path

import pytest

import textbooks
from builders import solved
from textbooks import PRINTED, RATIOS, benzene_toluene, design, papers_stages

DOCS = Path(__file__).parents[2] / "docs"


def test_the_printed_table_belongs_to_the_alpha_that_gives_the_papers_minimum_reflux():
    """Its last row repeats the second, and it does not count the reboiler."""
    rows = [zip(papers_stages(2.255, phi), printed, strict=True) for phi, printed in list(PRINTED.items())[:4]]
    misses = [ours - 1 - printed for row in rows for ours, printed in row]
    assert (misses.count(0), max(map(abs, misses))) == (29, 1)
    thermo = {"model": "constant-alpha", "alpha": {"benzene": 2.255, "toluene": 1}}
    assert design(benzene_toluene({"q": 1}, thermo=thermo))["minimum_reflux_ratio"] == pytest.approx(1.9, abs=0.05)


def stepped_upward(alpha, phi, R, top=0.92, feed=0.35, bottom=0.04):
    """The paper's rule by itself, for each mole of distillate: the line changes once x is above the feed's."""
    F = (top - bottom) / (feed - bottom)
    L, V = R + (1 - phi) * F, R + 1 - phi * F
    x, y, stages = bottom, bottom, 0
    while y < top:
        y, stages = alpha * x / (1 + (alpha - 1) * x), stages + 1
        x = ((R + 1) * y - top) / R if x > feed else (V * y + (F - 1) * bottom) / L
    return stages


@pytest.mark.parametrize("phi", PRINTED)
def test_at_the_papers_stated_alpha_the_stages_are_those_of_its_rule(phi):
    assert papers_stages(2.44, phi) == [stepped_upward(2.44, phi, R) for R in RATIOS]


@pytest.mark.parametrize(
    ("state", "reflux", "kilowatts", "phi"),
    [({"q": 1}, 2.247, 1156, 0), ({"temperature": "20 degC"}, 1.736, 1380, -0.38)],
)
def test_the_rigorous_column_still_gives_our_own_figures_in_the_manual(state, reflux, kilowatts, phi):
    """A guard against change, and no validation: the paper has no rigorous column."""
    case = benzene_toluene(state, trays=12)
    result = solved(case)
    assert result["reflux_ratio"] == pytest.approx(reflux, abs=5e-4)
    assert result["reboiler_duty_W"] / 1e3 == pytest.approx(kilowatts, abs=0.5)
    assert 1 - design(case)["q"][0] == pytest.approx(phi, abs=5e-3)


def test_treybals_methanol_column_with_a_reboiler_and_on_open_steam():
    boiled, steamed = design(textbooks.treybal()), design(textbooks.treybal(steam=True))
    assert (boiled["theoretical_stages"], boiled["feed_stage"]) == (9, 5)
    assert (boiled["condenser_duty_W"], boiled["reboiler_duty_W"]) == pytest.approx((-1664e3, 1817e3), rel=0.05)
    assert steamed["fractional_stages"] == pytest.approx(9.5, abs=1)
    assert 3.6 * steamed["steam_flow_mol_s"] == pytest.approx(159.7, rel=0.05)


def test_wankats_real_trays_on_open_steam():
    result = design(textbooks.wankat())
    assert (result["real_trays"], result["feed_trays"]) == (9, [7])
    assert 3.6 * result["steam_flow_mol_s"] == pytest.approx(76, rel=0.05)


def test_seaders_tangent_pinch():
    result = design(textbooks.seader())
    assert 3.6 * result["steam_flow_mol_s"] == pytest.approx(50.8, abs=0.05)
    assert result["diagram"]["x_bottoms"] == pytest.approx(0.0087, abs=5e-5)
    assert result["fractional_stages"] == pytest.approx(20, abs=1)
    assert result["pinch"]["tangent"]


@pytest.mark.parametrize(
    ("table", "page"), [(textbooks.textbooks, "validation.md"), (textbooks.paper, "feed-temperature.md")]
)
def test_the_manual_shows_our_figures_beside_the_published_ones_as_they_are(capsys, table, page):
    table()
    assert capsys.readouterr().out in (DOCS / page).read_text(encoding="utf-8")
