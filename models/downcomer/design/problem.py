"""What is free in a design besides its trays, what it must keep, and how good one column is."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

from downcomer.case.limits import spec_path
from downcomer.case.paths import Path, Quantity, path_in
from downcomer.case.rules import Draft
from downcomer.case.schema import Case
from downcomer.case.spec_rules import given_specs
from downcomer.case.study_options import MAX, MIN, Optimize
from downcomer.column.profile import Profile
from downcomer.costing.priced_column import PricedColumn
from downcomer.design.limits import Limit, at_level, level, limits_of
from downcomer.design.objectives import Objective

Setting: TypeAlias = Mapping[Path, Quantity]
"""A value for each variable."""
Score: TypeAlias = tuple[float, float, int]
"""How far beyond its limits a design is, its objective, and its trays to break a tie. Less is better."""

UNSOLVED: Score = (math.inf, math.inf, 0)
KEPT = 1e-8
"""A limit counts as kept up to this excess."""
ON_BOUND = 1e-5
"""A variable or a limit that is this near to its bound, by its coordinate or its level, is on it."""
_REACH = 10.0
"""How far a spec's level may go on a side where it has no bound."""


@dataclass(frozen=True)
class DecisionVariable:
    """A continuous input between two bounds, with a coordinate in which a step of 1 is a large change."""

    path: Path
    low: Quantity
    high: Quantity
    is_spec: bool = False

    @property
    def compiled_in(self) -> bool:
        """Whether the equations or the cost model hold it as a constant."""
        table, key = self.path.steps[0], self.path.key
        shapes_trays = key == "hetp" or (table == "trays" and key not in ("diameter", "flooding"))
        return shapes_trays or table in ("thermo", "costs")

    @cached_property
    def _by_ratio(self) -> bool:
        return self.high.value > 10 * self.low.value > 0

    def coordinate(self, quantity: Quantity) -> float:
        if self.is_spec:
            return level(str(self.path), quantity)
        if self._by_ratio:
            return math.log(quantity.value / self.low.value) / math.log(self.high.value / self.low.value)
        return (quantity.value - self.low.value) / (self.high.value - self.low.value)

    @cached_property
    def bounds(self) -> tuple[float, float]:
        return self.coordinate(self.low), self.coordinate(self.high)

    def at(self, coordinate: float) -> Quantity:
        """Next to a bound it is exactly that bound."""
        low, high = self.low.value, self.high.value
        if not self.bounds[0] + 1e-9 < coordinate < self.bounds[1] - 1e-9:
            return self.low if coordinate < sum(self.bounds) / 2 else self.high
        if self.is_spec:
            return at_level(str(self.path), coordinate, self.low)
        return Quantity(
            low * (high / low) ** coordinate if self._by_ratio else low + (high - low) * coordinate, self.low.unit
        )


def spec_variable(path: Path, low: Quantity | None, high: Quantity | None) -> DecisionVariable:
    """One of the bounds may be missing."""
    name, like = str(path), low or high
    assert like is not None
    reach = _REACH / 5 if like.unit == "K" else _REACH
    if low and not low.value:  # no reflux at all is a column of another form
        low, high = (Quantity(1e-6 * (high.value if high else 1.0), like.unit), high or Quantity(1e6, like.unit))
    low = low or at_level(name, level(name, like) - reach, like)
    return DecisionVariable(path, low, high or at_level(name, min(level(name, like) + reach, 30.0), like), is_spec=True)


@dataclass(frozen=True)
class EvaluatedDesign:
    """One solved column."""

    column: PricedColumn
    setting: Setting
    value: float
    excesses: list[float]
    regime: Mapping[str, Any]
    """The discrete choices of the costs that its objective counts."""
    tuned: bool = True
    """False where Ipopt failed to optimize it."""

    @cached_property
    def score(self) -> Score:
        """Rounded, so that rounding error does not choose among equal designs."""
        beyond = sum(excess for excess in self.excesses if excess > KEPT)
        return float(f"{beyond:.6g}"), float(f"{self.value:.9g}"), self.column.profile.definition.trays

    @property
    def feasible(self) -> bool:
        return not self.score[0]

    def clearly_beats(self, other: "EvaluatedDesign") -> bool:
        gain = self.value < other.value - 1e-4 * abs(other.value)
        return self.score < other.score and (gain or self.score[0] < other.score[0] - 1e-4)


class DesignProblem:
    def __init__(self, case: Case, objective: Objective) -> None:
        self.case, self.objective = case, objective
        self.options = case.optimize or Optimize.model_construct()
        tables = case.to_mapping()
        ranges = {
            path_in(case, typed): [found for end in ends if (found := Quantity.of(end))]
            for typed, ends in (self.options.vary or {}).items()
        }
        self.tray_ranges = {p: (int(a.value), int(b.value)) for p, (a, b) in ranges.items() if isinstance(a.value, int)}
        self.inputs = [
            DecisionVariable(p, a, b) for p, (a, b) in ranges.items() if p not in self.tray_ranges and a != b
        ]

        names = given_specs(Draft(tables, {}, "optimize"))
        names += ["steam.flow"] * bool(case.steam and case.steam.flow and case.column.reboiler == "none")
        self.limits = [
            replace(each, path=path) if (path := spec_path(each.path)) in names else each for each in limits_of(case)
        ]
        paths = [path_in(case, name) for name in names]
        self.specs = {path: found for path in paths if (found := Quantity.of(path.get(tables)))}
        """At their starting values."""
        bounds = {(limit.path, limit.side): limit.bound for limit in self.limits}
        sides = {path: (bounds.get((str(path), MIN)), bounds.get((str(path), MAX))) for path in self.specs}
        self.free_specs = [spec_variable(path, low, high) for path, (low, high) in sides.items() if low != high]
        self.constraints: list[Limit] = [limit for limit in self.limits if limit.path not in names]
        """The limits that are no bounds of a variable."""
        self.variables = self.inputs + self.free_specs
        self.start: Setting = {
            variable.path: variable.at(variable.coordinate(found))
            for variable in self.variables
            if (found := Quantity.of(variable.path.get(tables)))
        }

    def evaluated(self, profile: Profile, setting: Setting) -> EvaluatedDesign:
        column = PricedColumn(profile)
        value, excesses = self.objective.value(column), [each.excess(column) for each in self.constraints]
        return EvaluatedDesign(column, setting, value, excesses, dict(column.choices.made))
