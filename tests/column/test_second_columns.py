"""Where the specs fit more than one column, a warning names another, and that one does meet them."""

import re

import pytest

from builders import column, purities, solved, spirit
from downcomer.column.converge import solution_curves


def other_distillates(result):
    return re.findall(r"Another column.*? ([\d.e+-]+ kmol/h) of distillate", str(result["warnings"]))


def test_a_strippers_pinched_overhead_does_not_fix_its_flow():
    def stripper(specs):
        return solved(spirit(specs, {"tray": 1}, condenser="none", trays=30))

    top = stripper({"distillate_flow": "10 kmol/h"})["distillate"]["mole_fractions"]["ethanol"]
    result = stripper({"distillate_mole_fraction": {"ethanol": top}})
    other = stripper({"distillate_flow": other_distillates(result)[0]})["distillate"]
    assert other["mole_fractions"]["ethanol"] == pytest.approx(top, rel=1e-7)
    assert other["flow_mol_s"] != pytest.approx(result["distillate"]["flow_mol_s"], rel=0.01)


def test_with_a_cold_feed_one_reflux_ratio_gives_one_purity_at_two_flows():
    def cold(specs):
        return solved(column({"reflux_ratio": 1} | specs, {"q": 1.25, "tray": 5}, z=[0.75, 0.25], trays=18))

    top = cold({"distillate_flow": "30 kmol/h"})["distillate"]["mole_fractions"]["toluene"]
    result = cold({"distillate_mole_fraction": {"toluene": top}})
    other = cold({"distillate_flow": other_distillates(result)[0]})["distillate"]
    assert other["mole_fractions"]["toluene"] == pytest.approx(top, rel=0.01)
    assert other["flow_mol_s"] != pytest.approx(result["distillate"]["flow_mol_s"], rel=0.1)


KEYS = {"distillate_recovery": {"benzene": 0.95}, "bottoms_recovery": {"toluene": 0.95}}


@pytest.mark.parametrize(
    "case",
    [
        column(purities(0.95, 0.05), {"q": 1.2}),
        column({"reflux_ratio": 3, "distillate_mole_fraction": {"benzene": 0.95}}),
        column(KEYS, components=["benzene", "toluene", "o-xylene"], z=[0.3, 0.4, 0.3]),
    ],
)
def test_an_ordinary_column_follows_no_curve(monkeypatch, case):
    monkeypatch.delattr(solution_curves, "trace")
    assert not other_distillates(solved(case))
