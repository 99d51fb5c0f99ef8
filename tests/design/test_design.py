"""`optimize` finds the whole-tray column that an enumeration finds."""

import math

import pytest

import downcomer
from builders import column, purities, solved, spirit, warned
from downcomer import CaseError, InfeasibleError
from downcomer.design.tray_search.pattern_search import descend

VOLUME = {"objective": "n(R+1)"}


def designed(case):
    return downcomer.optimize(case).to_dict()


def design_of(result):
    return result["trays"], result["feed_trays"]


def test_the_search_finds_what_an_enumeration_does():
    specs, volumes = purities(0.9, 0.05), {}
    for trays in range(6, 13):
        for tray in range(2, trays):
            volumes[trays, tray] = trays * (solved(column(specs, {"tray": tray}, trays=trays))["reflux_ratio"] + 1)
    trays, tray = min(volumes, key=volumes.get)
    best = designed(column(specs, optimize=VOLUME))
    assert design_of(best) == (trays, [tray])
    assert best["objective"] == {"name": "n(R+1)", "value": pytest.approx(volumes[trays, tray])}


@pytest.mark.parametrize(("trays", "tray"), [(None, None), (3, 2), (60, 58), (17, 1), (None, 40)])
def test_trays_in_the_case_are_only_a_hint(trays, tray):
    """The answer is that of the stages-thermo package, which enumerated 713 designs."""
    best = designed(column(purities(0.99, 0.01), {"tray": tray}, trays=trays, optimize=VOLUME))
    assert design_of(best) == (17, [9])
    assert best["reflux_ratio"] == pytest.approx(3.079, rel=0.01)


def test_the_answer_is_a_column_that_rates_the_same():
    best = designed(column(purities(0.95, 0.05), efficiency=0.7))
    rated = solved(best["case"])
    assert design_of(rated) == design_of(best)
    assert rated["reboiler_duty_W"] == pytest.approx(best["reboiler_duty_W"])


def test_the_cost_is_luybens():
    best = designed(column(purities(0.95, 0.05), sizing={"f_factor": 1.5}, costs={"basis": "luyben"}))
    loads = []
    for stage in best["stages"][1:-1]:
        volume = 8.314463 * stage["temperature_K"] / stage["pressure_Pa"]
        density = (0.078114 * stage["y"]["benzene"] + 0.092141 * stage["y"]["toluene"]) / volume
        loads.append(stage["vapor_flow_mol_s"] * volume * math.sqrt(density))
    diameter = math.sqrt(4 * max(loads) / 1.5 / math.pi)
    areas = -best["condenser_duty_W"] / (852 * 13.9), best["reboiler_duty_W"] / (568 * 34.8)
    capital = 17640 * diameter**1.066 * (1.2 * 0.61 * best["trays"]) ** 0.802 + sum(7296 * area**0.65 for area in areas)
    heat = best["reboiler_duty_W"] * 8760 * 3600 * 7.78e-9
    assert best["objective"] == {"name": "tac", "value": pytest.approx(capital / 3 + heat, rel=1e-5)}


def test_two_feeds_each_get_their_own_tray():
    lean, rich = (column(z=[z, 1 - z])["feeds"][0] | {"tray": None} for z in (0.2, 0.7))
    best = designed(column(purities(0.98, 0.02), feeds=[lean, rich], optimize=VOLUME))
    assert best["feed_trays"][1] < best["feed_trays"][0]


def test_a_stripper_is_fed_at_the_top():
    specs = {"bottoms_mole_fraction": {"ethanol": 1e-4}}
    best = designed(spirit(specs, {"tray": None}, trays=None, condenser="none", reboiler="none", steam={}))
    assert best["feed_trays"] == [1]
    assert not warned(best, "bound")


def test_an_optimum_on_a_bound_says_so():
    best = designed(column(purities(0.99, 0.01), optimize={"trays": [5, 14]}))
    assert best["trays"] == 14
    assert "upper bound of 14 trays" in best["warnings"][0]


def test_a_range_with_too_few_trays_gives_the_minimum():
    with pytest.raises(InfeasibleError, match=r"(?s)range of 2 to 6 trays.*The minimum is 10 trays"):
        designed(column(purities(0.99, 0.01), optimize={"trays": [2, 6]}))


def test_no_design_crosses_an_azeotrope():
    with pytest.raises(InfeasibleError, match="azeotrope"):
        designed(spirit(purities(0.95, 0.01, "ethanol")))


def test_there_is_nothing_to_design_without_a_purity():
    with pytest.raises(CaseError, match="no purity or recovery"):
        designed(column())


def test_the_descent_follows_a_valley_that_runs_diagonally():
    assert descend(lambda site: 10 * abs(site[0] - site[1]) + abs(site[0] - 40), (3, 3), 1) == (40, 40)


def test_specs_that_many_trays_overshoot_lead_to_fewer():
    feed = {"tray": None, "vapor_fraction": 1}
    case = column(
        purities(0.95, 0.02, "n-pentane"),
        feed,
        components=["n-pentane", "n-decane"],
        z=[0.15, 0.85],
        trays=16,
        efficiency=0.7,
    )
    with pytest.raises(InfeasibleError, match="so easy that it needs no vapor from below the feed"):
        solved(case | {"feeds": [case["feeds"][0] | {"tray": 8}]})
    assert designed(case)["trays"] < 6
