"""Constraints, and then an objective, as compiled functions of one vector."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from downcomer.solver.template import Batch, Indices, Template, Vector, batch


@dataclass(frozen=True)
class Group:
    """The blocks that share a template. Row k of each array says where block k's leaves and outputs stand."""

    template: Template
    leaves: Indices
    rows: Indices


def _join(parts: list[Any], dtype: type = float) -> Any:
    return np.concatenate([np.zeros(0, dtype), *(part.ravel() for part in parts)])


class Rows:
    """`lower` and `upper` bound the constraints. A row beyond them is the objective. It serves one thread."""

    def __init__(self, groups: Sequence[Group], size: int, lower: Vector, upper: Vector) -> None:
        self._groups, self.size, self.lower, self.upper = groups, size, lower, upper
        self.row_count = sum(group.rows.size for group in groups)
        self.constraint_count = len(lower)
        self.has_objective = self.row_count > self.constraint_count
        self._values = [batch(group.template.values, len(group.rows)) for group in groups]

    def rows(self, vector: Vector) -> Vector:
        rows = np.empty(self.row_count)
        for group, evaluate in zip(self._groups, self._values, strict=True):
            rows[group.rows.ravel()] = evaluate(vector[group.leaves])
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
        return [batch(group.template.jacobian.function, len(group.rows)) for group in self._groups]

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
        return [batch(group.template.hessian.function, len(group.rows)) for group in self._groups]

    def hessian(self, vector: Vector, weights: Vector) -> Vector:
        """Second derivatives of the weighted sum of the rows."""
        pairs = zip(self._groups, self._hessians, strict=True)
        entries: Vector = _join([f(np.hstack([vector[g.leaves], weights[g.rows]])) for g, f in pairs])
        return entries
