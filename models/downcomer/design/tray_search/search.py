"""Choose the trays, the tray of each stream and the continuous inputs. The specs then set the reflux."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from downcomer.case.paths import Quantity
from downcomer.column.converge.final_solve import Solution
from downcomer.design.limits import in_words
from downcomer.design.problem import KEPT, UNSOLVED, DecisionVariable, DesignProblem, EvaluatedDesign
from downcomer.design.tray_search.candidates import Candidates
from downcomer.design.tray_search.configurations import trays_of
from downcomer.design.tray_search.pattern_search import TrayConfiguration, descend
from downcomer.errors import CaseError, ConvergenceError, DowncomerError, InfeasibleError

MOST_ENUMERATED = 50_000
_SHORTER, _TALLER = (0.9, 0.8, 0.7, 0.6), (1.15, 1.3, 1.6, 2.0)


@dataclass(frozen=True)
class Design:
    solution: Solution
    configuration: TrayConfiguration
    designs: Candidates
    exhaustive: bool
    undecided: list[TrayConfiguration]
    """Those that the claim of being best leaves out, since the solver failed on them."""
    trade_off: list[TrayConfiguration]
    """The best for each of several tray counts."""

    @property
    def best(self) -> EvaluatedDesign:
        return self.designs.evaluations[self.configuration]


def _descend(designs: Candidates, configuration: TrayConfiguration) -> TrayConfiguration:
    return descend(
        designs.score,
        configuration,
        2 ** int(math.log2(max(trays_of(configuration) / 6, 1))),
        designs.configurations.neighbors,
    )


def _samples(problem: DesignProblem, variable: DecisionVariable) -> Iterator[Quantity]:
    """A feed that is taken as it is supplied needs no exchanger, which no slope shows."""
    yield from map(variable.at, (0.0, 0.25, 0.5, 0.75, 1.0))
    if variable.path.steps[0] == "feeds" and variable.path.key == "temperature":
        supply = problem.case.feeds[int(variable.path.steps[1])].supply_temperature
        yield from [Quantity(supply, "K")] if supply and variable.low.value < supply < variable.high.value else []


def _scan(problem: DesignProblem) -> tuple[TrayConfiguration, EvaluatedDesign]:
    """Choose trays at a few values of each input in turn. A cost can have a valley for each utility."""
    best: tuple[TrayConfiguration, EvaluatedDesign] | None = None
    errors: list[DowncomerError] = []
    for variable in problem.inputs:
        for value in dict.fromkeys(
            [(best[1].setting if best else problem.start)[variable.path], *_samples(problem, variable)]
        ):
            setting = {**(best[1].setting if best else problem.start), variable.path: value}
            designs = Candidates(problem, problem.free_specs, setting, best and best[1])
            try:
                configuration = best[0] if best and designs.score(best[0]) != UNSOLVED else designs.first()
            except DowncomerError as error:
                errors.append(error)
                continue
            configuration = _descend(designs, configuration)
            if best is None or designs.score(configuration) < best[1].score:
                best = configuration, designs.evaluations[configuration]
    if best is None:
        raise errors[0]
    return best


def _start(problem: DesignProblem) -> tuple[Candidates, TrayConfiguration]:
    if problem.inputs:
        configuration, evaluated = _scan(problem)
        return Candidates(problem, problem.variables, evaluated.setting, evaluated), configuration
    designs = Candidates(problem, problem.variables, problem.start)
    return designs, _descend(designs, designs.first())


def _other_heights(designs: Candidates, configuration: TrayConfiguration) -> list[TrayConfiguration]:
    found = [configuration]
    for factors in (_SHORTER, _TALLER):
        last = configuration
        for factor in factors:
            trays = min(
                max(round(factor * trays_of(configuration)), designs.configurations.fewest), designs.configurations.most
            )
            if designs.score(start := designs.configurations.scaled(last, trays)) == UNSOLVED:
                break
            found.append(last := descend(designs.score, start, 1 + trays // 40, designs.configurations.shifts))
    return found


def _enumerate(designs: Candidates, near: int) -> list[TrayConfiguration]:
    """Outward from a tray count that is solved, so that each design starts from a neighbor."""
    configurations, undecided, fewest = designs.configurations, [], 0
    for trays in sorted(range(configurations.fewest, configurations.most + 1), key=lambda trays: abs(trays - near)):
        known = min(
            designs.evaluations,
            key=lambda configuration: (abs(trays_of(configuration) - trays), designs.score(configuration)),
        )
        row = sorted(configurations.all_with(trays), key=lambda configuration: math.dist(configuration, known))
        if row and fewest <= trays < near and designs.score(row[0]) == UNSOLVED:
            fewest = designs.fewest_trays(row[0])
        undecided += (
            [] if trays < fewest else [configuration for configuration in row if designs.undecided(configuration)]
        )
    return undecided


def _confirm(designs: Candidates) -> tuple[TrayConfiguration, Solution, list[TrayConfiguration]]:
    """Until the best design known has passed the full checks, and no neighbor of it is better."""
    retuned = set()
    while True:
        configuration = descend(
            designs.score, min(designs.evaluations, key=designs.score), 1, designs.configurations.neighbors
        )
        if configuration not in retuned:
            retuned.add(configuration)
            designs.retune(configuration)
        # A neighbor counts as impossible only once the full solver has shown it to be.
        undecided = [near for near in designs.configurations.neighbors(configuration) if designs.undecided(near)]
        outcome = designs.settle(configuration, explain=True)
        if not isinstance(outcome, Solution):
            raise outcome if isinstance(outcome, ConvergenceError) else InfeasibleError(outcome.message)
        if all(designs.score(other) >= designs.score(configuration) for other in list(designs.evaluations)):
            return configuration, outcome, undecided


def _check_range(problem: DesignProblem) -> None:
    if problem.options.trays is None:
        raise CaseError("optimize.trays: an exhaustive search needs a range; give one, as in [10, 40]")
    if (count := Candidates(problem, (), {}).configurations.count) > MOST_ENUMERATED:
        raise CaseError(
            f"optimize.trays: that range holds {count} designs, and an exhaustive search takes {MOST_ENUMERATED}; "
            'narrow it, or the trays of a stream under [optimize.vary], as in "feeds.1.tray" = [10, 20]'
        )


def _out_of_limits(designs: Candidates, configuration: TrayConfiguration) -> InfeasibleError:
    evaluated = designs.evaluations[configuration]
    broken = [
        each for each, excess in zip(designs.problem.constraints, evaluated.excesses, strict=True) if excess > KEPT
    ]
    readings = " and ".join(in_words(limit.path, limit.reading(evaluated.column)) for limit in broken)
    return InfeasibleError(
        f"No design was found that keeps {' and '.join(map(str, broken))}. The nearest, with "
        f"{designs.configurations.described(configuration)}, has {readings}. Ease the limit to that, "
        "or free an input that moves it, such as column.pressure, under [optimize.vary]."
    )


def find_design(problem: DesignProblem, *, exhaustive: bool = False) -> Design:
    if exhaustive:
        _check_range(problem)
    designs, configuration = _start(problem)
    configuration = descend(designs.score, configuration, 1, designs.configurations.neighbors)
    for start in designs.configurations.mirrored(configuration):
        if designs.score(start) != UNSOLVED:
            _descend(designs, start)
    if not designs.evaluations:
        designs.first()
    configuration = min(designs.evaluations, key=designs.score)
    heights = _other_heights(designs, configuration)
    undecided = _enumerate(designs, trays_of(configuration)) if exhaustive else []
    configuration, solution, undecided_neighbors = _confirm(designs)
    if not designs.evaluations[configuration].feasible:
        raise _out_of_limits(designs, configuration)
    counts = {trays_of(each) for each in (designs.evaluations if exhaustive else [*heights, configuration])}
    ranked = sorted(
        (each for each, evaluated in designs.evaluations.items() if evaluated.feasible), key=designs.score, reverse=True
    )
    best_of = {trays_of(each): each for each in ranked if trays_of(each) in counts}
    trade_off = [best_of[trays] for trays in sorted(best_of)]
    return Design(solution, configuration, designs, exhaustive, undecided or undecided_neighbors, trade_off)
