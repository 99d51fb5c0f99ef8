"""A Pyomo model as functions of one vector."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
from pyomo.core import Constraint, Objective, value

from downcomer.solver.marks import Definitions
from downcomer.solver.rows import Group, Rows
from downcomer.solver.tape import Tape, UnsupportedModel, record, replay
from downcomer.solver.template import Indices, Vector, compile_tape


class Program(Rows):
    """The active constraints of a model, and then its objective, as rows.

    The vector holds every variable and mutable parameter that they use, fixed or not, so that a caller can change
    an input, or fix one variable and free another, without compiling again. A variable that has one of the
    `Definitions` is not among them: its expression stands in its place, unless `substitute` is off. Nor are the
    `constants`, whose present values are compiled in.
    """

    def __init__(self, model: Any, *, constants: Iterable[Any] = (), substitute: bool = True) -> None:
        blocks = list(model.values()) if model.is_indexed() else [model]
        constraints, objectives = (
            [item for block in blocks for item in block.component_data_objects(kind, active=True)]
            for kind in (Constraint, Objective)
        )
        self.constraints: list[Any] = []
        self.definitions: list[Any] = []
        for constraint in constraints:
            (self.definitions if substitute and Definitions.defines(constraint) else self.constraints).append(
                constraint
            )
        self._defined = {id(each.expr.args[0]): each.expr.args[1] for each in self.definitions}
        defined = self._defined | {id(leaf): float(value(leaf)) for leaf in constants}
        if len(objectives) > 1:
            raise UnsupportedModel(f"the model has {len(objectives)} active objectives; deactivate all but one")
        self.objective = objectives[0] if objectives else None

        ranges = [constraint.to_bounded_expression(evaluate_bounds=True) for constraint in self.constraints]
        lower = np.array([-np.inf if low is None else low for low, _, _ in ranges], dtype=float)
        upper = np.array([np.inf if high is None else high for _, _, high in ranges], dtype=float)
        bodies = [body for _, body, _ in ranges] + [objective.expr for objective in objectives]

        rows_by_block = defaultdict(list)
        for row, item in enumerate(self.constraints + objectives):
            rows_by_block[id(item.parent_block())].append(row)
        self.leaves: list[Any] = []
        self._positions: dict[int, int] = {}
        alike: dict[Tape, list[tuple[list[int], list[int]]]] = defaultdict(list)
        for rows in rows_by_block.values():
            tape, leaves = record((bodies[row] for row in rows), defined)
            alike[tape].append(([self._place(leaf) for leaf in leaves], rows))
        groups = [
            Group(compile_tape(tape), *(np.array(side, dtype=np.intp) for side in zip(*blocks, strict=True)))
            for tape, blocks in alike.items()
        ]
        super().__init__(groups, len(self.leaves), lower, upper)

    def _place(self, leaf: Any) -> int:
        if id(leaf) not in self._positions:
            self._positions[id(leaf)] = len(self.leaves)
            self.leaves.append(leaf)
        return self._positions[id(leaf)]

    def position(self, leaf: Any) -> int:
        """Where a variable stands in the vector."""
        return self._positions[id(leaf)]

    def free(self) -> Indices:
        """The positions of the variables that are not fixed in the model."""
        return np.flatnonzero([leaf.is_variable_type() and not leaf.fixed for leaf in self.leaves])

    def read(self) -> Vector:
        """The model's current values. A free variable that has none starts at 0."""
        return np.array(
            [
                (leaf.value or 0.0) if leaf.is_variable_type() and not leaf.fixed else value(leaf)
                for leaf in self.leaves
            ],
            dtype=float,
        )

    def solution(self, vector: Vector, positions: Indices) -> list[tuple[Any, float]]:
        """The variables at these positions with their values, and the defined variables with theirs."""
        found = [(self.leaves[position], float(vector[position])) for position in positions]
        if not self.definitions:
            return found
        variables = [definition.expr.args[0] for definition in self.definitions]
        tape, leaves = record(variables, self._defined)
        arguments = [
            vector[self._positions[id(leaf)]] if id(leaf) in self._positions else value(leaf) for leaf in leaves
        ]
        with np.errstate(all="ignore"):
            return found + list(zip(variables, map(float, replay(tape, np.array(arguments), np)), strict=True))
