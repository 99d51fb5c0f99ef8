"""The rigorous column whose internal reflux is a given multiple of the minimum for its own products.

With the trays and the other spec held, that multiple grows without bound toward total reflux. As the reflux falls it
passes through a least value, or the column ceases to exist. The search comes down from above, in u = ln(reflux ratio).
"""

import math
from contextlib import suppress
from dataclasses import replace

from scipy.optimize import brentq, minimize_scalar

from downcomer import shown
from downcomer.case.schema import Case
from downcomer.case.shortcut_options import MCCABE_THIELE, PONCHON_SAVARIT
from downcomer.classic.minimum_reflux import minimum_reflux_of
from downcomer.classic.problem import problem_of
from downcomer.classic.specs import given_specs, keys_of
from downcomer.column import messages
from downcomer.column.compiled import CompiledColumn
from downcomer.column.converge.final_solve import Solution, finish
from downcomer.column.converge.strategy import SolutionSearch
from downcomer.column.diagnose.infeasibility import Infeasibility
from downcomer.column.profile import Profile
from downcomer.column.rating.energy_metrics import delta_reflux
from downcomer.column.solve import attempt_column, attempt_quickly
from downcomer.errors import CaseError, ConvergenceError, InfeasibleError

_FIRST_RATIOS = (5.0, 50.0, 1.0, 1000.0, 0.2)
_LOWEST, _HIGHEST = math.log(1e-3), math.log(1e5)
_MET = 1e-8
_FAR = 30.0
"""The miss of a column whose minimum is 0, and less that of one that has no minimum."""


class _NoColumn(Exception):
    pass


class _Search:
    def __init__(self, case: Case, similar: Profile | None) -> None:
        self.case, self.problem, self.similar = case, problem_of(case), similar
        self.factor = case.specs.reflux_factor or 0.0
        self.specs = given_specs(self.problem)
        self.profiles: dict[float, Profile] = {}
        self.misses: dict[float, float] = {}
        self.keys: tuple[int, int] | None = None
        self.no_minimum = ""

    def _case_at(self, ratio: float) -> Case:
        specs = self.case.specs.model_copy(update={"reflux_factor": None, "reflux_ratio": ratio})
        return self.case.model_copy(update={"specs": specs})

    def _nearest(self, u: float) -> Profile | None:
        return self.profiles[min(self.profiles, key=lambda known: abs(known - u))] if self.profiles else self.similar

    def attempt(self, ratio: float, *, explain: bool = False) -> Solution | Infeasibility:
        return attempt_column(self._case_at(ratio), self._nearest(math.log(ratio or 1e-3)), explain=explain)

    def miss_of(self, profile: Profile) -> float:
        """ln of the column's own factor over the one that is asked for."""
        self.keys = self.keys or keys_of(profile)
        try:
            minimum = minimum_reflux_of(self.problem, profile, self.keys)
        except (InfeasibleError, ConvergenceError) as error:
            self.no_minimum = str(error)
            return -_FAR
        internal = profile.readings.reflux_ratio + delta_reflux(profile)
        return math.log(max(internal, 1e-300) / minimum / self.factor) if minimum else _FAR

    def miss(self, u: float, *, thorough: bool = True) -> float:
        if u not in self.misses:
            profile = attempt_quickly(self._case_at(math.exp(u)), self._nearest(u)) if self.profiles else None
            if profile is None and thorough and isinstance(outcome := self.attempt(math.exp(u)), Solution):
                profile = outcome.profile
            if profile is None:
                raise _NoColumn
            self.profiles[u], self.misses[u] = profile, self.miss_of(profile)
        return 0.0 if abs(self.misses[u]) < _MET else self.misses[u]

    def _first(self) -> float:
        """The quick ways find a reflux that works. The full solve there picks the column that the specs suggest."""
        hint = [1.05 * self.similar.readings.reflux_ratio] if self.similar and self.similar.definition.refluxed else []
        for ratio in (*hint, *_FIRST_RATIOS):
            if profile := attempt_quickly(self._case_at(ratio), self.similar):
                self.similar = profile
                with suppress(_NoColumn, ConvergenceError):
                    self.miss(math.log(ratio))
                    return math.log(ratio)
        for u in map(math.log, _FIRST_RATIOS[:2]):
            with suppress(_NoColumn, ConvergenceError):
                self.miss(u)
                return u
        outcome = self.attempt(_FIRST_RATIOS[1], explain=True)
        others = messages.statement(*(spec for spec in self.specs if spec.key != "reflux_factor")) or "its specs"
        cause = outcome.message if isinstance(outcome, Infeasibility) else ""
        raise InfeasibleError(
            f"At no reflux ratio tried, from {min(_FIRST_RATIOS):g} to {max(_FIRST_RATIOS):g}, does this column "
            f"meet {others}, so no reflux_factor does. {cause}"
        )

    def _out_of_reach(self) -> InfeasibleError:
        asked = f"{self.case.trays} trays cannot have {messages.statement(*self.specs)}"
        known = {u: miss for u, miss in self.misses.items() if abs(miss) < _FAR}
        if not known and not self.no_minimum:
            return InfeasibleError(f"{asked}: the minimum reflux for what they make is 0. Give a reflux_ratio instead.")
        if not known:
            return InfeasibleError(
                f"{asked}: the shortcut method finds no minimum reflux for what they make. "
                f"Give a reflux_ratio in its place. {self.no_minimum}"
            )
        u = min(known, key=lambda each: abs(known[each]))
        fix = "Give more than that, or add trays" if known[u] > 0 else "Give less than that, or a reflux_ratio"
        rough = self.problem.method == MCCABE_THIELE and self.problem.definition.basis.model != "constant-alpha"
        note = f' That minimum is for constant molar overflow; shortcut.method = "{PONCHON_SAVARIT}" has the true one.'
        return InfeasibleError(
            f"{asked}. The {'least' if known[u] > 0 else 'most'} reflux_factor that they can have is about "
            f"{shown.figure(self.factor * math.exp(known[u]))}, at a reflux ratio of {shown.figure(math.exp(u))}. "
            f"{fix}; `downcomer shortcut` finds the trays for a factor.{note * rough}"
        )

    def _root_above(self, low: float) -> float:
        """From a reflux that is too low."""
        ceiling = _HIGHEST
        while not (above := [u for u, miss in self.misses.items() if u > low and miss > 0]):
            if ceiling - low < 0.01:
                raise self._out_of_reach()
            limit = ceiling if ceiling == _HIGHEST else (low + ceiling) / 2
            u = min(low + min(0.1 - 1.5 * self.miss(low), 2.0), limit)
            try:
                low = u if self.miss(u, thorough=ceiling == _HIGHEST) <= 0 else low
            except _NoColumn:
                ceiling = u
        high = min(above)
        while self.miss(low) == -_FAR:
            if high - low < 0.02:
                raise self._out_of_reach()
            middle = (low + high) / 2
            low, high = (low, middle) if self.miss(middle) > 0 else (middle, high)
        root = float(brentq(self.miss, low, high, xtol=1e-11))
        if abs(self.miss(root)) > 1e-5:
            raise self._out_of_reach()
        return root

    def _through_the_least(self, low: float) -> float:
        """The factor has begun to grow again as the reflux falls to `low`."""
        with suppress(_NoColumn):
            while (top := max(self.misses)) < _HIGHEST and 0 < self.misses[top] == min(self.misses.values()):
                self.miss(top + 1)
            if min(self.misses.values()) > 0:
                minimize_scalar(self.miss, bounds=(low, top), method="bounded", options={"xatol": 0.01})
        if not (below := [u for u, miss in self.misses.items() if miss <= 0]):
            raise self._out_of_reach()
        return self._root_above(max(below))

    def _root(self, high: float) -> float:
        """A column that is not found from afar is tried again from nearby, before it is taken not to exist."""
        floor, slope = _LOWEST, 1.0
        while (miss := self.miss(high)) > 0:
            at_floor = high - floor < 0.01
            u = high - min(miss / slope, 2.0)
            u = u if u > floor else floor if at_floor else (high + floor) / 2
            try:
                lower = self.miss(u, thorough=False)
            except _NoColumn:
                if u == floor:
                    raise self._out_of_reach() from None
                floor = u
                continue
            if lower >= miss != _FAR:
                return self._through_the_least(u)
            if u == _LOWEST and lower > 0:
                raise self._out_of_reach()
            high, slope, floor = (
                u,
                1.0 if miss == _FAR else (miss - lower) / (high - u),
                _LOWEST if u == floor else floor,
            )
        return self._root_above(high) if miss else high

    def solution(self) -> Solution:
        first = self._first()
        if self.miss(first) == _FAR:  # the purer products of a higher reflux may need some
            with suppress(_NoColumn):
                first += 3 * (self.miss(first + 3) < _FAR)
        if self.miss(first) == _FAR:
            dry = self.attempt(0.0)
            if isinstance(dry, Solution) and self.miss_of(dry.profile) == _FAR:
                note = "These products need no reflux: the minimum is 0, and so is any multiple of it."
                return replace(dry, warnings=[*dry.warnings, note])
        profile = self.profiles[self._root(first)]
        compiled = CompiledColumn(profile.definition)
        if (point := SolutionSearch(compiled).quickly(profile)) is None:
            raise _NoColumn
        solution = finish(compiled, point)
        if abs(self.miss_of(solution.profile)) > 1e-4:
            raise _NoColumn
        return solution


def solve_at_factor(case: Case, similar: Profile | None = None) -> Solution:
    """Raises what `solve_column` does. `similar` is a solved column to start from."""
    if case.pumparounds:
        raise CaseError("specs.reflux_factor: no method here finds the minimum with pumparounds; give a reflux_ratio")
    if (factor := case.specs.reflux_factor or 0.0) <= 1:
        raise InfeasibleError(
            f"reflux_factor = {shown.figure(factor)} is not above the minimum reflux, where no number of trays is "
            "enough. Give a reflux_factor above 1, such as 1.3."
        )
    search = _Search(case, similar)
    try:
        solution = search.solution()
    except _NoColumn:
        raise ConvergenceError(
            f"The solver failed: it lost the column on its way to {messages.statement(*search.specs)}. "
            "Give a reflux_ratio in place of the factor."
        ) from None
    return replace(
        solution, profile=replace(solution.profile, definition=replace(solution.profile.definition, case=case))
    )
