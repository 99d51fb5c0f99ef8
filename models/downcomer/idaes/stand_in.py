"""IDAES's units ask for Ipopt by name when they initialize, and pip brings no Ipopt executable."""

from typing import Any

from pyomo.common import Executable
from pyomo.opt import SolverFactory

from downcomer.solver.plugin import DowncomerSolver

_NAMES = ("ipopt", "ipopt_v2")
_HSL = ("ma27", "ma57", "ma77", "ma86", "ma97")


class StandIn(DowncomerSolver):
    """Our solver under Ipopt's names. MUMPS, with its own scaling, takes the place of the HSL routines."""

    def _usable(self, options: dict[str, Any]) -> dict[str, Any]:
        return {
            name: setting
            for name, setting in options.items()
            if not name.startswith(_HSL) and setting not in (*_HSL, "mc19")
        }


def _factory(original: Any) -> Any:
    """The choice is made at each call, so that one which names an executable gets that."""

    def choose(executable: Any = None, **arguments: Any) -> Any:
        if executable is not None:
            return original(executable=executable, **arguments)
        if Executable("ipopt").available():
            return original(**arguments)
        return StandIn(**arguments)

    return choose


def stand_in_for_ipopt() -> None:
    """IDAES must have been imported, for it adds the folder of its own executables to the path."""
    if Executable("ipopt").available():
        return
    for name in _NAMES:
        original = SolverFactory.get_class(name)
        SolverFactory.unregister(name)
        SolverFactory.register(name, doc="Downcomer's solver, where there is no Ipopt executable")(_factory(original))
