"""Ipopt through cyipopt."""

from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from types import SimpleNamespace
from typing import Any

import cyipopt
import numpy as np

from downcomer.solver.callbacks import Callbacks, Iterate
from downcomer.solver.options import OptionError

# Ipopt's ApplicationReturnStatus.
_STATUS = {
    0: "Solve_Succeeded",
    1: "Solved_To_Acceptable_Level",
    2: "Infeasible_Problem_Detected",
    3: "Search_Direction_Becomes_Too_Small",
    4: "Diverging_Iterates",
    5: "User_Requested_Stop",
    6: "Feasible_Point_Found",
    -1: "Maximum_Iterations_Exceeded",
    -2: "Restoration_Failed",
    -3: "Error_In_Step_Computation",
    -4: "Maximum_CpuTime_Exceeded",
    -5: "Maximum_WallTime_Exceeded",
    -10: "Not_Enough_Degrees_Of_Freedom",
    -11: "Invalid_Problem_Definition",
    -12: "Invalid_Option",
    -13: "Invalid_Number_Detected",
}


def _set_option(ipopt: Any, name: str, setting: Any) -> None:
    """cyipopt picks the option's type from the value's."""
    whole = isinstance(setting, int | float) and float(setting).is_integer()
    for spelling in (setting, int(setting), float(setting)) if whole else (setting,):
        try:
            ipopt.add_option(name, spelling)
        except (TypeError, OverflowError):
            continue
        return
    raise OptionError.of(name, setting)


@contextmanager
def _ipopt(options: Mapping[str, Any], *problem: Any) -> Iterator[Any]:
    with closing(cyipopt.Problem(*problem)) as ipopt:
        for name, setting in options.items():
            _set_option(ipopt, name, setting)
        yield ipopt


def check_options(options: Mapping[str, Any]) -> None:
    with _ipopt(options, 1, 0, SimpleNamespace(objective=sum, gradient=np.ones_like)):
        pass


def run(callbacks: Callbacks, start: Iterate, options: Mapping[str, Any]) -> tuple[str, Iterate, int]:
    callbacks.failure = cyipopt.CyIpoptEvaluationError
    at_lower, at_upper = np.maximum(-start.bound_multipliers, 0), np.maximum(start.bound_multipliers, 0)
    with _ipopt(options, len(start.variables), callbacks.count, callbacks, *callbacks.limits) as ipopt:
        variables, info = ipopt.solve(start.variables, start.constraint_multipliers, at_lower, at_upper)
    found = Iterate(variables, info["mult_g"], info["mult_x_U"] - info["mult_x_L"])
    return _STATUS.get(info["status"], "Internal_Error"), found, callbacks.iterations
