"""The Python calls. Each loads the solver only once the case has been read, so that a mistake is reported at once."""

import os
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from downcomer.report.result import Result


def simulate(case: str | os.PathLike[str] | Mapping[str, Any]) -> Result:
    """Rate a given column. `case` is the path of a TOML file, or a mapping shaped like one.

    Raises CaseError for bad input, InfeasibleError if no such column exists, and ConvergenceError if the solver fails.
    """
    from downcomer.case.load import load_case

    loaded, warnings = load_case(case)

    from downcomer.column.solve import solve_column
    from downcomer.report.record import column_record

    return Result(column_record(solve_column(loaded), warnings))


def optimize(case: str | os.PathLike[str] | Mapping[str, Any]) -> Result:
    """Choose the trays, the feed trays and the reflux that meet the specs at the least objective.

    It takes and raises what `simulate` does. Trays and feed trays in the case are only a hint.
    """
    from downcomer.case.load import load_case

    loaded, warnings = load_case(case, designing=True)

    from downcomer.design.search import find_design, price
    from downcomer.report.record import column_record

    design = find_design(loaded)
    size, costs = price(design.solution.profile)
    return Result(
        column_record(design.solution, warnings + design.warnings)
        | {
            "objective": {"name": design.objective, "value": design.value},
            "sizing": asdict(size),
            "costs": {"basis": "luyben", **asdict(costs)},
            "search": {"designs_solved": design.designs_solved},
        }
    )
