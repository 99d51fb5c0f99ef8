"""Choose the trays, the tray of each stream and the continuous inputs. The specs then set the reflux."""

import math
from dataclasses import dataclass

from downcomer import shown
from downcomer.column.converge.final_solve import Solution
from downcomer.design.limits import in_words
from downcomer.design.problem import KEPT, UNSOLVED, DesignProblem, EvaluatedDesign
from downcomer.design.tray_search.candidates import Candidates
from downcomer.design.tray_search.configurations import trays_of
from downcomer.design.tray_search.pattern_search import TrayConfiguration, descend
from downcomer.design.tray_search.progress import Progress
from downcomer.design.tray_search.start import descend_widely, first_valley, try_other_valleys
from downcomer.errors import CaseError, ConvergenceError, InfeasibleError

MOST_ENUMERATED = 50_000
NEIGHBORS, EXHAUSTIVE, UNPROVED = "neighbors", "exhaustive", "unproved"
_NEAR = 0.1
_SHORTER, _TALLER = (0.9, 0.8, 0.7, 0.6), (1.15, 1.3, 1.6, 2.0)


@dataclass(frozen=True)
class Design:
    solution: Solution
    configuration: TrayConfiguration
    designs: Candidates
    proof: str
    undecided: list[TrayConfiguration]
    """Those that the claim of being best leaves out, since the solver failed on them."""
    trade_off: list[TrayConfiguration]
    """The best for each of several tray counts."""

    @property
    def best(self) -> EvaluatedDesign:
        return self.designs.evaluations[self.configuration]


class SearchInterrupted(KeyboardInterrupt):
    def __init__(self, design: Design) -> None:
        super().__init__()
        self.design = design


def _other_heights(designs: Candidates, configuration: TrayConfiguration) -> list[TrayConfiguration]:
    """In each the streams are placed at one setting, which is then tuned."""
    found, space = [configuration], designs.configurations
    for factors in (_SHORTER, _TALLER):
        last = configuration
        for factor in factors:
            trays = min(max(round(factor * trays_of(configuration)), space.fewest), space.most)
            held = designs.held_at(designs.evaluations[last])
            if held.score(start := space.scaled(last, trays)) != UNSOLVED:
                start = descend(held.score, start, (step := 1 + trays // 30), space.shifts, step)
            if designs.score(start) == UNSOLVED:
                break
            found.append(last := start)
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


def _confirm(
    designs: Candidates, surveyed: TrayConfiguration
) -> tuple[TrayConfiguration, Solution, list[TrayConfiguration]]:
    """Until the best design known has passed the full checks, and no neighbor of it is better.

    The other valleys were last looked at with the trays `surveyed`.
    """
    refined = set()
    while True:
        configuration = descend(
            designs.score, min(designs.evaluations, key=designs.score), 1, designs.configurations.neighbors
        )
        if configuration not in refined:
            refined.add(configuration)
            moved_on = math.dist(configuration, surveyed) > _NEAR * trays_of(configuration)
            if designs.refine(configuration) | (moved_on and try_other_valleys(designs, surveyed := configuration)):
                designs.spread(min(designs.evaluations, key=designs.score))
                continue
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
    if (count := Candidates(problem, (), {}, Progress()).configurations.count) > MOST_ENUMERATED:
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
    profile, packing = evaluated.column.profile, ""
    if profile.P[-1] > 1.2 * profile.P[0] and any("temperature" in limit.path and limit.sign > 0 for limit in broken):
        packing = (
            f" Its trays lose {shown.pressure(profile.P[-1] - profile.P[0])}, which heats the bottom. Packing loses "
            "far less: give column.hetp, and its own column.tray_pressure_drop."
        )
    return InfeasibleError(
        f"No design was found that keeps {' and '.join(map(str, broken))}. The nearest, with "
        f"{designs.configurations.described(configuration)}, has {readings}. Ease the limit to that, "
        "or free an input that moves it, such as column.pressure, under [optimize.vary]." + packing
    )


def _nearest_to_limits(designs: Candidates, configuration: TrayConfiguration) -> TrayConfiguration:
    """One that keeps them after all, from a much taller or shorter column. Else the problem is refused."""
    space = designs.configurations
    designs.refine(configuration)
    for factor in (_SHORTER[-1], _TALLER[-1]):
        trays = min(max(round(factor * trays_of(configuration)), space.fewest), space.most)
        if designs.score(other := space.scaled(configuration, trays)) < designs.score(configuration):
            configuration = descend(designs.score, descend_widely(designs, other), 1, space.neighbors)
    if not designs.evaluations[configuration].feasible:
        raise _out_of_limits(designs, configuration)
    return configuration


def _search(problem: DesignProblem, progress: Progress, exhaustive: bool) -> Design:
    designs, surveyed = first_valley(problem, progress)
    configuration = descend(designs.score, surveyed, 1, designs.configurations.neighbors)
    for start in designs.configurations.mirrored(configuration):
        if designs.score(start) != UNSOLVED:
            descend_widely(designs, start)
    configuration = min(designs.evaluations, key=designs.score)
    if not (exhaustive or designs.evaluations[configuration].feasible):
        configuration = _nearest_to_limits(designs, configuration)
    heights = _other_heights(designs, configuration)
    undecided = _enumerate(designs, trays_of(configuration)) if exhaustive else []
    configuration, solution, undecided_neighbors = _confirm(designs, surveyed)
    if not designs.evaluations[configuration].feasible:
        raise _out_of_limits(designs, configuration)
    counts = {trays_of(each) for each in (designs.evaluations if exhaustive else [*heights, configuration])}
    ranked = sorted(
        (each for each, evaluated in designs.evaluations.items() if evaluated.feasible), key=designs.score, reverse=True
    )
    best_of = {trays_of(each): each for each in ranked if trays_of(each) in counts}
    trade_off = [best_of[trays] for trays in sorted(best_of)]
    proof = EXHAUSTIVE if exhaustive else NEIGHBORS
    return Design(solution, configuration, designs, proof, undecided or undecided_neighbors, trade_off)


def find_design(problem: DesignProblem, progress: Progress, *, exhaustive: bool = False) -> Design:
    """An interrupt comes out as `SearchInterrupted` once there is a design that keeps the limits."""
    if exhaustive:
        _check_range(problem)
    try:
        return _search(problem, progress, exhaustive)
    except KeyboardInterrupt:
        if progress.best is None or not progress.best[1].feasible:
            raise
    configuration, designs = progress.best[0], Candidates(problem, (), {}, Progress())
    designs.evaluations.update(progress.designs)
    if not isinstance(solution := designs.settle(configuration, explain=False), Solution):
        raise KeyboardInterrupt
    raise SearchInterrupted(Design(solution, configuration, designs, UNPROVED, [], []))
