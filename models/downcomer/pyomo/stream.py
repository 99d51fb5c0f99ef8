"""A stream in phase equilibrium, with units and under the names that IDAES gives its properties."""

from contextlib import suppress

from pyomo import core
from pyomo.core import Constraint, Expression, Var, value

from downcomer.equations.flash import FlashEquations, flash_temperature, flash_variables
from downcomer.equations.variables import FLOW, MOLE_FRACTION, PRESSURE, TEMPERATURE, Block, declare, guess
from downcomer.errors import CaseError
from downcomer.pyomo.fluid import Fluid
from downcomer.pyomo.quantities import KELVIN, MOLAR_ENERGY, MOLAR_FLOW, PASCAL
from downcomer.solver.restatement import restate, update_terms
from downcomer.thermo.flash import Flash, NoSuchState
from downcomer.thermo.protocol import Thermo

PHASES = ("Liq", "Vap")
_UNSET = 1.0, 298.15
"""The flow and the temperature of a new stream."""


def add_stream(stream: Block, fluid: Fluid, *, all_vapor: bool = False) -> None:
    """`flow_mol`, `mole_frac_comp`, `temperature` and `pressure` are its state, from which all else follows."""
    names, even = fluid.names, 1 / len(fluid.names)
    stream.flow_mol = Var(initialize=_UNSET[0], bounds=FLOW.bounds, units=MOLAR_FLOW)
    stream.mole_frac_comp = Var(names, initialize=even, bounds=MOLE_FRACTION.bounds)
    stream.temperature = Var(initialize=_UNSET[1], bounds=TEMPERATURE.bounds, units=KELVIN)
    stream.pressure = Var(initialize=fluid.pressure, bounds=PRESSURE.bounds, units=PASCAL)
    stream.boiling_extent = Var(initialize=-0.1, doc="The vapor fraction, carried on below 0 and above 1")
    stream.phase_frac = Var(PHASES, initialize={"Liq": 1.0, "Vap": 0.0})
    stream.mole_frac_phase_comp = Var(PHASES, names, initialize=even, bounds=MOLE_FRACTION.bounds)
    stream.enth_mol_phase = Var(PHASES, initialize=0.0, units=MOLAR_ENERGY)

    flash = stream.flash = core.Block()
    declare(flash, flash_variables(fluid.symbolic), len(names))
    x, y = ([stream.mole_frac_phase_comp[phase, name] for name in names] for phase in PHASES)
    T, P, z = stream.temperature / KELVIN, stream.pressure / PASCAL, list(stream.mole_frac_comp.values())
    flash.split = FlashEquations(flash, T, P, z, stream.boiling_extent, stream.phase_frac["Vap"], x, y, all_vapor)
    enthalpies = dict(zip(PHASES, flash.split.build(fluid.symbolic), strict=True))
    flash.formula = Constraint(PHASES, rule=lambda _, p: stream.enth_mol_phase[p] == enthalpies[p] * MOLAR_ENERGY)
    flash.liquid_share = Constraint(expr=sum(stream.phase_frac.values()) == 1)
    restate(flash)
    stream.enth_mol = Expression(expr=sum(stream.phase_frac[p] * stream.enth_mol_phase[p] for p in PHASES))


def state_variables(stream: Block) -> dict[str, Var]:
    return {name: stream.component(name) for name in ("flow_mol", "mole_frac_comp", "temperature", "pressure")}


def start_from(stream: Block, source: Block) -> None:
    """Take over another stream's state, unless this one has been given values."""
    if stream.flow_mol.value == _UNSET[0] and (stream.temperature.fixed or stream.temperature.value == _UNSET[1]):
        for name, variable in state_variables(stream).items():
            for index, each in variable.items():
                guess(each, source.component(name)[index].value)


def given_vapor_fraction(stream: Block) -> float | None:
    """If that is fixed in place of the temperature."""
    if stream.temperature.fixed:
        return None
    for variable in (stream.boiling_extent, stream.phase_frac["Vap"]):
        if variable.fixed:
            return min(max(float(variable.value), 0.0), 1.0)
    return 1 - float(stream.phase_frac["Liq"].value) if stream.phase_frac["Liq"].fixed else None


def evaluate_formulas(block: Block) -> None:
    """Give each variable on the left of `block.formula` the value of the right."""
    update_terms(block)
    for equation in block.formula.values():
        guess(equation.expr.args[0], value(equation.expr.args[1]))


def _boil(temperature: Var, split: FlashEquations, thermo: Thermo, fraction: float) -> None:
    state = Flash(thermo, value(split.P), list(map(value, split.z))).at_vapor_fraction(fraction)
    guess(temperature, flash_temperature(thermo, state))


def estimate_stream(stream: Block, fluid: Fluid) -> None:
    """Near values of all that follows from its state. Raises CaseError if it cannot have the given vapor fraction."""
    thermo, split = fluid.numeric(fluid.names)[1], stream.flash.split
    try:
        if (fraction := given_vapor_fraction(stream)) is not None:
            _boil(stream.temperature, split, thermo, fraction)
    except NoSuchState as error:
        raise CaseError(f"{stream.name}.pressure: {error}; check it") from None
    split.estimate(thermo)
    guess(stream.phase_frac["Liq"], 1 - value(stream.phase_frac["Vap"]))
    for block in stream.component_data_objects(core.Block, descend_into=False):
        if block.component("formula") is not None:
            evaluate_formulas(block)
        elif block.component("temperature") is not None:
            _estimate_saturation(block, thermo)


def _estimate_saturation(block: Block, thermo: Thermo) -> None:
    with suppress(NoSuchState):  # the solve that follows reports it
        _boil(block.temperature, block.split, thermo, block.split.extent.value)
    block.split.estimate(thermo)
    update_terms(block)


def add_saturation(block: Block, stream: Block, fluid: Fluid, vapor_fraction: float) -> None:
    """`block.temperature` is that at which the stream would have this vapor fraction."""
    block.temperature = Var(initialize=298.15, bounds=TEMPERATURE.bounds, units=KELVIN)
    block.extent, block.fraction = Var(), Var()
    block.x, block.y = (Var(fluid.names, bounds=MOLE_FRACTION.bounds) for _ in "xy")
    block.extent.fix(vapor_fraction)
    declare(block, flash_variables(fluid.symbolic), len(fluid.names))
    x, y, of_stream = list(block.x.values()), list(block.y.values()), stream.flash.split
    block.split = FlashEquations(
        block, block.temperature / KELVIN, of_stream.P, of_stream.z, block.extent, block.fraction, x, y
    )
    block.split.build(fluid.symbolic)
    restate(block)
    _estimate_saturation(block, fluid.symbolic)
