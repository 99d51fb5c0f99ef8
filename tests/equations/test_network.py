"""Units joined by streams, with no case and no column."""

import pyomo.environ as pyo
import pytest

from builders import model_of
from downcomer.equations.feed import FED, Feed
from downcomer.equations.network import Network, Node, Place, Port
from downcomer.equations.reboiler import PartialReboiler
from downcomer.equations.shell import Shell
from downcomer.equations.stream import LIQUID, VAPOR
from downcomer.equations.variables import guess
from downcomer.thermo.flash import Flash

THERMO = model_of(["benzene", "toluene"], model="ideal")
PRESSURES = {1: 3e5, 2: 1e5}


def drum(number, feed, supply=()):
    shell, inlet, stage = (Place(family, number) for family in ("shell", "feed", "drum"))
    return {
        shell: Node(Shell()),
        inlet: Node(feed, supply, (("tray", Port(stage)),)),
        stage: Node(PartialReboiler(), (Port(inlet, FED),), (("shell", Port(shell)),)),
    }


def test_one_stages_product_is_anothers_feed():
    """The liquid of a flash drum is let down into a second. Its state there is a variable of the same equations."""
    first = Flash(THERMO, PRESSURES[1], [0.5, 0.5]).at_vapor_fraction(0.4)
    second = Flash(THERMO, PRESSURES[2], first.x).at_enthalpy(THERMO.liquid_enthalpy(first.temperature, 3e5, first.x))
    nodes = drum(1, Feed()) | drum(2, Feed(fixed_flow=False, fixed_state=False), (Port(Place("drum", 1), LIQUID),))
    model = pyo.ConcreteModel()
    state = Network(THERMO, nodes, {"vapor": Port(Place("drum", 2), VAPOR)}).build(model)
    starts = {"T": 380, "P": 2e5, "h": -2e4, "h_liquid": -2e4, "h_vapor": 1e4}
    for variable in model.component_data_objects(pyo.Var):
        guess(variable, starts.get(variable.parent_component().local_name, 0.5))
    model.feed[1].flow.fix(1)
    model.feed[1].z.fix(0.5)
    model.feed[1].h.fix(first.enthalpy)
    for number, pressure in PRESSURES.items():
        model.shell[number].pressure.fix(pressure)
        model.drum[number].duty.fix(0)
    pyo.assert_optimal_termination(pyo.SolverFactory("downcomer").solve(model))

    assert model.feed[2].vapor_fraction.value == pytest.approx(second.vapor_fraction, rel=1e-6)
    assert pyo.value(state.products["vapor"].flow) == pytest.approx(0.6 * second.vapor_fraction, rel=1e-6)
    assert pyo.value(state.products["vapor"].T) == pytest.approx(second.temperature, rel=1e-8)
