"""`SolverFactory("downcomer")`: Ipopt for any smooth Pyomo model, with no executable."""

import time
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Self

from pyomo.common.collections import Bunch
from pyomo.opt import SolverFactory, check_optimal_termination

from downcomer._version import __version__
from downcomer.solver.options import OptionError, for_library, from_text

_ABOUT_FILES = {
    "column_order",
    "export_defined_variables",
    "export_nonlinear_variables",
    "file_determinism",
    "io_options",
    "keepfiles",
    "linear_presolve",
    "row_order",
    "scale_model",
    "show_section_timing",
    "skip_trivial_constraints",
    "solnfile",
    "solver_io",
    "symbolic_solver_labels",
    "validate",
    "warmstart",
    "working_dir",
    "writer_config",
}
"""Arguments about the files by which Pyomo talks to an executable. None is written, so they have nothing to act on."""
_DEFAULTS = {"tee": False, "load_solutions": True, "time_limit": None, "raise_exception_on_nonoptimal_result": False}


@SolverFactory.register("downcomer", doc="Ipopt in this process, on exact sparse derivatives")
class DowncomerSolver:
    """It takes the calls of Pyomo's `ipopt` and `ipopt_v2`.

    `options` are Ipopt's own, and can be given here, on `.options`, or to `solve`. As in `ipopt_v2`, `tee`,
    `load_solutions`, `time_limit` and `raise_exception_on_nonoptimal_result` can be given here or on `.config` too.
    """

    name = "downcomer"

    def __init__(
        self, options: Mapping[str, Any] | None = None, writer_config: Mapping[str, Any] | None = None, **config: Any
    ) -> None:
        self.name = config.pop("name", self.name)
        settings = {**(options or {}), **(config.pop("solver_options", None) or {})}
        self.config = Bunch(**_DEFAULTS | _known(config), writer_config=dict(writer_config or {}))
        self.options = Bunch(**settings)

    @property
    def options(self) -> Any:
        return self.config.solver_options

    @options.setter
    def options(self, options: Any) -> None:
        self.config.options = self.config.solver_options = options

    def set_options(self, options: str | Mapping[str, Any]) -> None:
        for name, setting in (from_text(options) if isinstance(options, str) else options).items():
            self.options[name] = setting

    def available(self, exception_flag: bool = False) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in __version__.split(".") if part.isdecimal())

    def warm_start_capable(self) -> bool:
        """In Pyomo's sense, a first solution for a mixed-integer search."""
        return False

    def has_capability(self, capability: str) -> bool:
        return capability in ("linear", "quadratic_objective", "quadratic_constraint")

    def has_linear_solver(self, linear_solver: str) -> bool:
        from pyomo.core import ConcreteModel, Objective, Var

        model = ConcreteModel()
        model.x = Var()
        model.distance = Objective(expr=(model.x - 1) ** 2)
        try:
            results = DowncomerSolver({"linear_solver": linear_solver}).solve(model)
        except OptionError:
            return False
        return bool(check_optimal_termination(results))

    def solve(
        self,
        model: Any,
        *,
        options: Mapping[str, Any] | None = None,
        solver_options: Mapping[str, Any] | None = None,
        options_string: str = "",
        timelimit: float | None = None,
        logfile: str | PathLike[str] | None = None,
        suffixes: Sequence[str] | None = None,
        report_timing: bool = False,
        **config: Any,
    ) -> Any:
        """Solve a model or a block, and return Pyomo's `SolverResults`.

        The model takes the solution only if the solve converged.
        """
        from downcomer.solver.general import solve_model  # CasADi is loaded when it is first needed
        from downcomer.solver.log import open_log

        began = time.perf_counter()
        config = {**self.config, **_known(config)}
        limit = {"max_wall_time": config["time_limit"] if timelimit is None else timelimit}
        settings: dict[str, Any] = {}
        for given in (self.options, options, solver_options, from_text(options_string), limit):
            settings |= for_library(given or {})
        with open_log(self._usable(settings), config["tee"], logfile) as (log, settings):
            results = solve_model(model, settings, config["load_solutions"], log, suffixes or ())
        results.solver.time = results.solver.wallclock_time = time.perf_counter() - began
        if report_timing:
            print(f"{results.solver.time:12.2f} seconds required for solver")
        if config["raise_exception_on_nonoptimal_result"] and not check_optimal_termination(results):
            from pyomo.contrib.solver.common.util import NoOptimalSolutionError

            raise NoOptimalSolutionError from RuntimeError(results.solver.message)
        return results

    def _usable(self, options: dict[str, Any]) -> dict[str, Any]:
        return options

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        return None


def _known(config: dict[str, Any]) -> dict[str, Any]:
    if unknown := sorted(config.keys() - _DEFAULTS.keys() - _ABOUT_FILES):
        raise TypeError(f"the solver takes no argument {', '.join(unknown)}; Ipopt's options go in options={{...}}")
    return config
