"""Fenske's equation: at total reflux, ln(distillate / bottoms) of each component is a straight line in ln alpha."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.optimize import root

from downcomer.classic.specs import split_keys
from downcomer.column.initialize.fenske import distribute, stream_of
from downcomer.column.keys import goes_overhead
from downcomer.equations.specs import Readings, Spec
from downcomer.thermo.maths import Array

_STARTS = ((3.0, -3.0), (0.5, -0.5), (7.0, 0.0), (0.0, -7.0), (-2.0, -5.0), (5.0, 2.0))
"""ln(distillate / bottoms) of two neighbors."""


@dataclass(frozen=True)
class Fenske:
    """A line is an array of its value at alpha = 1 and its slope, which is the number of stages."""

    fed: Array
    steam: Array
    """By component. It joins the bottoms."""
    log_alpha: Array
    masses: Sequence[float]
    specs: Sequence[Spec]

    @property
    def order(self) -> list[int]:
        """The components, lightest first."""
        return list(np.argsort(-self.log_alpha, kind="stable").tolist())

    def log_splits(self, line: Array) -> Array:
        return np.asarray(np.clip(line[0] + line[1] * self.log_alpha, -600, 600))

    def flows(self, line: Array) -> tuple[Array, Array]:
        """What the feed sends to the distillate and to the bottoms."""
        return distribute(self.fed, self.log_splits(line))

    def _misses(self, line: Array) -> Array:
        top, bottom = self.flows(line)
        column = Readings(self.masses, stream_of(top), stream_of(bottom + self.steam))
        ratios = np.log(np.maximum([spec.ratio(column) for spec in self.specs], 1e-300))
        return np.asarray(ratios[:, 0] - ratios[:, 1] - np.log([spec.level for spec in self.specs]))

    def _line_from(self, start: Array) -> Array | None:
        with np.errstate(all="ignore"):
            found = root(self._misses, start, tol=1e-13)
        return np.asarray(found.x) if np.abs(found.fun).max() < 1e-9 and found.x[1] > 1e-6 else None

    def lines_through(self, splits: tuple[float, float]) -> Iterator[Array]:
        """For each two neighbors, the line that gives them these values."""
        for light, heavy in pairwise(self.log_alpha[self.order]):
            if light - heavy > 1e-6:
                stages = (splits[0] - splits[1]) / (light - heavy)
                yield np.array([splits[0] - stages * light, stages])

    def _oddities(self, line: Array) -> int:
        """How many purities have their component go the other way than the specs suggest."""
        splits = self.log_splits(line)
        return sum(
            goes_overhead(spec, self.specs, self.log_alpha) != (splits[spec.components[0]] > 0)
            for spec in self.specs
            if spec.is_purity
        )

    def solve(self, near: Array | None = None) -> Array | None:
        """The line that meets the specs. Of several, that which they suggest, and then that of the fewest stages."""
        if near is not None and (line := self._line_from(near)) is not None:
            return line
        for splits in _STARTS:
            if lines := [line for line in map(self._line_from, self.lines_through(splits)) if line is not None]:
                return min(lines, key=lambda line: (self._oddities(line), line[1]))
        return None

    def keys(self, line: Array) -> tuple[int, int]:
        """The two components that the specs name, or else the neighbors between which the split falls."""
        named = [i for i in self.order if any(i in spec.components for spec in self.specs)]
        if len(named) == 2 and self.log_alpha[named[0]] - self.log_alpha[named[1]] > 1e-6:
            return named[0], named[1]
        return split_keys(self.log_splits(line), self.order)
