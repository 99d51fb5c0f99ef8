"""`downcomer.idaes.Properties` in IDAES's own units, which initialize on our solver where there is no Ipopt."""

import math
import os
import subprocess
import sys
import warnings

import pyomo.environ as pyo
import pytest
from idaes.core import FlowsheetBlock
from idaes.core.solvers import get_solver
from idaes.core.util.exceptions import ConfigurationError, PropertyNotSupportedError
from idaes.models.unit_models import Compressor, Feed, Flash, Heater, HeatExchanger, Mixer, Pump, Separator, Turbine
from pyomo.common import Executable
from pyomo.environ import value
from pyomo.network import Arc
from pyomo.util.check_units import assert_units_consistent

from downcomer.idaes import Properties
from downcomer.thermo import flash

with warnings.catch_warnings(action="ignore", category=pytest.PytestUnknownMarkWarning):  # IDAES's own marks
    from idaes.models.properties.tests import test_harness

MIXTURES = {
    "ideal": ({"benzene": 0.5, "toluene": 0.5}, "ideal", 1e5),
    "one absent": ({"ethanol": 0.3, "water": 0.7, "methanol": 0.0}, "nrtl", 1e5),
    "pure": ({"ethanol": 0.0, "water": 1.0}, "nrtl", 1e5),
    "cubic": ({"propane": 0.4, "n-butane": 0.6}, "peng-robinson", 1e6),
}


class TestHarness(test_harness.PropertyTestHarness):
    def configure(self):
        self.prop_pack, self.param_args = Properties, {"components": ["ethanol", "water"], "model": "nrtl"}


class Bench:
    """A flowsheet on one mixture, and the flash that `simulate` uses, to compare with."""

    def __init__(self, name, **options):
        self.z, thermo, self.P = MIXTURES[name]
        self.model = pyo.ConcreteModel()
        self.fs = self.model.fs = FlowsheetBlock(dynamic=False)
        self.props = self.fs.props = Properties(components=list(self.z), **{"model": thermo, **options})
        self.flash = self.flash_at(self.P)
        self.bubble, self.dew = self.flash.bubble.temperature, self.flash.dew.temperature

    def flash_at(self, P):
        return flash.Flash(self.props.fluid.symbolic, P, list(self.z.values()))

    def add(self, kind, name="unit", **options):
        self.fs.add_component(name, unit := kind(**(options or {"property_package": self.props})))
        return unit

    def supply(self, port, T, flow=10):
        port.flow_mol.fix(flow)
        port.temperature.fix(T)
        port.pressure.fix(self.P)
        for name, share in self.z.items():
            port.mole_frac_comp[0, name].fix(share)

    def h(self, T):
        return self.flash.at_temperature(T).enthalpy

    def solve(self):
        pyo.assert_optimal_termination(pyo.SolverFactory("downcomer").solve(self.model))


def assert_state(state, expected):
    assert value(state.temperature) == pytest.approx(expected.temperature, abs=1e-6)
    assert value(state.phase_frac["Vap"]) == pytest.approx(expected.vapor_fraction, abs=1e-5)


@pytest.fixture(params=MIXTURES)
def bench(request):
    return Bench(request.param)


@pytest.mark.parametrize("older_way", [True, False])
def test_a_heater_passes_through_all_three_states(bench, older_way):
    heater = bench.add(Heater)
    bench.supply(heater.inlet, T := bench.bubble - 40)
    heater.heat_duty.fix(1e5)
    if older_way:
        heater.initialize()
    else:
        heater.default_scaler().scale_model(heater)
        heater.default_initializer().initialize(heater)
    for q in (0.6, -0.2, 1.1):
        expected = bench.flash.at_q(q)
        heater.heat_duty.fix(10 * (expected.enthalpy - bench.h(T)))
        bench.solve()
        assert_state(heater.control_volume.properties_out[0], expected)
    assert_units_consistent(bench.model)


def test_a_boiling_stream_keeps_its_vapor_through_a_mixer_an_arc_and_a_splitter(bench):
    mixer, splitter = bench.add(Mixer, "mixer"), bench.add(Separator, "splitter")
    bench.supply(mixer.inlet_1, cold := bench.bubble - 30)
    bench.supply(mixer.inlet_2, hot := bench.dew + 50)
    splitter.split_fraction[0, "outlet_1"].fix(0.3)
    bench.fs.arc = Arc(source=mixer.outlet, destination=splitter.inlet)
    pyo.TransformationFactory("network.expand_arcs").apply_to(bench.model)
    mixer.initialize()
    splitter.initialize()
    bench.solve()
    mixed = bench.flash_at(value(mixer.outlet.pressure[0])).at_enthalpy((bench.h(cold) + bench.h(hot)) / 2)
    assert 0.1 < mixed.vapor_fraction < 0.9
    assert_state(splitter.outlet_2_state[0], mixed)
    assert value(splitter.outlet_2.flow_mol[0]) == pytest.approx(14)


def test_a_flash_drum(bench):
    drum = bench.add(Flash)
    bench.supply(drum.inlet, T := bench.bubble - 1)
    drum.heat_duty.fix(0)
    drum.deltaP.fix(-bench.P / 2)
    drum.initialize()
    expected = bench.flash_at(bench.P / 2).at_enthalpy(bench.h(T))
    assert value(drum.vap_outlet.flow_mol[0]) == pytest.approx(10 * expected.vapor_fraction, rel=1e-6)
    assert [value(drum.vap_outlet.mole_frac_comp[0, name]) for name in bench.z] == pytest.approx(expected.y, abs=1e-7)


def test_an_exchanger_condenses_a_vapor(bench):
    side = {"property_package": bench.props}
    exchanger = bench.add(HeatExchanger, hot_side=side, cold_side=side)
    bench.supply(exchanger.hot_side_inlet, hot := bench.dew + 30)
    bench.supply(exchanger.cold_side_inlet, bench.bubble - 60, flow=50)
    exchanger.area.fix(3)
    exchanger.overall_heat_transfer_coefficient.fix(500)
    exchanger.initialize()
    expected = bench.flash.at_enthalpy(bench.h(hot) - value(exchanger.heat_duty[0]) / 10)
    assert 0 < expected.vapor_fraction < 1
    assert_state(exchanger.hot_side.properties_out[0], expected)


@pytest.mark.parametrize(("kind", "ratio"), [(Compressor, 1.002), (Turbine, 0.998)])
def test_a_small_isentropic_change_takes_the_work_v_dp(bench, kind, ratio):
    machine = bench.add(kind)
    bench.supply(machine.inlet, T := bench.dew + 20)
    machine.ratioP.fix(ratio)
    machine.efficiency_isentropic.fix(1)
    machine.initialize()
    volume = bench.props.fluid.symbolic.vapor_volume(T, bench.P, list(bench.z.values()))
    assert value(machine.work_mechanical[0]) == pytest.approx(10 * volume * bench.P * math.log(ratio), rel=1e-3)
    assert_units_consistent(machine)


def test_water_has_the_density_and_the_entropy_of_boiling_of_the_steam_tables():
    bench = Bench("pure")
    pump, steam = bench.add(Pump, "pump"), bench.add(Feed, "steam")
    bench.supply(pump.inlet, 298.15)
    pump.deltaP.fix(1e6)
    pump.efficiency_pump.fix(0.5)
    bench.supply(steam.outlet, bench.props.boiling_temperature("1 bar", {"water": 1}, 0.5))
    state = steam.properties[0]
    entropies, boiling_point = state.entr_mol_phase, state.temperature_bubble["Vap", "Liq"]
    pump.initialize()
    steam.initialize()
    assert value(pump.work_mechanical[0]) == pytest.approx(10 * 0.018015 / 997 * 1e6 / 0.5, rel=0.005)
    assert value(entropies["Vap"] - entropies["Liq"]) == pytest.approx(6056.2 * 0.018015, rel=0.005)
    assert (value(state.phase_frac["Vap"]), value(boiling_point)) == pytest.approx((0.5, 372.76), abs=0.05)


@pytest.mark.parametrize("fraction", [0, 0.3, 1])
def test_a_vapor_fraction_can_be_fixed_in_place_of_the_temperature(fraction):
    bench = Bench("ideal")
    heater = bench.add(Heater)
    bench.supply(heater.inlet, 300)
    (outlet := heater.control_volume.properties_out[0]).boiling_extent.fix(fraction)
    heater.initialize()
    assert_state(outlet, bench.flash.at_vapor_fraction(fraction))


def test_what_it_cannot_do_is_said():
    with pytest.raises(ConfigurationError, match=r"components.*benzine"):
        pyo.ConcreteModel().props = Properties(components=["benzine", "toluene"])
    bench = Bench("ideal", model="constant-alpha", alpha={"benzene": 2.4, "toluene": 1})
    with pytest.raises(PropertyNotSupportedError, match="no entropy"):
        bench.add(Compressor)


@pytest.mark.skipif(Executable("ipopt").available(), reason="this machine has an Ipopt of its own")
@pytest.mark.parametrize("name", [None, "ipopt", "ipopt_v2"])
def test_our_solver_stands_in_for_a_missing_ipopt(name):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(initialize=3)
    model.cost = pyo.Objective(expr=(model.x - 1) ** 2)
    assert get_solver(name, writer_config={"linear_presolve": False}).solve(model).solver.name == "downcomer"
    assert model.x.value == pytest.approx(1)


@pytest.mark.skipif(sys.platform == "win32", reason="the executable here is a shell script")
def test_an_ipopt_executable_is_left_alone(tmp_path):
    (executable := tmp_path / "ipopt").write_text("#!/bin/sh\necho Ipopt 3.14.0\n")
    executable.chmod(0o755)
    code = (
        "import downcomer.idaes; from pyomo.environ import SolverFactory as F\n"
        "print(*(type(F(name)).__module__.split('.')[0] for name in ('ipopt', 'ipopt_v2')))"
    )
    environment = os.environ | {"PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"}
    found = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True, text=True, check=True)
    assert found.stdout.split() == ["pyomo", "pyomo"]
