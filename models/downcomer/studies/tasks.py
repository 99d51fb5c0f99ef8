"""From a loaded case to the record of its result, for each command. A sweep's points take the same way."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from downcomer.case.schema import Case
from downcomer.column.converge.final_solve import Solution
from downcomer.column.profile import Profile
from downcomer.column.solve import solve_column
from downcomer.errors import Interrupted
from downcomer.report.record import column_record
from downcomer.report.result import Result


def simulated(case: Case, similar: Profile | None = None) -> Solution:
    if case.specs.reflux_factor is None:
        return solve_column(case, similar)
    from downcomer.classic.reflux_factor import solve_at_factor

    return solve_at_factor(case, similar)


if TYPE_CHECKING:
    from downcomer.design.problem import DesignProblem


def simulation_record(solution: Solution, warnings: Sequence[str]) -> dict[str, Any]:
    if solution.profile.definition.case.costs is None:
        return column_record(solution, warnings)
    from downcomer.report.design_record import priced_record

    return priced_record(solution, warnings)


def _design_problem(case: Case, objective: Callable[[Any], Any] | None) -> "DesignProblem":
    from downcomer.design.objectives import objective_of
    from downcomer.design.problem import DesignProblem
    from downcomer.design.user_objective import UserObjective

    return DesignProblem(case, objective_of(case) if objective is None else UserObjective(objective))


def optimized(
    case: Case,
    warnings: Sequence[str],
    objective: Callable[[Any], Any] | None = None,
    exhaustive: bool = False,
    progress: Callable[[int, str], None] | None = None,
) -> dict[str, Any]:
    from downcomer.design.tray_search.progress import Progress
    from downcomer.design.tray_search.search import SearchInterrupted, find_design
    from downcomer.report.design_record import design_record

    problem = _design_problem(case, objective)
    try:
        design = find_design(problem, Progress(progress), exhaustive=exhaustive or bool(problem.options.exhaustive))
    except SearchInterrupted as interrupt:
        raise Interrupted(Result(design_record(interrupt.design, warnings))) from None
    return design_record(design, warnings)


def design_model(case: Case, objective: Callable[[Any], Any] | None) -> Any:
    from downcomer.design.nlp.model import pyomo_model
    from downcomer.design.tray_search.progress import Progress
    from downcomer.design.tray_search.search import find_design

    problem = _design_problem(case, objective)
    return pyomo_model(problem, find_design(problem, Progress()).best)


def shortcut(case: Case, warnings: Sequence[str]) -> dict[str, Any]:
    from downcomer.classic.design import shortcut_design
    from downcomer.report.shortcut_record import shortcut_record

    return shortcut_record(shortcut_design(case), warnings)
