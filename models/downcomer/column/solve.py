"""Solve one column: a checked solution, a reason why there is none, or a report of failure."""

from collections.abc import Callable

import numpy as np

from downcomer.case.schema import Case
from downcomer.column import messages
from downcomer.column.compiled import CompiledColumn
from downcomer.column.converge.checks import failure
from downcomer.column.converge.efficiency_fit import fit_efficiency
from downcomer.column.converge.final_solve import Solution, finish
from downcomer.column.converge.multiple_solutions import as_intended
from downcomer.column.converge.operating_limits import operating_limit_at
from downcomer.column.converge.strategy import SolutionSearch
from downcomer.column.definition import ColumnDefinition, define_column
from downcomer.column.diagnose.diagnosis import Diagnosis, excessive_efficiency, excessive_load
from downcomer.column.diagnose.feasible_limits import fully_loaded
from downcomer.column.diagnose.infeasibility import Infeasibility, beyond_azeotrope, missing_phase
from downcomer.column.diagnose.overall_balance import broken_balance, dependent_specs
from downcomer.column.diagnose.physical_limits import (
    empty_product,
    endless_reflux,
    impossible_liquid,
    impossible_pumparound,
    superheated_reflux,
    uncondensable,
)
from downcomer.column.profile import Profile
from downcomer.column.rating.internals import revised_definition
from downcomer.errors import CaseError, ConvergenceError, InfeasibleError
from downcomer.solver.newton import Point

_MOST_REVISIONS = 15


def _unphysical(profile: Profile) -> str | None:
    """Why a converged profile is no real column."""
    definition = profile.definition
    reason = impossible_liquid(profile) or superheated_reflux(profile, definition.case.column.reflux_temperature)
    reason = reason or impossible_pumparound(profile)
    # Specs that sit exactly on the overall balance's limit are met, to rounding, by a product of no flow.
    return (
        reason
        or endless_reflux(profile)
        or (broken_balance(definition) if operating_limit_at(profile, nearness=1e-5) else None)
    )


def _hot_reflux(definition: ColumnDefinition) -> str | None:
    """Superheat changes the distillate, so the hottest reflux that works is that of the column with none."""
    if (reflux_temperature := definition.case.column.reflux_temperature) is None:
        return None
    compiled = CompiledColumn(define_column(definition.case.with_column(reflux_temperature=None)))
    point = SolutionSearch(compiled).quickly()
    return superheated_reflux(compiled.profile(point), reflux_temperature) if point else None


def _explain(search: SolutionSearch) -> Infeasibility:
    compiled, definition, approaches = search.compiled, search.compiled.definition, search.tracer.approaches
    closest = [
        point for point in [approach.nearest for approach in approaches] or search.attempts if np.isfinite(point.error)
    ]
    unphysical = [
        impossible_liquid(each) or uncondensable(each) or impossible_pumparound(each)
        for each in map(compiled.profile, closest)
        if not definition.geometry.absorber  # its feeds set its temperatures, so there it is only a bad guess
    ]
    if unphysical and unphysical[0] and all(unphysical):
        return Infeasibility(unphysical[0], final=True)
    if search.tracer.conclusive:
        return Diagnosis(compiled, approaches).infeasibility()
    if reason := excessive_load(definition) or excessive_efficiency(definition) or next(filter(None, unphysical), None):
        return Infeasibility(reason)
    if not approaches:
        best = min(search.attempts, key=lambda point: point.error, default=None)
        raise failure(compiled, "it found no first solution", best)
    nearest = min(approaches, key=lambda approach: abs(compiled.miss(approach.sought, approach.nearest))).nearest
    what = f"it could neither reach {messages.statement(*definition.specs)} nor show that to be impossible"
    raise failure(
        compiled, what, Point(compiled.equations, compiled.at_targets(nearest.vector), list(compiled.targets))
    )


def attempt_quickly(case: Case, similar: Profile | None, *, cold: bool = True) -> Profile | None:
    """A converged profile by the quick ways only, for comparing designs. None proves nothing.

    Without `cold`, it starts from `similar` alone.
    """
    definition = define_column(case)
    for _ in range(_MOST_REVISIONS):
        if missing_phase(definition):
            break
        compiled = CompiledColumn(definition)
        search = SolutionSearch(compiled)
        if (point := search.quickly(similar) if cold else search.warmly(similar)) is None:
            break
        similar = compiled.profile(point)
        if _unphysical(similar):
            break
        if (revised := revised_definition(similar)) is None:
            return similar
        definition = revised
    return None


def attempt_column(case: Case, similar: Profile | None = None, *, explain: bool = True) -> Solution | Infeasibility:
    """Raises ConvergenceError if the solver fails.

    `similar` is a solved column with other trays, to start from. Without `explain`, no time goes into finding causes.
    """
    return attempt_settled(define_column(case), similar, explain=explain)


def attempt_settled(
    definition: ColumnDefinition,
    similar: Profile | None = None,
    *,
    explain: bool = True,
    revise: Callable[[ColumnDefinition], ColumnDefinition] = lambda revised: revised,
) -> Solution | Infeasibility:
    """Until its passes and its feeds' pressures are those of its solution. `revise` may amend each new definition."""
    wary = similar is None  # the points of a study stay on their neighbors' branch, and must be quick
    for _ in range(_MOST_REVISIONS):
        outcome = _attempt(definition, similar, explain=explain, wary=wary)
        if isinstance(outcome, Infeasibility) or (revised := revised_definition(outcome.profile)) is None:
            return outcome
        definition, similar = revise(revised), outcome.profile
    raise ConvergenceError(
        "The solver failed: the pressures on the feed trays did not settle. Give each feed its pressure."
    )


def _attempt(
    definition: ColumnDefinition, similar: Profile | None, *, explain: bool, wary: bool
) -> Solution | Infeasibility:
    if reason := dependent_specs(definition):
        raise CaseError(reason)
    if reason := missing_phase(definition):
        return Infeasibility(reason)
    compiled = CompiledColumn(definition)
    search = SolutionSearch(compiled)
    point = fit_efficiency(compiled, similar) if definition.fitting else search.quickly(similar)
    if isinstance(point, str):
        return Infeasibility(broken_balance(definition) or beyond_azeotrope(definition) or point)
    if point is None and (
        reason := broken_balance(definition) or beyond_azeotrope(definition) or _hot_reflux(definition)
    ):
        return Infeasibility(reason, final=True)
    if point is None and definition.fitting:
        raise failure(compiled, f"it found no efficiency that gives {messages.statement(*definition.specs)}", None)
    point = point or search.thoroughly()
    if point is None and not search.tracer.conclusive:
        point = search.warmly(fully_loaded(definition))
    if point is None:
        return (
            _explain(search)
            if explain or not search.tracer.conclusive
            else Infeasibility("The specs are out of reach.")
        )
    found = as_intended(compiled, point, wary=wary)
    reasons = [_unphysical(compiled.profile(each)) for each in found]
    if reasons[0] and all(reasons):
        return Infeasibility(
            _hot_reflux(definition) or reasons[0], final=not endless_reflux(compiled.profile(found[0]))
        )
    real = [each for each, reason in zip(found, reasons, strict=True) if not reason]
    solution = finish(compiled, *real)
    return Infeasibility(reason, final=True) if (reason := empty_product(solution.profile)) else solution


def solve_column(case: Case, similar: Profile | None = None) -> Solution:
    outcome = attempt_column(case, similar)
    if isinstance(outcome, Infeasibility):
        raise InfeasibleError(outcome.message)
    return outcome
