"""Under constant molar overflow, the energy balances must give McCabe and Thiele's lines and Fenske's count.

Flows are per mole of distillate, and x and y are those of the light component.
"""

import math

import pytest
from chemicals.phase_change import Hvap_data_CRC
from thermo import HeatCapacityLiquid

from builders import column, purities, solved, spirit

BENZENE = {"model": "constant-alpha", "alpha": {"benzene": 2.44, "toluene": 1}}
METHANOL = {
    "components": ["methanol", "water"],
    "thermo": {"model": "constant-alpha", "alpha": {"methanol": 3.8, "water": 1}},
    "z": [0.3, 0.7],
    "reboiler": "none",
    "steam": {},
}


class Diagram:
    def __init__(self, result):
        self.result, self.light = result, next(iter(result["components"]))
        self.stages = {stage["stage"]: stage for stage in result["stages"]}
        self.D, self.R, self.feed_tray = (
            result["distillate"]["flow_mol_s"],
            result["reflux_ratio"],
            result["feed_trays"][0],
        )
        self.F, self.W = (stream["flow_mol_s"] / self.D for stream in (result["feeds"][0], result["bottoms"]))
        self.S = result["steam_flow_mol_s"] / self.D
        self.x_F, self.x_D, self.x_W = (
            stream["mole_fractions"][self.light]
            for stream in (result["feeds"][0], result["distillate"], result["bottoms"])
        )
        self.rectifying = range(1, self.feed_tray)
        self.stripping = range(self.feed_tray, max(self.stages))

    def passing(self, trays):
        """The liquid that leaves each tray, and the vapor that rises to it."""
        assert len(trays) > 2
        return [(self.stages[n]["x"][self.light], self.stages[n + 1]["y"][self.light]) for n in trays]

    def assert_line(self, trays, line):
        for x, y in self.passing(trays):
            assert y == pytest.approx(line(x), abs=1e-9)

    def crossing(self):
        """Where the two lines, each drawn through its first and last tray, meet."""
        lines = []
        for (x0, y0), *_, (x1, y1) in map(self.passing, (self.rectifying, self.stripping)):
            slope = (y1 - y0) / (x1 - x0)
            lines.append((slope, y0 - slope * x0))
        x = (lines[1][1] - lines[0][1]) / (lines[0][0] - lines[1][0])
        return x, lines[0][0] * x + lines[0][1]


@pytest.mark.parametrize("efficiency", [1, 0.6])
@pytest.mark.parametrize("subcooling", [0, 30])
def test_cold_feed_and_cold_reflux_give_the_operating_lines(subcooling, efficiency):
    options = {"thermo": BENZENE, "efficiency": efficiency, "reflux_subcooling": f"{subcooling} K"}
    d = Diagram(solved(column(purities(0.92, 0.04), {"q": 1.3}, **options)))
    dF, dR = d.result["delta_feed"][0], d.result["delta_reflux"]
    assert dF == pytest.approx(0.3 * d.F)
    assert (dR > 0) == (subcooling > 0)
    internal = d.R + dR
    L, V = internal + d.F + dF, internal + 1 + dF
    d.assert_line(d.rectifying, lambda x: (internal * x + d.x_D) / (internal + 1))
    d.assert_line(d.stripping, lambda x: (L * x + d.x_D - d.F * d.x_F) / V)
    assert d.crossing()[0] == pytest.approx((d.F * (internal + 1) * d.x_F + dF * d.x_D) / (d.F * (internal + 1) + dF))
    assert d.result["boilup_ratio"] == pytest.approx(V / d.W)


def test_live_steam_leaves_in_the_bottoms_and_the_stripping_line_ends_on_the_axis():
    d = Diagram(solved(column(purities(0.98, 0.005, "methanol"), {"q": 1.1}, efficiency=0.6, **METHANOL)))
    dF = d.result["delta_feed"][0]
    assert (d.S, d.W) == pytest.approx((d.R + 1 + dF, d.R + d.F + dF))
    assert d.F * d.x_F == pytest.approx(d.W * d.x_W + d.x_D)
    d.assert_line(d.rectifying, lambda x: (d.R * x + d.x_D) / (d.R + 1))
    d.assert_line(d.stripping, lambda x: d.W / d.S * (x - d.x_W))


def test_a_vapor_feed_with_live_steam_has_its_lines_meet_at_the_feed():
    d = Diagram(solved(column(purities(0.98, 0.005, "methanol"), {"vapor_fraction": 1}, efficiency=0.6, **METHANOL)))
    assert (d.W, d.S) == pytest.approx((d.R, d.R + 1 - d.F))
    d.assert_line(d.rectifying, lambda x: (d.R * x + d.x_D) / (d.R + 1))
    d.assert_line(d.stripping, lambda x: d.W / d.S * (x - d.x_W))
    assert d.crossing()[1] == pytest.approx(d.x_F)
    assert d.result["delta_feed"] == [0]


def test_each_real_tray_covers_its_own_share_of_the_way_to_equilibrium():
    efficiencies = [0.4 + 0.04 * n for n in range(20)]  # the last few are above 1
    d = Diagram(solved(column(thermo=BENZENE, efficiency=efficiencies)))
    for n, (x, y_in) in enumerate(d.passing(range(1, 21)), 1):
        share = (d.stages[n]["y"]["benzene"] - y_in) / (2.44 * x / (1 + 1.44 * x) - y_in)
        assert share == pytest.approx(efficiencies[n - 1]) == d.stages[n]["efficiency"]


@pytest.mark.parametrize(("condenser", "stages"), [("total", 11), ("partial", 12)])
def test_very_high_reflux_gives_fenskes_count(condenser, stages):
    counts = []
    for ratio in (1e2, 1e4, 1e6):
        specs = {"reflux_ratio": ratio, "distillate_flow": "35 kmol/h"}
        d = Diagram(solved(column(specs, thermo=BENZENE, trays=10, condenser=condenser)))
        counts.append(math.log(d.x_D / (1 - d.x_D) * (1 - d.x_W) / d.x_W) / math.log(2.44))
    assert counts == sorted(counts)
    assert counts[-1] == pytest.approx(stages, abs=1e-4)


def test_very_many_trays_give_underwoods_minimum_reflux():
    x_F, x_D = 0.35, 0.92
    minimum = (x_D / x_F - 2.44 * (1 - x_D) / (1 - x_F)) / 1.44
    assert solved(column(purities(x_D, 0.04), thermo=BENZENE, trays=120))["reflux_ratio"] == pytest.approx(minimum)


def test_internal_energy_saving_is_the_formula_for_a_boiling_feed():
    assert solved(column(thermo=BENZENE))["internal_energy_saving"] == pytest.approx((9 * 2.5 / 3.5 + 11) / 20)


def test_nothing_condenses_for_streams_at_their_bubble_point():
    result = solved(spirit(purities(0.8, 0.01, "ethanol")))
    assert (result["delta_feed"], result["delta_reflux"]) == ([0], 0)


CAS = {"benzene": "71-43-2", "toluene": "108-88-3"}


def sensible_over_latent(liquid, vapor, cold, hot):
    """Cp (hot - cold) / r, from measured liquid heat capacities and latent heats that the column does not use."""
    Cp = sum(x * HeatCapacityLiquid(CASRN=CAS[name])((cold + hot) / 2) for name, x in liquid.items())
    return Cp * (hot - cold) / sum(y * Hvap_data_CRC.at[CAS[name], "HvapTb"] for name, y in vapor.items())


def test_rigorous_delta_feed_and_delta_reflux_are_near_the_formulas():
    case = column(purities(0.98, 0.02), {"temperature": "30 degC"}, reflux_temperature="40 degC")
    d = Diagram(solved(case))
    top, tray, z = d.stages[1], d.stages[d.feed_tray], d.result["feeds"][0]["mole_fractions"]
    dR = d.R * sensible_over_latent(d.stages[0]["x"], top["y"], 313.15, top["temperature_K"])
    dF = d.F * sensible_over_latent(z, tray["y"], 303.15, solved(column())["feeds"][0]["temperature_K"])
    assert d.result["delta_reflux"] == pytest.approx(dR, rel=0.05)
    assert d.result["delta_feed"][0] == pytest.approx(dF, rel=0.05)


def test_rigorous_deltas_approach_the_jumps_in_flow_as_the_overflow_becomes_constant():
    """The closer the pair boils, the less the latent heat and the temperature change from tray to tray."""
    misses = []
    for pair in (["benzene", "o-xylene"], ["benzene", "toluene"], ["p-xylene", "o-xylene"]):
        d = Diagram(solved(column(feed={"q": 1.3}, components=pair, reflux_subcooling="30 K")))
        L, n = {n: stage["liquid_flow_mol_s"] / d.D for n, stage in d.stages.items()}, d.feed_tray
        reported = (d.result["delta_reflux"], d.result["delta_feed"][0], d.result["delta_feed"][0])
        formulas = (L[1] - L[0], L[n] - L[n - 1] - d.F, 0.3 * d.F)
        misses.append(max(abs(a / b - 1) for a, b in zip(reported, formulas, strict=True)))
    assert misses == sorted(misses, reverse=True)
    assert misses[-1] < 0.01
