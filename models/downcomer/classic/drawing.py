"""The lines of a y-x diagram, as lists of points."""

from itertools import pairwise
from typing import TypeAlias

import numpy as np
from scipy.optimize import brentq

from downcomer.classic.construction import Construction
from downcomer.classic.operating_lines import Junction, Lines, NetFlows
from downcomer.classic.problem import ShortcutProblem
from downcomer.classic.stepping import Staircase

Line: TypeAlias = list[tuple[float, float]]


def _meeting(lines: Lines, upper: NetFlows, junction: Junction, low: float, high: float) -> float:
    """Where the line below a junction takes over. Those of a side duty meet only on the diagonal, far from its tray."""
    if junction.feed is not None:

        def gap(x: float) -> float:
            return lines.rising(upper + junction.change, x)[1] - lines.rising(upper, x)[1]

        if gap(low) * gap(high) < 0:
            return float(brentq(gap, low, high))
    return min(max(junction.x, low), high)


def operating_lines(problem: ShortcutProblem, drawn: Construction) -> list[Line]:
    lines, operation = drawn.lines, drawn.operation
    sections = operation.sections[: None if problem.definition.heated else -1]
    edges = [operation.x_D]
    for upper, junction in zip(sections[:-1], operation.junctions, strict=False):
        edges.append(_meeting(lines, upper, junction, operation.x_W, edges[-1]))
    points = 2 if lines.constant_overflow else 25
    return [
        [(x, min(max(lines.rising(section, x)[1], 0.0), 1.0)) for x in np.linspace(high, low, points).tolist()]
        for section, (high, low) in zip(sections, pairwise([*edges, operation.x_W]), strict=True)
    ]


def q_lines(drawn: Construction) -> list[Line]:
    feeds = {each.feed: each for each in drawn.operation.junctions if each.feed is not None}
    return [
        [(z := feed.change.light / feed.change.moles, z), (feed.x, float(drawn.lines.curve.y(feed.x)))]
        for _, feed in sorted(feeds.items())
    ]


def staircase(problem: ShortcutProblem, drawn: Construction, stairs: Staircase) -> Line:
    """From the top. A partial condenser is its first step."""
    lines, operation, steps = drawn.lines, drawn.operation, stairs.steps
    points = [(operation.x_D, operation.x_D)]
    if problem.partial_condenser:
        points.append((float(operation.column.reflux.z[lines.curve.light]), operation.x_D))
    if not problem.definition.has_condenser:
        points = [(steps[0].x, steps[0].y)]
    for step in steps:
        points += [(points[-1][0], step.y), (step.x, step.y)]
    x = steps[-1].x
    foot = operation.sections[-1 if problem.definition.heated else -2]
    points.append((x, x if problem.definition.has_reboiler else max(lines.rising(foot, x)[1], 0.0)))
    return [point for point, after in pairwise([*points, None]) if point and point != after]
