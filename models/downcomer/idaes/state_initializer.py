"""Work out the properties of the streams of `Properties` from their states."""

from collections.abc import Mapping
from typing import Any

from idaes.core.initialization.initializer_base import InitializerBase
from idaes.core.util.exceptions import InitializationError
from idaes.core.util.initialization import fix_state_vars
from pyomo.opt import check_optimal_termination

from downcomer.equations.variables import Block
from downcomer.idaes.errors import initializing
from downcomer.pyomo.stream import estimate_stream, given_vapor_fraction, start_from
from downcomer.solver.plugin import DowncomerSolver


def hold_states(states: Block, state_args: Mapping[str, Any] | None = None) -> dict[Any, bool]:
    """Fix the state variables, but not a temperature that a fixed vapor fraction sets. Returns IDAES's flags."""
    inlets = states.parent_block().component("properties_in")
    if inlets is not None and inlets is not states and inlets.params is states.params:  # a control volume's outlet
        for time, state in states.items():
            start_from(state, inlets[time])
    boiling = [state for state in states.values() if given_vapor_fraction(state) is not None]
    flags: dict[Any, bool] = fix_state_vars(states, state_args)
    for state in boiling:
        state.temperature.unfix()
    return flags


def solve_states(states: Block) -> Any:
    with initializing(states.name):
        for state in states.values():
            estimate_stream(state, state.params.fluid)
    results = DowncomerSolver().solve(states)
    if not check_optimal_termination(results):
        raise InitializationError(
            f"{states.name} failed to initialize successfully. Please check the output logs for more information. "
            f"Its flash ended with: {results.solver.message}."
        )
    return results


class StateInitializer(InitializerBase):  # type: ignore[misc]
    """Flashes each stream, and then solves its equations from there."""

    def initialization_routine(self, model: Block) -> Any:
        return solve_states(model)
