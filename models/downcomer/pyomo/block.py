"""A case's column as one Pyomo block."""

import os
from collections.abc import Mapping
from typing import Any

from pyomo import core
from pyomo.core.base.block import ScalarBlock

from downcomer.errors import CaseError
from downcomer.pyomo.assembly import assemble
from downcomer.pyomo.outcome import result_of
from downcomer.pyomo.outline import outline_of_case
from downcomer.pyomo.start import fix_case_inlets, freedom, initialize_column, wrong_freedom
from downcomer.pyomo.stream import add_stream, estimate_stream, state_variables
from downcomer.report.result import Result


class ColumnBlock(ScalarBlock):  # type: ignore[misc]
    """The column of a case, a path or a mapping, with all that the case gives as fixed variables.

    Its streams are the blocks `feed` (or `feed_1`, `feed_2`, ...), `steam`, `distillate`, `bottoms` and `side_draw`,
    each with `flow_mol`, `mole_frac_comp`, `temperature` and `pressure`. Every spec is a variable of the same name.
    """

    def __init__(self, case: str | os.PathLike[str] | Mapping[str, Any]) -> None:
        super().__init__(concrete=True)
        outline = outline_of_case(case)
        states = {name: core.Block() for name in (*outline.inlet_ports.values(), *outline.product_ports.values())}
        for name, state in states.items():
            self.add_component(name, state)
            add_stream(state, outline.fluid, all_vapor=name == "steam")
        assemble(self, outline, states)
        assert outline.definition is not None
        fix_case_inlets(self, outline.definition, state_variables)

    def initialize(self) -> None:
        """Solve the block by itself, with no guess. It must have no degrees of freedom.

        Raises CaseError, InfeasibleError or ConvergenceError, as `simulate` does.
        """
        if count := freedom(self):
            raise CaseError(wrong_freedom(self, count))
        initialize_column(self, lambda state: estimate_stream(state, self.wiring.outline.fluid))

    def result(self) -> Result:
        """What `simulate` returns, for the present state. Raises ConvergenceError if that is no solution."""
        return result_of(self)
