"""A Pyomo model as functions of one vector."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import casadi
import numpy as np
from pyomo.core import Constraint, Objective, value

from downcomer.solver.tape import Tape, UnsupportedModel, record
from downcomer.solver.template import Batch, Indices, Template, Vector, compile_tape


@dataclass(frozen=True)
class _Group:
    """The blocks that share a template. Row k of each array says where block k's leaves and outputs stand."""

    template: Template
    leaves: Indices
    rows: Indices


def _join(parts: list[Any], dtype: type = float) -> Any:
    return np.concatenate([np.zeros(0, dtype), *(part.ravel() for part in parts)])


class Program:
    """The active constraints of a model, and then its objective, as rows.

    The vector holds every variable and mutable parameter that they use, fixed or not, so that a caller can change
    an input, or fix one variable and free another, without compiling again.
    """

    def __init__(self, model: Any) -> None:
        self.constraints = list(model.component_data_objects(Constraint, active=True))
        objectives = list(model.component_data_objects(Objective, active=True))
        if len(objectives) > 1:
            raise UnsupportedModel(f"the model has {len(objectives)} active objectives; deactivate all but one")
        self.objective = objectives[0] if objectives else None

        ranges = [constraint.to_bounded_expression(evaluate_bounds=True) for constraint in self.constraints]
        self.lower = np.array([-np.inf if low is None else low for low, _, _ in ranges], dtype=float)
        self.upper = np.array([np.inf if high is None else high for _, _, high in ranges], dtype=float)
        bodies = [body for _, body, _ in ranges] + [objective.expr for objective in objectives]
        self.row_count = len(bodies)

        rows_by_block = defaultdict(list)
        for row, item in enumerate(self.constraints + objectives):
            rows_by_block[id(item.parent_block())].append(row)
        self.leaves: list[Any] = []
        self._positions: dict[int, int] = {}
        alike: dict[Tape, list[tuple[list[int], list[int]]]] = defaultdict(list)
        for rows in rows_by_block.values():
            tape, leaves = record(bodies[row] for row in rows)
            alike[tape].append(([self._place(leaf) for leaf in leaves], rows))
        self._groups = [
            _Group(compile_tape(tape), *(np.array(side, dtype=np.intp) for side in zip(*blocks, strict=True)))
            for tape, blocks in alike.items()
        ]
        self._values = [Batch(group.template.values, len(group.rows)) for group in self._groups]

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

    def write(self, vector: Vector, positions: Indices) -> None:
        for position in positions:
            self.leaves[position].set_value(float(vector[position]), skip_validation=True)

    def rows(self, vector: Vector) -> Vector:
        rows = np.empty(self.row_count)
        for group, evaluate in zip(self._groups, self._values, strict=True):
            rows[group.rows.ravel()] = evaluate(vector[group.leaves])
        return rows

    def symbolic_rows(self, vector: Any) -> Any:
        """The rows as a CasADi expression of a CasADi vector."""
        rows = casadi.MX.zeros(self.row_count)
        for group in self._groups:
            count, width = group.leaves.shape
            arguments = casadi.reshape(vector[group.leaves.ravel().tolist()], width, count)
            rows[group.rows.ravel().tolist()] = casadi.vec(group.template.values.map(count)(arguments))
        return rows

    @cached_property
    def jacobian_structure(self) -> tuple[Indices, Indices]:
        """The row and the position in the vector of each entry of `jacobian`."""
        return (
            _join([group.rows[:, group.template.jacobian.rows] for group in self._groups], np.intp),
            _join([group.leaves[:, group.template.jacobian.columns] for group in self._groups], np.intp),
        )

    @cached_property
    def _jacobians(self) -> list[Batch]:
        return [Batch(group.template.jacobian.function, len(group.rows)) for group in self._groups]

    def jacobian(self, vector: Vector) -> Vector:
        entries: Vector = _join([f(vector[g.leaves]) for g, f in zip(self._groups, self._jacobians, strict=True)])
        return entries

    @cached_property
    def hessian_structure(self) -> tuple[Indices, Indices]:
        """The two positions of each entry of `hessian`, in the lower triangle. Repeated entries add up."""
        first = _join([group.leaves[:, group.template.hessian.rows] for group in self._groups], np.intp)
        second = _join([group.leaves[:, group.template.hessian.columns] for group in self._groups], np.intp)
        return np.maximum(first, second), np.minimum(first, second)

    @cached_property
    def _hessians(self) -> list[Batch]:
        return [Batch(group.template.hessian.function, len(group.rows)) for group in self._groups]

    def hessian(self, vector: Vector, weights: Vector) -> Vector:
        """Second derivatives of the weighted sum of the rows."""
        pairs = zip(self._groups, self._hessians, strict=True)
        entries: Vector = _join([f(np.hstack([vector[g.leaves], weights[g.rows]])) for g, f in pairs])
        return entries
