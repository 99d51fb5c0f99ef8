"""From a loaded case to the record of its result, for each command. A sweep's points take the same way."""

from collections.abc import Callable, Sequence
from typing import Any

from downcomer.case.schema import Case
from downcomer.case.study_options import Optimize
from downcomer.column.converge.final_solve import Solution
from downcomer.column.profile import Profile
from downcomer.column.solve import solve_column
from downcomer.report.record import column_record


def simulated(case: Case, similar: Profile | None = None) -> Solution:
    if case.specs.reflux_factor is None:
        return solve_column(case, similar)
    from downcomer.classic.reflux_factor import solve_at_factor

    return solve_at_factor(case, similar)


def simulation_record(solution: Solution, warnings: Sequence[str]) -> dict[str, Any]:
    if solution.profile.definition.case.costs is None:
        return column_record(solution, warnings)
    from downcomer.report.design_record import priced_record

    return priced_record(solution, warnings)


def optimized(
    case: Case, warnings: Sequence[str], objective: Callable[[Any], Any] | None = None, exhaustive: bool = False
) -> dict[str, Any]:
    from downcomer.design.objectives import named_objective
    from downcomer.design.problem import DesignProblem
    from downcomer.design.tray_search.search import find_design
    from downcomer.design.user_objective import UserObjective
    from downcomer.report.design_record import design_record

    options = case.optimize or Optimize.model_construct()
    chosen = named_objective(options.objective) if objective is None else ("expression", UserObjective(objective))
    return design_record(
        find_design(DesignProblem(case, *chosen), exhaustive=exhaustive or bool(options.exhaustive)), warnings
    )


def shortcut(case: Case, warnings: Sequence[str]) -> dict[str, Any]:
    from downcomer.classic.design import shortcut_design
    from downcomer.report.shortcut_record import shortcut_record

    return shortcut_record(shortcut_design(case), warnings)
