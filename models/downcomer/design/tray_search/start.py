"""The way to the neighborhood of the best design, with few of Ipopt's solves."""

import math
from collections.abc import Iterator

import numpy as np

from downcomer.column.profile import Profile
from downcomer.design.continuous_inputs import other_valleys, samples, tune
from downcomer.design.problem import DesignProblem, EvaluatedDesign, Setting
from downcomer.design.tray_search.candidates import Candidates
from downcomer.design.tray_search.configurations import trays_of
from downcomer.design.tray_search.pattern_search import TrayConfiguration, descend
from downcomer.design.tray_search.progress import Progress
from downcomer.errors import DowncomerError

_OVER_MINIMUM = 2.2
"""Stages over Fenske's fewest, which Gilliland's correlation gives at about 1.2 times the minimum reflux."""
_TURNS = 3
_WITHIN_REACH = {True: 0.25, False: 0.02}
"""How much dearer another valley may be and still get trays of its own, by whether it has another pressure."""


def descend_widely(designs: Candidates, configuration: TrayConfiguration, share: float = 1 / 6) -> TrayConfiguration:
    """From a step of up to this share of the trays."""
    step = 2 ** int(math.log2(max(share * trays_of(configuration), 1)))
    return descend(designs.score, configuration, step, designs.configurations.moves)


def _shortcut_trays(profile: Profile) -> int:
    """By Fenske's equation, between the two components that the products part most sharply."""
    top, bottom = (np.maximum(each.z, 1e-12) for each in (profile.readings.distillate, profile.readings.bottoms))
    light, heavy = np.argmax(top * (top > bottom)), np.argmax(bottom * (bottom > top))
    volatility = profile.volatility()[light] - profile.volatility()[heavy]
    fewest = np.log(top[light] / top[heavy] * bottom[heavy] / bottom[light]) / max(volatility, 1e-3)
    return round(float(_OVER_MINIMUM * fewest / np.mean(profile.definition.typical_efficiencies)))


def _settings(problem: DesignProblem) -> Iterator[Setting]:
    yield problem.start
    for variable in problem.inputs:
        others = (value for value in samples(problem, variable, 5) if value != problem.start[variable.path])
        yield from ({**problem.start, variable.path: value} for value in others)


def _first_column(problem: DesignProblem, progress: Progress) -> tuple[Candidates, TrayConfiguration]:
    """At the case's own setting, or else at the first of a few others that has a column."""
    errors: list[DowncomerError] = []
    for setting in _settings(problem):
        held = Candidates(problem, (), setting, progress)
        try:
            first = held.first()
        except DowncomerError as error:
            errors.append(error)
            continue
        space, trays = held.configurations, _shortcut_trays(held.evaluations[first].column.profile)
        return held, min(first, space.scaled(first, min(max(trays, space.fewest), space.most)), key=held.score)
    raise errors[0]


def _follow_valley(designs: Candidates, configuration: TrayConfiguration, tuned: EvaluatedDesign) -> TrayConfiguration:
    """The trays are chosen at one setting, and then the setting for those trays, in turns."""
    designs.adopt(configuration, tuned)
    for turn in range(_TURNS):
        held = designs.held_at(tuned)
        held.adopt(configuration, tuned)
        if (moved := descend_widely(held, configuration, 0.0 if turn else 1 / 12)) == configuration:
            break
        configuration, tuned = moved, tune(designs.problem, held.evaluations[moved], designs.problem.variables)
        designs.adopt(configuration, tuned)
    return configuration


def try_other_valleys(designs: Candidates, configuration: TrayConfiguration) -> bool:
    """A cost has a valley for each choice of exchangers and utilities. Returns whether another is deeper."""
    problem, first = designs.problem, designs.evaluations[configuration]
    for variable in problem.inputs:
        configuration = min(designs.evaluations, key=designs.score)
        best = designs.evaluations[configuration]
        for valley in other_valleys(problem, best, variable):
            tuned = tune(problem, valley, problem.variables)
            reach = _WITHIN_REACH["pressure" in variable.path.key] * abs(best.value)
            elsewhere = tuned.regime != best.regime or tuned.score < best.score
            if elsewhere and tuned.score[0] <= best.score[0] and tuned.value < best.value + reach:
                _follow_valley(designs, configuration, tuned)
    return designs.evaluations[min(designs.evaluations, key=designs.score)].clearly_beats(first)


def first_valley(problem: DesignProblem, progress: Progress) -> tuple[Candidates, TrayConfiguration]:
    held, configuration = _first_column(problem, progress)
    if not problem.variables:
        return held, descend_widely(held, configuration)
    first = held.evaluations[configuration]
    designs = Candidates(problem, problem.variables, first.setting, progress, first)
    configuration = _follow_valley(designs, configuration, tune(problem, first, problem.variables))
    if max(designs.evaluations[configuration].excesses, default=-1) > -1e-3:  # at one setting, it shuts out neighbors
        configuration = descend_widely(designs, configuration)
    try_other_valleys(designs, configuration)
    return designs, min(designs.evaluations, key=designs.score)
