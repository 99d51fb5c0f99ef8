"""The column as a block of a plain Pyomo model. It must be the column that `simulate` solves."""

import subprocess
import sys

import pyomo.environ as pyo
import pytest

import downcomer
from builders import BTX, column, mixed, purities, solved, spirit, three_products, total_reflux, vented
from downcomer.pyomo import ColumnBlock

LOOP = {"draw_tray": 4, "return_tray": 2, "flow": "2 t/h", "return_temperature": "70 degC"}
CASES = {
    "cold feed and reflux": column(None, {"temperature": "20 degC"}, trays=8, efficiency=0.6, reflux_subcooling="15 K"),
    "flashing feed": column(None, {"temperature": "130 degC", "pressure": "5 bar"}, trays=8, efficiency=0.6),
    "superheated feed": column({"reflux_ratio": 6, "boilup_ratio": 1}, {"q": -0.1}, trays=8, efficiency=0.6),
    "absent component": column(purities(0.9, 0.1), components=BTX, z=[0.4, 0.6, 0], trays=8, condenser="partial"),
    "live steam": spirit(purities(0.7, 0.005, "ethanol"), trays=10, reboiler="none", steam={}, efficiency=0.7),
    "side streams": column(
        {"reflux_flow": "9 t/h", "distillate_recovery": {"benzene": 0.8}},
        components=BTX,
        z=[0.3, 0.4, 0.3],
        trays=12,
        efficiency=0.8,
        side_draws=[{"tray": 3, "flow": "200 kg/h"}, {"tray": 10, "phase": "vapor", "flow": "5 kmol/h"}],
        side_duties=[{"tray": 9, "duty": "50 kW"}],
        pumparounds=[LOOP],
    ),
    "hydraulics with two passes": column(
        {"reflux_ratio": 3, "boilup_ratio": 2},
        {"flow": "4000 kmol/h"},
        trays=4,
        efficiency="aiche",
        tray_pressure_drop="computed",
    ),
    "cubic": mixed(["ethane", "propane", "n-butane"], [0, 0.4, 0.6], None, {"q": 0.5}, trays=6, pressure="15 bar"),
    "constant alpha": column(None, {"q": 1.2}, trays=8, thermo={"alpha": {"benzene": 2.4, "toluene": 1}}),
    "fitted efficiency": column({"reflux_ratio": 3, **purities(0.9, 0.1)}, trays=10, efficiency="fit"),
    "reflux factor": column({"reflux_factor": 2, "distillate_mole_fraction": {"benzene": 0.9}}, trays=8),
    "three purities": three_products(),
    "two distillates": vented(
        0.3, {"distillate_to_feed": 0.5, "bottoms_mole_fraction": {"butane + pentane": 0.05}}, trays=6
    ),
    "free vapor fraction": vented(
        "free", {"reflux_ratio": 2, "bottoms_temperature": "66 degC", "distillate_temperature": "28 degC"}, trays=6
    ),
    "heat loss": column(trays=3, heat_loss=["9 kW", "0 kW", "3 kW"]),
    "dry trays": column({"reflux_ratio": 0, "boilup_ratio": 1}, trays=6),
    "pure feed that boils": column(
        None,
        trays=8,
        feeds=[
            {"tray": 3, "flow": "40 kmol/h", "mole_fractions": {"benzene": 1}, "vapor_fraction": 0.3},
            {"tray": 6, "flow": "60 kmol/h", "mole_fractions": {"toluene": 1}, "vapor_fraction": 0},
        ],
    ),
}


def embedded(case):
    model = pyo.ConcreteModel()
    model.column = ColumnBlock(case)
    model.column.initialize()
    return model, model.column


def solve(model):
    pyo.assert_optimal_termination(pyo.SolverFactory("downcomer").solve(model))


def assert_same_column(block, expected):
    """The block's own variables, and its result."""
    for stage in expected["stages"]:
        own = block.mesh.stage[stage["stage"]]
        assert own.L.value == pytest.approx(stage["liquid_flow_mol_s"], rel=1e-6, abs=1e-9)
        assert [x.value for x in own.x.values()] == pytest.approx(list(stage["x"].values()), rel=1e-6, abs=1e-12)
    assert block.distillate.flow_mol.value == pytest.approx(expected["distillate"]["flow_mol_s"], rel=1e-6)
    assert block.bottoms.temperature.value == pytest.approx(expected["bottoms"]["temperature_K"], rel=1e-6)
    assert block.condenser_duty.value == pytest.approx(expected["condenser_duty_W"], rel=1e-6)
    result = block.result().to_dict()
    assert result.keys() == expected.keys()
    for key in ("reflux_ratio", "reboiler_duty_W", "steam_flow_mol_s", "delta_feed", "internal_energy_saving"):
        assert result[key] == pytest.approx(expected[key], rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("name", CASES)
def test_the_block_is_the_column_of_simulate(name):
    assert_same_column(embedded(CASES[name])[1], solved(CASES[name]))


def test_it_stays_so_as_the_feed_moves_through_all_three_states():
    def case(T):
        return column({"reflux_ratio": 5, "boilup_ratio": 2}, {"temperature": f"{T} K"}, trays=8, efficiency=0.6)

    model, block = embedded(case(300))
    for T, (least, most) in ((372, (0.1, 0.9)), (420, (1, 1)), (330, (0, 0))):
        block.feed.temperature.fix(T)
        solve(model)
        assert least - 1e-12 <= block.feed.phase_frac["Vap"].value <= most + 1e-12
        assert_same_column(block, solved(case(T)))


def test_a_component_can_enter_later():
    model, block = embedded(column(components=BTX, z=[0.4, 0.6, 0], trays=8, feed={"temperature": "350 K"}))
    assert block.bottoms_recovery["o-xylene"].value == pytest.approx(0, abs=1e-6)
    block.feed.mole_frac_comp["toluene"].fix(0.5)
    block.feed.mole_frac_comp["o-xylene"].fix(0.1)
    solve(model)
    assert_same_column(block, solved(column(components=BTX, z=[0.4, 0.5, 0.1], trays=8, feed={"temperature": "350 K"})))


def test_the_least_duty_that_meets_two_purities_has_both_at_their_limits():
    model, block = embedded(column(trays=14))
    block.reflux_ratio.unfix()
    block.distillate_flow.unfix()
    model.top = pyo.Constraint(expr=block.distillate_mole_fraction["benzene"] >= 0.95)
    model.bottom = pyo.Constraint(expr=block.bottoms_mole_fraction["benzene"] <= 0.02)
    model.heat = pyo.Objective(expr=block.reboiler_duty)
    solve(model)
    expected = solved(column(purities(0.95, 0.02), trays=14))["reboiler_duty_W"]
    assert model.heat() == pytest.approx(expected, rel=1e-5)
    assert solved(block.result().to_dict()["case"])["reboiler_duty_W"] == pytest.approx(model.heat(), rel=1e-6)


def test_an_optimum_at_the_bubble_point_is_found():
    """A warmer feed is rewarded, and vapor in it is charged for. The slope jumps where the feed starts to boil."""
    model, block = embedded(column(trays=6, feed={"temperature": "330 K"}))
    block.feed.temperature.unfix()
    block.feed.temperature.setub(374)
    model.cost = pyo.Objective(expr=100 * block.feed.phase_frac["Vap"] - block.feed.temperature)
    solve(model)
    boiling = solved(column(trays=6))["feeds"][0]["temperature_K"]
    assert block.feed.temperature.value == pytest.approx(boiling, abs=1e-4)


def test_there_is_no_result_but_of_a_solved_column():
    model = pyo.ConcreteModel()
    block = model.column = ColumnBlock(column(trays=6))
    with pytest.raises(downcomer.ConvergenceError, match="has not been solved"):
        block.result()
    block.initialize()
    block.reflux_ratio.fix(2.501)
    with pytest.raises(downcomer.ConvergenceError, match=r"readings\.reflux_ratio is off"):
        block.result()
    block.mesh.stage[3].energy_balance.deactivate()
    block.mesh.stage[4].V.fix(1.05 * block.mesh.stage[4].V.value)
    solve(model)
    with pytest.raises(downcomer.ConvergenceError, match="away from that of the column"):
        block.result()


def test_total_reflux_has_no_streams_to_connect():
    with pytest.raises(downcomer.CaseError, match="total_reflux: such a column has no streams"):
        ColumnBlock(total_reflux())


def test_a_failed_initialization_says_why():
    with pytest.raises(downcomer.InfeasibleError, match="total reflux"):
        embedded(column(purities(0.99, 0.01), trays=4))
    _, block = embedded(column(trays=4))
    block.reflux_ratio.unfix()
    with pytest.raises(downcomer.CaseError, match=r"\+1 .* fix 1 more"):
        block.initialize()


def test_idaes_is_not_imported():
    code = "import sys; from downcomer.pyomo import ColumnBlock; sys.exit('idaes' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
