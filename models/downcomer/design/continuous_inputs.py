"""The best setting of the continuous inputs, for one choice of trays.

Ipopt finds it with the utilities held and the corners rounded. The column is then rated again exactly at that setting,
so the best one seen is always a real design.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from downcomer.case.paths import Quantity, with_inputs
from downcomer.case.schema import Case
from downcomer.column.profile import Profile
from downcomer.column.solve import attempt_quickly
from downcomer.design.nlp.formulation import Formulation
from downcomer.design.nlp.program import DesignProgram
from downcomer.design.problem import DecisionVariable, DesignProblem, EvaluatedDesign, Setting
from downcomer.errors import CaseError, ConvergenceError, InfeasibleError
from downcomer.solver.tape import UnsupportedModel

USUAL, SHARP = 1e-4, 1e-6
"""Widths for the corners."""
_AGREEMENT = 1e-5
_MOST_ROUNDS = 4
_SAMPLES = 9


def try_column(
    problem: DesignProblem, case: Case, setting: Setting, similar: Profile | None, *, cold: bool = True
) -> EvaluatedDesign | None:
    """None where the quick ways find no column."""
    try:
        profile = attempt_quickly(with_inputs(case, setting), similar, cold=cold)
    except (CaseError, InfeasibleError, ConvergenceError):  # so tall that its drop is too much for the steam, say
        return None
    return problem.evaluated(profile, setting) if profile else None


def moved_to(
    problem: DesignProblem, design: EvaluatedDesign, change: Setting, *, cold: bool = True
) -> EvaluatedDesign | None:
    profile = design.column.profile
    return try_column(problem, profile.definition.case, {**design.setting, **change}, profile, cold=cold)


def _round(
    problem: DesignProblem, design: EvaluatedDesign, variables: Sequence[DecisionVariable], sharp: bool
) -> Iterator[tuple[EvaluatedDesign, bool]]:
    """Ipopt's optima, as rated, each with whether the rating bears it out. The corners are sharpened until it does."""
    try:
        program = DesignProgram(Formulation(problem, design, variables))
    except UnsupportedModel:  # a user's objective with an external function
        return
    if not program.form.variables:
        yield design, True
        return
    for rounding in (USUAL, SHARP):
        optimum = program.solve(rounding)
        case = design.column.profile.definition.case
        if optimum is None or (rated := try_column(problem, case, optimum.setting, optimum.profile)) is None:
            return
        kept = rated.feasible or program.vector[program.excesses].sum() > _AGREEMENT
        agrees = kept and abs(rated.value - optimum.value) <= _AGREEMENT * abs(optimum.value)
        yield rated, agrees
        if agrees and not sharp:
            return


def tune(
    problem: DesignProblem, design: EvaluatedDesign, variables: Sequence[DecisionVariable], *, sharp: bool = False
) -> EvaluatedDesign:
    """It goes on for as long as a new setting calls for other utilities or other equations, and gains by them."""
    for _ in range(_MOST_ROUNDS if variables else 0):
        found = list(_round(problem, design, variables, sharp))
        best = min([design, *(each for each, _ in found)], key=lambda each: each.score)
        if best is design or (any(agrees for _, agrees in found) and best.regime == design.regime):
            return replace(best, tuned=bool(found))
        design = best
    return design


def tune_by_steps(problem: DesignProblem, design: EvaluatedDesign) -> EvaluatedDesign:
    """A compass search for the inputs that Ipopt cannot move, or for all where it has failed."""
    stepped = Formulation(problem, design, problem.variables).compiled_in if design.tuned else problem.variables
    others = [each for each in problem.variables if each not in stepped] if problem.constraints else []

    def trials(step: float) -> Iterator[EvaluatedDesign]:
        for variable in stepped:
            here = variable.coordinate(design.setting[variable.path])
            for value in dict.fromkeys(variable.at(here + way) for way in (step, -step)):
                if value != design.setting[variable.path] and (
                    trial := moved_to(problem, design, {variable.path: value})
                ):
                    yield replace(tune(problem, trial, others), tuned=design.tuned)

    step, moves = 1 / 8, 0
    while step > 1e-4 and moves < 200:
        better = next((trial for trial in trials(step) if trial.score < design.score), None)
        design, step, moves = better or design, step if better else step / 4, moves + 1
    return tune(problem, design, problem.variables, sharp=True) if moves > 6 and stepped else design


def samples(problem: DesignProblem, variable: DecisionVariable, count: int = _SAMPLES) -> Iterator[Quantity]:
    """A feed that is taken as it is supplied needs no exchanger, and nor does a duty of zero. No slope shows that."""
    yield from map(variable.at, np.linspace(0, 1, count).tolist())
    idle = 0.0 if variable.path.key == "duty" else None
    if variable.path.steps[0] == "feeds" and variable.path.key == "temperature":
        idle = problem.case.feeds[int(variable.path.steps[1])].supply_temperature
    if idle is not None and variable.low.value < idle < variable.high.value:
        yield Quantity(idle, variable.low.unit)


def other_valleys(problem: DesignProblem, design: EvaluatedDesign, variable: DecisionVariable) -> list[EvaluatedDesign]:
    """Along the whole range of one input: each sample that beats those beside it that have the same utilities."""
    here, line = design.setting[variable.path], [design]
    values = sorted(set(samples(problem, variable)) - {here})
    for side in ([each for each in values if each > here], [each for each in reversed(values) if each < here]):
        last, misses = design, 0
        for value in side:
            if found := moved_to(problem, last, {variable.path: value}, cold=misses < 2):
                line.append(last := found)
            misses = 0 if found else misses + 1
    line.sort(key=lambda each: each.setting[variable.path])
    runs = (list(run) for _, run in groupby(line, key=lambda each: each.regime))
    lowest = (
        min(run[max(k - 1, 0) : k + 2], key=lambda near: near.score) is each and each
        for run in runs
        for k, each in enumerate(run)
    )
    return [each for each in lowest if each and each is not design]
