"""Initialize the column with no guess."""

from typing import Any

from idaes.core import UnitModelCostingBlock
from idaes.core.initialization import InitializationStatus, ModularInitializerBase
from idaes.core.util.exceptions import InitializationError
from idaes.core.util.model_statistics import degrees_of_freedom
from pyomo import core

from downcomer.equations.variables import Block
from downcomer.idaes.errors import initializing
from downcomer.idaes.state import StateData
from downcomer.pyomo.start import initialize_column, wrong_freedom
from downcomer.pyomo.stream import estimate_stream
from downcomer.solver.plugin import DowncomerSolver


def _is_costing(block: Block) -> bool:
    return isinstance(block, UnitModelCostingBlock) and block.active


class ColumnInitializer(ModularInitializerBase):  # type: ignore[misc]
    """Solves the column as `simulate` does, at its inlets and its fixed specs, and then the unit's own equations.

    Raises InitializationError with the reason, which may be that no such column exists.
    """

    CONFIG = ModularInitializerBase.CONFIG()

    def _get_solver(self) -> Any:
        return DowncomerSolver(self.config.solver_options.value())

    def fix_initialization_states(self, model: Block) -> None:
        """A costing block waits until the column is solved."""
        self._costing = [each for each in model.component_objects(core.Block, descend_into=False) if _is_costing(each)]
        for block in self._costing:
            block.deactivate()
        super().fix_initialization_states(model)

    def precheck(self, model: Block) -> None:
        self._update_summary(model, "DoF", count := degrees_of_freedom(model))
        if count:
            self._update_summary(model, "status", InitializationStatus.DoF)
            self.restore_model_state(model)
            raise InitializationError(f"{model.name} failed to initialize. {wrong_freedom(model, count)}")

    def _settle(self, state: Block) -> None:
        if isinstance(state, StateData):
            estimate_stream(state, state.params.fluid)
        else:
            states = state.parent_component()
            self.get_submodel_initializer(states).initialize(states, output_level=self.get_output_level())

    def initialize_main_model(self, model: Block) -> Any:
        with initializing(model.name):
            results = initialize_column(model, self._settle)
        for block in self._costing:
            block.initialize()
        return results
