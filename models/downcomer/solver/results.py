"""Pyomo's results object, and the solution's way into the model."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from pyomo.core import SymbolMap, maximize
from pyomo.core.staleflag import StaleFlagManager
from pyomo.opt import Solution, SolutionStatus, SolverResults, SolverStatus, TerminationCondition

from downcomer.solver.problem import SOLVED, Outcome
from downcomer.solver.program import Program

Amounts: TypeAlias = Sequence[tuple[Any, float]]

_ENDINGS = {
    "Solve_Succeeded": (TerminationCondition.optimal, 0),
    "Solved_To_Acceptable_Level": (TerminationCondition.optimal, 1),
    "Feasible_Point_Found": (TerminationCondition.optimal, 2),
    "Infeasible_Problem_Detected": (TerminationCondition.infeasible, 200),
    "Diverging_Iterates": (TerminationCondition.unbounded, 300),
    "Maximum_Iterations_Exceeded": (TerminationCondition.maxIterations, 400),
    "Maximum_CpuTime_Exceeded": (TerminationCondition.maxTimeLimit, 401),
    "Maximum_WallTime_Exceeded": (TerminationCondition.maxTimeLimit, 402),
    "User_Requested_Stop": (TerminationCondition.userInterrupt, 403),
    "Search_Direction_Becomes_Too_Small": (TerminationCondition.minStepLength, 500),
    "Not_Enough_Degrees_Of_Freedom": (TerminationCondition.invalidProblem, 500),
    "Invalid_Problem_Definition": (TerminationCondition.invalidProblem, 500),
}
"""By Ipopt's status, Pyomo's condition and a number in AMPL's ranges."""


def results_of(model: Any, program: Program, outcome: Outcome, message: str) -> Any:
    results = SolverResults()
    problem, solver = results.problem, results.solver
    condition, solver.id = _ENDINGS.get(outcome.status, (TerminationCondition.error, 500))
    failed = SolverStatus.error if condition == TerminationCondition.error else SolverStatus.warning
    solver.name, solver.iterations, solver.error_rc = "downcomer", outcome.iterations, 0
    solver.status = SolverStatus.ok if outcome.status in SOLVED else failed
    solver.termination_condition = condition
    solver.message = solver.termination_message = message
    problem.name = model.name
    problem.number_of_variables = len(program.free())
    problem.number_of_constraints = len(program.constraints)
    problem.number_of_objectives = int(program.has_objective)
    if program.objective is not None:
        problem.sense = program.objective.sense
        if outcome.status in SOLVED:  # a local optimum bounds the global one from one side
            side = "lower_bound" if problem.sense == maximize else "upper_bound"
            setattr(problem, side, float(program.rows(outcome.vector)[-1]))
    return results


def _solution(values: Amounts, multipliers: Mapping[str, Amounts]) -> tuple[Any, Any]:
    """With the map from its symbols to the model's components."""
    solution, symbols = Solution(), SymbolMap()
    solution.status = SolutionStatus.optimal
    variables = {id(variable): {"Value": amount} for variable, amount in values}
    for name in multipliers.keys() - {"dual"}:
        for variable, amount in multipliers[name]:
            variables[id(variable)][name] = amount
    duals = multipliers.get("dual", ())
    solution.variable.update({f"v{k}": entry for k, entry in enumerate(variables.values())})
    solution.constraint.update({f"c{k}": {"Dual": dual} for k, (_, dual) in enumerate(duals)})
    for letter, amounts in (("v", values), ("c", duals)):
        symbols.addSymbols((item, f"{letter}{k}") for k, (item, _) in enumerate(amounts))
    return solution, symbols


def store(results: Any, values: Amounts, multipliers: Mapping[str, Amounts]) -> None:
    """Keep the solution in `results`, for `model.solutions.load_from`."""
    solution, results._smap = _solution(values, multipliers)
    results.solution.insert(solution)


def load(model: Any, values: Amounts, multipliers: Mapping[str, Amounts], suffixes: Mapping[str, Any]) -> None:
    """A whole model also remembers the solution, for `model.solutions.store_to`."""
    StaleFlagManager.mark_all_as_stale()
    for variable, amount in values:
        variable.set_value(amount, skip_validation=True)
    StaleFlagManager.mark_all_as_stale(delayed=True)
    for name, suffix in suffixes.items():
        suffix.clear_all_values()
        suffix.update_values(multipliers[name])
    if hasattr(model, "solutions"):
        solution, symbols = _solution(values, multipliers)
        model.solutions.clear(clear_symbol_maps=False)
        model.solutions.add_symbol_map(symbols)
        model.solutions.add_solution(solution, id(symbols))
