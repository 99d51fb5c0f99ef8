"""Initialize a column in a larger model: solve the case that it amounts to, and then its own equations from there."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from pyomo.core import Constraint, Var, value
from pyomo.core.expr.visitor import identify_variables
from pyomo.opt import check_optimal_termination

from downcomer.column.compiled import CompiledColumn
from downcomer.column.definition import ColumnDefinition
from downcomer.column.diagnose.infeasibility import Infeasibility
from downcomer.column.diagnose.overall_balance import dependent_specs
from downcomer.column.profile import Profile
from downcomer.column.solve import attempt_settled
from downcomer.equations.column import STEAM, stage
from downcomer.equations.feed import Feed
from downcomer.equations.flash import MARGIN, flash_temperature
from downcomer.equations.specs import Spec
from downcomer.equations.stream import Stream
from downcomer.equations.variables import Block, guess
from downcomer.errors import CaseError, ConvergenceError, InfeasibleError
from downcomer.pyomo.assembly import INTO_PHASE, Wiring
from downcomer.pyomo.quantities import KELVIN, MOLAR_ENERGY, MOLAR_FLOW, PASCAL, plain
from downcomer.pyomo.restated_case import RestatedCase
from downcomer.solver.plugin import DowncomerSolver


def freedom(column: Block) -> int:
    """Free variables less equations."""
    equations = [each for each in column.component_data_objects(Constraint, active=True) if each.equality]
    return len({id(v) for each in equations for v in identify_variables(each.expr, include_fixed=False)}) - len(
        equations
    )


def wrong_freedom(column: Block, count: int) -> str:
    named = (column.component(each.local_name) for each in column.readings.component_objects(Constraint))
    fixed = [each.local_name for variable in named for each in variable.values() if each.fixed]
    advice = (
        f"fix {count} more, such as pressure, reflux_ratio, boilup_ratio or distillate_flow"
        if count > 0
        else f"unfix {-count}"
    )
    return (
        f"Degrees of freedom were {count:+d} with the inlets held, and must be 0 to initialize: {advice}. "
        f"Fixed now: {', '.join(fixed) or 'nothing'}. Free what the rest of the model is to set afterwards."
    )


def set_state(state: Block, names: Sequence[str], stream: Stream) -> None:
    """Give a state these SI values, in whichever of its properties are variables."""
    shares = dict(zip(names, map(value, stream.z), strict=True))
    flow, h, T, P = map(value, (stream.flow, stream.h, stream.T, stream.P))
    amounts = [(state.flow_mol, MOLAR_FLOW, flow), (state.temperature, KELVIN, T), (state.pressure, PASCAL, P)]
    amounts += [(state.enth_mol, MOLAR_ENERGY, h), *((state.mole_frac_comp[j], None, z) for j, z in shares.items())]
    if state.component("flow_mol_comp") is not None:
        amounts += [(state.flow_mol_comp[j], MOLAR_FLOW, flow * z) for j, z in shares.items()]
    for variable, unit, amount in amounts:
        if variable.is_variable_type():
            guess(variable, amount if unit is None else amount / value(plain(1.0 * variable.get_units(), unit)))


def fix_case_inlets(
    column: Block, definition: ColumnDefinition, variables: Callable[[Block], Mapping[str, Var]]
) -> None:
    """Fix each inlet's state `variables` at what the case gives. That may leave out the steam's flow."""
    names = column.wiring.outline.fluid.names
    for state, inlet in zip(column.wiring.inlets.values(), definition.inlets, strict=True):
        fed = dict(zip(definition.mixture.names, inlet.stream.z, strict=True))
        T, z = flash_temperature(definition.thermo, inlet.supplied), [fed.get(name, 0.0) for name in names]
        set_state(state, names, Stream(inlet.stream.flow or 1.0, z, inlet.stream.h, T, inlet.supplied.pressure))
        for variable in variables(state).values():
            if inlet.stream.flow or variable is not state.flow_mol:
                variable.fix()


def _first_definition(restated: RestatedCase) -> ColumnDefinition:
    """At the fixed specs. Where those are too few or not independent, easy ones stand in until the last solve."""
    fixed, needed = restated.fixed_specs(), restated.freedom
    if restated.takes(fixed):
        return restated.definition(fixed)
    sketch = restated.outline.sketch
    easy = [Spec.of("reflux_ratio", 3.0)] * sketch.refluxed + [Spec.of("distillate_flow", restated.feed_flow / 2)]
    easy += [Spec.of("boilup_ratio", 3.0)] * sketch.has_reboiler
    chosen: list[Spec] = []
    for spec in (*fixed, *easy):
        flows = [each for each in (*chosen, spec) if each.key in ("distillate_flow", "bottoms_flow")]
        if len(chosen) < needed and len(flows) < 2 and not any(each.key == spec.key for each in chosen):
            chosen.append(spec)
    definition = restated.definition(chosen)
    return restated.definition(easy[:needed]) if dependent_specs(definition) else definition


def _check_wetness(wiring: Wiring, definition: ColumnDefinition) -> None:
    if definition.first_wet_tray != (built := wiring.outline.sketch.first_wet_tray):
        raise CaseError(
            f"feed_trays: liquid now first reaches tray {definition.first_wet_tray}, and the column was built for tray "
            f"{built}. Dry trays have other equations, so build it from a case with these feeds and this reflux."
        )


def _write_network(wiring: Wiring, profile: Profile) -> None:
    """The solved column lacks the components that are in no feed, and may have flows by mass."""
    compiled, fluid, network = CompiledColumn(profile.definition), wiring.outline.fluid, wiring.state
    vector, present = compiled.vector(profile), fluid.numbers(profile.definition.mixture.names)
    for variable, positions in compiled.index.paired(network):
        amounts = dict(zip(present if variable.is_indexed() else [None], vector[positions].tolist(), strict=True))
        for index, each in variable.items():
            guess(each, amounts.get(index, 0.0))
    if profile.definition.needs_area:
        wiring.mesh.shell.passes.fix(profile.definition.geometry.passes)
    thermo = fluid.numeric(fluid.names)[1]
    for n, unit in wiring.outline.topology.stages.items():
        block = network.block(stage(n))
        for draw in unit.draws:
            guess(block.component(draw.rate), profile.state.outlets(stage(n))[draw.name].flow)
        for name, x, T in (("K", "x", "T"), ("K_ideal", "x_ideal", "T_ideal")):
            if (K := block.component(name)) is not None:
                fractions = [each.value for each in block.component(x).values()]
                ratios = thermo.k_values(block.component(T).value, block.P.value, fractions)
                K.set_values(dict(enumerate(map(float, ratios))))
    for (place, source, tray, _), inlet in zip(
        wiring.outline.topology.side_inlets, profile.definition.feeds, strict=False
    ):
        assert isinstance(source, Feed)
        guess((feed := network.block(place)).T, flash_temperature(profile.definition.thermo, inlet.entering))
        source.flash(feed, network.block(stage(tray))).estimate(thermo)
        if 0 < inlet.entering.vapor_fraction < 1:
            guess(feed.extent, inlet.entering.vapor_fraction)
            guess(feed.vapor_fraction, inlet.entering.vapor_fraction)


def _write_readings(column: Block) -> None:
    for equations in column.readings.component_objects(Constraint):
        for index, equation in equations.items():
            if not (variable := column.component(equations.local_name)[index]).fixed:
                variable.set_value(1.0)
                denominator, numerator = map(value, equation.expr.args)
                variable.set_value(numerator / denominator if denominator else 0.0)


def initialize_column(column: Block, settle: Callable[[Block], None]) -> Any:
    """Returns the solver's results. The block must have no degrees of freedom.

    `settle` works out the properties of a stream from its state. Raises CaseError, InfeasibleError or ConvergenceError.
    """
    wiring: Wiring = column.wiring
    for state in wiring.inlets.values():
        settle(state)
    restated = RestatedCase(column)
    if isinstance(outcome := attempt_settled(_first_definition(restated), revise=restated.adopted), Infeasibility):
        raise InfeasibleError(outcome.message)
    profile = outcome.profile
    _check_wetness(wiring, profile.definition)
    _write_network(wiring, profile)
    _write_readings(column)
    if STEAM in wiring.inlets and (flow := wiring.inlets[STEAM].flow_mol).is_variable_type():
        guess(flow, profile.steam_flow / value(plain(1.0 * flow.get_units(), MOLAR_FLOW)))
    for state, product in wiring.product_streams:
        set_state(state, wiring.outline.fluid.names, replace(product, T=product.T + INTO_PHASE[product.phase] * MARGIN))
        settle(state)
    results = DowncomerSolver().solve(column)
    if not check_optimal_termination(results):
        raise ConvergenceError(
            f"The solver failed: from a solved column it did not reach the one that the fixed variables ask for "
            f"({results.solver.message}). Initialize at reflux_ratio and distillate_flow, to see what is in reach."
        )
    return results
