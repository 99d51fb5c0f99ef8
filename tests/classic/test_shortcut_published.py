"""The shortcut methods against a paper's table and three textbooks. A graphical answer is good to about a stage."""

from pathlib import Path

import pytest

import textbooks
from builders import solved
from textbooks import PRINTED, benzene_toluene, design, papers_stages

RECOMPUTED = {
    0: [14, 12, 11, 11, 10, 10, 9, 9],
    -0.053: [13, 12, 11, 10, 10, 9, 9, 9],
    -0.277: [12, 11, 10, 10, 9, 9, 9, 9],
    -0.408: [11, 11, 10, 10, 9, 9, 9, 9],
    -0.504: [11, 10, 10, 10, 9, 9, 9, 9],
}


def test_the_papers_table_at_its_stated_alpha():
    assert {phi: papers_stages(2.44, phi) for phi in RECOMPUTED} == RECOMPUTED


def test_the_printed_table_belongs_to_the_alpha_that_gives_the_papers_minimum_reflux():
    cells = [zip(papers_stages(2.255, phi), PRINTED[phi], strict=True) for phi in PRINTED]
    assert sum(ours - 1 == printed for row in cells for ours, printed in row) == 29
    thermo = {"model": "constant-alpha", "alpha": {"benzene": 2.255, "toluene": 1}}
    assert design(benzene_toluene({"q": 1}, thermo=thermo))["minimum_reflux_ratio"] == pytest.approx(1.9, abs=0.05)


@pytest.mark.parametrize(
    ("state", "reflux", "kilowatts", "phi"),
    [({"q": 1}, 2.247, 1156, 0), ({"temperature": "20 degC"}, 1.736, 1380, -0.38)],
)
def test_a_cold_feed_saves_reflux_and_costs_heat(state, reflux, kilowatts, phi):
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


def test_the_manual_shows_these_figures_and_the_minimum_refluxes_as_they_are(capsys):
    textbooks.textbooks()
    assert capsys.readouterr().out in (Path(__file__).parents[2] / "docs/validation.md").read_text(encoding="utf-8")
