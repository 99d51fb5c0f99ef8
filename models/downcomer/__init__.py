"""Rate and design distillation columns on real trays.

The names in `__all__` are the public interface. Importing the package also registers `SolverFactory("downcomer")`.
"""

from downcomer import startup as _startup
from downcomer._version import __version__
from downcomer.api import design_model, fit, new, optimize, shortcut, simulate, sweep, vle
from downcomer.errors import CaseError, ConvergenceError, DowncomerError, InfeasibleError
from downcomer.report.result import Fit, PhaseDiagram, Result, Shortcut, Sweep, load

if not _startup.is_command_process():  # the command needs no Pyomo for its help, nor for a mistake in a case
    from downcomer.solver import plugin as _plugin  # noqa: F401  it registers the solver

__all__ = [
    "CaseError",
    "ConvergenceError",
    "DowncomerError",
    "Fit",
    "InfeasibleError",
    "PhaseDiagram",
    "Result",
    "Shortcut",
    "Sweep",
    "__version__",
    "design_model",
    "fit",
    "load",
    "new",
    "optimize",
    "shortcut",
    "simulate",
    "sweep",
    "vle",
]
