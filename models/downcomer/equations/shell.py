"""The variables that all the stages of one column share."""

from dataclasses import dataclass

from pyomo.core import Constraint

from downcomer.equations.network import Surroundings, Unit
from downcomer.equations.variables import AREA, DUTY, FITTED_EFFICIENCY, NUMBER, PRESSURE, Block, Variable, Variables
from downcomer.thermo.protocol import Thermo


@dataclass(frozen=True)
class Shell(Unit):
    """One that is `sized` reads the `bottom` tray, which knows the widest cross-section that any tray needs."""

    computed_drops: bool = False
    has_area: bool = False
    sized: bool = False
    fitting: bool = False
    loses_heat: bool = False

    def variables(self, thermo: Thermo) -> Variables:
        variables = {"pressure": Variable(PRESSURE, fixed=True)}
        if not self.computed_drops:
            variables["pressure_drop"] = Variable(NUMBER, fixed=True)
        if self.has_area:
            variables |= {"area": Variable(AREA, fixed=not self.sized), "passes": Variable(NUMBER, fixed=True)}
        if self.fitting:
            variables["fitted_efficiency"] = Variable(FITTED_EFFICIENCY)
        if self.loses_heat:
            variables["heat_loss"] = Variable(DUTY, fixed=True)
        return variables

    def add_equations(self, shell: Block, surroundings: Surroundings) -> None:
        if self.sized:
            shell.cross_section = Constraint(expr=shell.area == surroundings.reads["bottom"].widest)
