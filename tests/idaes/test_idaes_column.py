"""`downcomer.idaes.Column`, as an IDAES user handles it."""

import io
import re
from copy import deepcopy
from pathlib import Path

import pyomo.environ as pyo
import pytest
from idaes.core import FlowsheetBlock, UnitModelCostingBlock
from idaes.core.initialization import InitializationStatus
from idaes.core.scaling import get_scaling_factor
from idaes.core.util import DiagnosticsToolbox
from idaes.core.util.exceptions import ConfigurationError, InitializationError
from idaes.core.util.initialization import propagate_state
from idaes.core.util.model_statistics import degrees_of_freedom
from idaes.core.util.tables import create_stream_table_dataframe
from idaes.models.costing.SSLW import SSLWCosting
from idaes.models.properties.modular_properties import GenericParameterBlock
from idaes.models.properties.modular_properties.examples import BT_ideal
from idaes.models.properties.modular_properties.state_definitions import FcTP
from idaes.models.unit_models import Feed, Heater, Product
from pyomo.environ import units, value
from pyomo.network import Arc, SequentialDecomposition
from pyomo.util.check_units import assert_units_consistent

import downcomer
from builders import column, purities, solved, spirit
from downcomer.idaes import Column, Costing, Properties, cost_column

CHEMSEP = {"model": "ideal", "data": "chemsep"}
RATIOS = {"reflux_ratio": 1.4, "boilup_ratio": 1.3}


def flowsheet(properties=None):
    model = pyo.ConcreteModel()
    model.fs = FlowsheetBlock(dynamic=False)
    model.fs.props = Properties(components=["benzene", "toluene"], **CHEMSEP) if properties is None else properties
    return model


def supply(port, flow=40, T=368, P=101325, z=(0.5, 0.5)):
    port.flow_mol.fix(flow)
    port.temperature.fix(T)
    port.pressure.fix(P)
    for variable, share in zip(port.mole_frac_comp.values(), z, strict=True):
        variable.fix(share)


def tray_column(properties=None, specs=RATIOS, **options):
    """That of IDAES's test of its own TrayColumn."""
    model = flowsheet(properties)
    unit = model.fs.column = Column(property_package=model.fs.props, **{"trays": 10, "feed_trays": [5], **options})
    supply(unit.feed)
    unit.pressure.fix(101325)
    for name, target in specs.items():
        unit.find_component(name).fix(target)
    return model, unit


def same_case(specs=RATIOS, feed=None, **changes):
    return column(
        specs, {"flow": "40 mol/s", "temperature": "368 K", **(feed or {})}, z=[0.5, 0.5], trays=10, **changes
    )


def solve(model):
    pyo.assert_optimal_termination(pyo.SolverFactory("downcomer").solve(model))


def assert_agrees(unit, case):
    expected = solved(case)
    for name in ("distillate", "bottoms"):
        port, stream = unit.component(name), expected[name]
        found = [port.flow_mol[0], port.temperature[0], port.pressure[0], *port.mole_frac_comp.values()]
        wanted = [
            stream["flow_mol_s"],
            stream["temperature_K"],
            stream["pressure_Pa"],
            *stream["mole_fractions"].values(),
        ]
        assert list(map(value, found)) == pytest.approx(wanted, rel=1e-6)
    assert value(unit.condenser_duty[0]) == pytest.approx(expected["condenser_duty_W"], rel=1e-6)
    assert unit.result().to_dict()["reflux_ratio"] == pytest.approx(expected["reflux_ratio"], rel=1e-6)


def test_the_column_of_idaes_own_test():
    model, unit = tray_column()
    assert degrees_of_freedom(model) == 0
    unit.initialize()
    solve(model)
    assert_agrees(unit, same_case())
    found = [
        unit.distillate.flow_mol[0],
        *(port.mole_frac_comp[0, "benzene"] for port in (unit.distillate, unit.bottoms)),
    ]
    assert list(map(value, found)) == pytest.approx([18.842, 0.8909, 0.1519], abs=5e-4)
    assert list(map(value, found)) == pytest.approx([18.978, 0.8882, 0.1495], rel=0.02)  # as IDAES has it


@pytest.mark.parametrize(("thermo", "efficiency"), [("ideal", 1), ("nrtl", "oconnell"), ("peng-robinson", 0.7)])
def test_the_diagnostics_find_no_structural_fault(thermo, efficiency):
    properties = Properties(components=["benzene", "toluene"], model=thermo)
    model, _ = tray_column(properties, trays=3, feed_trays=[2], efficiency=efficiency)
    assert_units_consistent(model)
    DiagnosticsToolbox(model).assert_no_structural_warnings()


def test_the_initializer_the_scaler_the_report_and_a_clone():
    model, unit = tray_column()
    unit.default_scaler().scale_model(unit)
    assert all(get_scaling_factor(each) for each in unit.component_data_objects((pyo.Var, pyo.Constraint)))
    assert unit.default_initializer().initialize(unit) == InitializationStatus.Ok
    for equation in unit.mesh.stage[3].energy_balance, unit.mesh.stage[3].material_balance[0]:
        assert 0.1 < abs(value(equation.expr.args[0])) * get_scaling_factor(equation) < 10
    unit.report(ostream=(text := io.StringIO()))
    assert re.search(r"Reflux Ratio : +1.4000.*Distillate.*18.842", text.getvalue(), re.DOTALL)
    twin = model.clone()
    twin.fs.column.reflux_ratio.fix(2)
    twin.fs.column.initialize()
    assert_agrees(twin.fs.column, same_case(RATIOS | {"reflux_ratio": 2}))
    assert_agrees(unit, same_case())


def test_arcs_from_a_feed_and_a_heater():
    model, unit = tray_column(efficiency=0.7)
    fs = model.fs
    fs.source, fs.heater, fs.sink = (kind(property_package=fs.props) for kind in (Feed, Heater, Product))
    fs.cold, fs.warm = (
        Arc(ports=(fs.source.outlet, fs.heater.inlet), directed=True),
        Arc(source=fs.heater.outlet, destination=unit.feed),
    )
    fs.top = Arc(source=unit.distillate, destination=fs.sink.inlet)
    pyo.TransformationFactory("network.expand_arcs").apply_to(model)
    unit.feed.unfix()
    supply(fs.source.outlet, T=300)
    fs.heater.outlet.temperature.fix(350)
    assert degrees_of_freedom(model) == 0
    fs.source.initialize()
    for arc, each in ((fs.cold, fs.heater), (fs.warm, unit), (fs.top, fs.sink)):
        propagate_state(arc)
        each.initialize()
    assert degrees_of_freedom(model) == 0
    for T in (350, 368, 400):
        fs.heater.outlet.temperature.fix(T)
        solve(model)
        assert_agrees(unit, same_case(feed={"temperature": f"{T} K"}, efficiency=0.7))
    table = create_stream_table_dataframe({"top": fs.top, "warm": fs.warm})
    assert table.loc["temperature", "warm"] == pytest.approx(400)
    fs.heater.outlet.temperature.fix(340)
    SequentialDecomposition(select_tear_method="heuristic").run(model, lambda each: each.initialize())
    assert_agrees(unit, same_case(feed={"temperature": "340 K"}, efficiency=0.7))


@pytest.mark.parametrize(
    ("fixed", "specs"),
    [
        ({"distillate_mole_fraction[benzene]": 0.95, "bottoms_mole_fraction[benzene]": 0.05}, purities(0.95, 0.05)),
        ({"reboiler_duty": 1e6, "distillate_mass_flow": 1.5}, {"reboiler_duty": "1 MW", "distillate_flow": "1.5 kg/s"}),
        ({"reflux_ratio": 2, "tray_temperature[8]": 372}, {"reflux_ratio": 2, "tray_temperature": {"8": "372 K"}}),
        (
            {"distillate_state[0].mole_frac_comp[benzene]": 0.95, "bottoms_state[0].flow_mol": 22},
            {"distillate_mole_fraction": {"benzene": 0.95}, "bottoms_flow": "22 mol/s"},
        ),
    ],
)
def test_other_specs(fixed, specs):
    _, unit = tray_column(specs=fixed)
    unit.initialize()
    assert_agrees(unit, same_case(specs))


def test_what_no_case_can_specify():
    model, unit = tray_column(specs={"reflux_ratio": 2, "condenser_temperature": 330, "distillate_flow": 15})
    unit.pressure.unfix()
    unit.initialize()
    assert_agrees(
        unit,
        same_case(
            {"reflux_ratio": 2, "distillate_flow": "15 mol/s"},
            {"pressure": "1 atm"},
            pressure=f"{value(unit.pressure)} Pa",
        ),
    )
    unit.feed.flow_mol.unfix()
    unit.bottoms.flow_mol.fix(18)
    unit.initialize()
    assert (value(unit.feed.flow_mol[0]), unit.feed.flow_mol[0].fixed) == (pytest.approx(33), False)
    assert degrees_of_freedom(model) == 0


def test_the_options_and_their_variables():
    options = {"reflux_subcooling": 10, "tray_pressure_drop": 5 * units.mbar, "efficiency": 0.5}
    model, unit = tray_column(side_draws=[{"tray": 3}], side_duties=[{"tray": 7, "duty": "20 kW"}], **options)
    assert degrees_of_freedom(model) == 1
    unit.side_draw.flow_mol.fix(2)
    unit.efficiency.fix(0.8)
    unit.efficiency[2].fix(0.6)
    unit.initialize()
    tables = {"side_draws": [{"tray": 3, "flow": "2 mol/s"}], "side_duties": [{"tray": 7, "duty": "20 kW"}]}
    options = {"reflux_subcooling": "10 K", "tray_pressure_drop": "500 Pa", "efficiency": [0.8, 0.6, *[0.8] * 8]}
    assert_agrees(unit, same_case(feed={"pressure": "1 atm"}, **tables, **options))


def test_a_draws_purity_two_distillates_and_a_heat_loss():
    options = {"condenser": "partial", "distillate_vapor_fraction": 0.25, "heat_loss": 4e4}
    model, unit = tray_column(side_draws=[{"tray": 3}], **options)
    unit.side_draw_mole_fraction[1, "benzene"].fix(0.52)
    assert degrees_of_freedom(model) == 0
    unit.initialize()
    assert_units_consistent(model)
    assert value(unit.distillate_vapor.flow_mol[0] / unit.distillate_liquid.flow_mol[0]) == pytest.approx(1 / 3)
    draws = [{"tray": 3, "mole_fraction": {"benzene": 0.52}}]
    assert_agrees(unit, same_case(side_draws=draws, **options | {"heat_loss": "40 kW"}))


@pytest.mark.parametrize("steam_flow", [None, 8])
def test_two_feeds_and_live_steam(steam_flow):
    model = flowsheet(Properties(components=["ethanol", "water"], model="nrtl", data="chemsep"))
    unit = model.fs.column = Column(
        property_package=model.fs.props, trays=10, feed_trays=[4, 7], steam=True, reboiler="none"
    )
    supply(unit.feed_1, 5, 340, z=(0.4, 0.6))
    supply(unit.feed_2, 20, 350, z=(0.05, 0.95))
    supply(unit.steam, steam_flow or 1, model.fs.props.boiling_temperature("3 bar", {"water": 1}, 1), 3e5, (0, 1))
    unit.pressure.fix(101325)
    unit.reflux_ratio.fix(2)
    if not steam_flow:
        unit.steam.flow_mol.unfix()
        unit.bottoms_mole_fraction["ethanol"].fix(0.002)
    unit.initialize()
    feeds = [
        {"tray": tray, "flow": f"{flow} mol/s", "mole_fractions": {"ethanol": z, "water": 1 - z}, "temperature": T}
        for tray, flow, z, T in ((4, 5, 0.4, "340 K"), (7, 20, 0.05, "350 K"))
    ]
    specs = {"reflux_ratio": 2} | ({} if steam_flow else {"bottoms_mole_fraction": {"ethanol": 0.002}})
    steam = {"pressure": "3 bar"} | ({"flow": f"{steam_flow} mol/s"} if steam_flow else {})
    assert_agrees(unit, spirit(specs, trays=10, reboiler="none", feeds=feeds, steam=steam))
    unit.steam.temperature.fix(390)
    with pytest.raises(InitializationError, match=r"steam\.temperature"):
        unit.initialize()


def test_a_case_file_gives_the_whole_unit():
    path = Path(__file__).parents[2] / "data" / "reference" / "simulate" / "vapor-feed-live-steam.toml"
    model = flowsheet()
    unit = model.fs.column = Column(case=path)
    assert degrees_of_freedom(model) == 0
    unit.initialize()
    assert_agrees(unit, path)
    assert isinstance(unit.result(), downcomer.Result)


def test_a_failed_initialization_raises_and_leaves_no_result():
    _, unit = tray_column(specs={"distillate_mole_fraction[benzene]": 0.9999, "bottoms_recovery[toluene]": 0.9999})
    unit.feed.unfix()
    with pytest.raises(InitializationError, match="total reflux"):
        unit.initialize()
    with pytest.raises(downcomer.ConvergenceError):
        unit.result()
    unit.reflux_ratio.fix(2)
    with pytest.raises(InitializationError, match=r"unfix 1\. Fixed now: pressure"):
        unit.initialize()
    assert not unit.feed.temperature[0].fixed


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"feed_trays": [11]}, "feed_trays: there is no tray 11"),
        ({"feed_trays": None}, "give both"),
        ({"efficiency": "oconel"}, "efficiency: .*oconnell"),
        ({"steam": True}, 'add "water"'),
        ({"side_draws": [3]}, "side_draws: give a list of dictionaries"),
        ({"tray_options": {"diameter": 2}}, r"tray_options\.diameter"),
        ({"case": "some.toml"}, "drop trays, feed_trays"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ConfigurationError, match=message):
        tray_column(**options)


def modular_package(names=("benzene", "toluene"), **changes):
    """IDAES's example, with its liquids' heat capacities per mole where it has them per kmol."""
    configuration = deepcopy(BT_ideal.configuration) | changes
    for component in configuration["components"].values():
        coefficients = component["parameter_data"]["cp_mol_liq_comp_coeff"]
        coefficients |= {key: (1000 * number, unit) for key, (number, unit) in coefficients.items()}
    configuration["components"] = dict(zip(names, configuration["components"].values(), strict=True))
    return GenericParameterBlock(**configuration)


def test_the_column_runs_on_a_modular_package():
    model, unit = tray_column(modular_package())
    fs = model.fs
    fs.cooler = Heater(property_package=fs.props)
    fs.arc = Arc(source=unit.bottoms, destination=fs.cooler.inlet)
    pyo.TransformationFactory("network.expand_arcs").apply_to(model)
    fs.cooler.outlet.temperature.fix(320)
    unit.initialize()
    propagate_state(fs.arc)
    fs.cooler.initialize()
    assert_units_consistent(unit)
    states = [unit.feed_state[0], unit.distillate_state[0], fs.cooler.control_volume.properties_out[0]]
    for pressure_factor in (1, 1.1):
        fs.props.benzene.pressure_crit.fix(fs.props.benzene.pressure_crit.value * pressure_factor)
        solve(model)
        fed, *taken = (value(state.flow_mol * state.enth_mol) for state in states)
        assert fed + value(unit.reboiler_duty + unit.condenser_duty + fs.cooler.heat_duty[0]) == pytest.approx(
            sum(taken)
        )
        result = unit.result().to_dict()
        tray, probe = result["stages"][3], fs.props.build_state_block([0], defined_state=True)
        model.add_component(f"probe_{pressure_factor}", probe)
        probe[0].temperature.set_value(tray["temperature_K"])
        assert tray["y"]["benzene"] * 101325 == pytest.approx(
            tray["x"]["benzene"] * value(probe[0].pressure_sat_comp["benzene"])
        )
        probe.deactivate()
    assert "fs.props" in result["thermo"]["source"]


def test_a_modular_package_may_have_other_states_units_and_names():
    found = []
    in_kilo = BT_ideal.configuration["base_units"] | {"amount": units.kmol, "mass": units.metric_ton}
    for package in (
        modular_package(),
        modular_package(("light one", "heavy one"), state_definition=FcTP, state_bounds={}, base_units=in_kilo),
    ):
        model = flowsheet(package)
        unit = model.fs.column = Column(property_package=package, trays=10, feed_trays=[5])
        if found:
            unit.feed.flow_mol_comp.fix(0.02)
            unit.feed.temperature.fix(368)
            unit.feed.pressure.fix(101.325)
        else:
            supply(unit.feed)
        unit.pressure.fix(101325)
        unit.reflux_ratio.fix(1.4)
        unit.boilup_ratio.fix(1.3)
        unit.initialize()
        found.append([value(unit.distillate_flow), value(unit.reboiler_duty)])
    assert found[1] == pytest.approx(found[0], rel=1e-6)


@pytest.mark.parametrize("basis", ["towler", "luyben"])
@pytest.mark.parametrize(
    "case",
    [
        column(trays=8, reflux_subcooling="10 K", side_duties=[{"tray": 6, "duty": "50 kW"}]),
        spirit(purities(0.7, 0.005, "ethanol"), trays=10, reboiler="none", steam={"pressure": "3 bar"}),
    ],
)
def test_the_costs_are_those_of_simulate(case, basis):
    model = flowsheet()
    unit, costing = model.fs.column, model.fs.costing = Column(case=case), Costing(basis=basis)
    unit.costing = UnitModelCostingBlock(flowsheet_costing_block=costing)
    costing.cost_process()
    unit.initialize()
    costing.initialize()
    solve(model)
    expected = solved(case | {"costs": {"basis": basis}})
    assert value(unit.costing.diameter) == pytest.approx(expected["sizing"]["diameter_m"], rel=1e-5)
    assert value(costing.total_annualized_cost) == pytest.approx(expected["costs"]["total_USD_per_year"], rel=1e-5)
    assert_units_consistent(costing)


def test_the_costs_add_into_another_package_and_leave_out_what_is_coupled():
    model, unit = tray_column()
    unit.initialize()
    costing = model.fs.costing = SSLWCosting()
    arguments = {"coupled": {"condenser": None, "reboiler": unit.reboiler_temperature + 20 * units.K}}
    unit.costing = UnitModelCostingBlock(
        flowsheet_costing_block=costing, costing_method=cost_column, costing_method_arguments=arguments
    )
    costing.cost_process()
    solve(model)
    DiagnosticsToolbox(model).assert_no_structural_warnings()
    assert list(unit.costing.capital) == ["shell", "trays", "reboiler"]
    assert value(unit.costing.area["reboiler"]) == pytest.approx(value(unit.reboiler_duty) / 568 / 20)
    in_their_dollars = units.convert(unit.costing.capital_cost, costing.base_currency)
    assert value(costing.aggregate_capital_cost) == pytest.approx(value(in_their_dollars))
    assert value(costing.aggregate_variable_operating_cost) == 0


def test_the_manual_runs(capsys):
    manual = (Path(__file__).parents[2] / "docs" / "idaes.md").read_text(encoding="utf-8")
    names = {}
    for code in re.findall(r"```python\n(.*?)```", manual, flags=re.DOTALL):
        exec(code, names)
    assert "Reboiler Duty" in capsys.readouterr().out
    assert value(names["m"].fs.column.distillate_mole_fraction["benzene"]) == pytest.approx(0.95)
    assert names["model"].column.result().to_dict()["reflux_ratio"] > 0
