"""The stages at the foot of a column in closed form, where the equilibrium line is straight."""

import math
from dataclasses import dataclass

from downcomer.classic.binary_balances import Operation
from downcomer.classic.operating_lines import Lines
from downcomer.classic.stepping import Staircase

_STRAIGHT = 0.02
"""How far y / x may differ from its value in the bottoms."""
_OF_DRIVING = 0.1
"""And how much of the distance to the operating line that difference may be. It is this that counts near a pinch."""


@dataclass(frozen=True)
class DiluteEnd:
    slope: float
    """k in y = k x."""
    from_x: float
    closed_form_stages: float
    stepped_stages: int


def kremser_stages(x_from: float, x_W: float, k: float, L: float, V: float, y_below: float) -> float:
    """The stages that take a liquid from x_from to x_W, on the line through (x_W, y_below) of slope L / V.

    The steps are a geometric series in k V / L. A reboiler has y_below = x_W. Live steam has 0, which is Sorel's form.
    """
    ratio, driving = k * V / L, k * x_W - y_below
    if abs(ratio - 1) < 1e-9:
        return (x_from - x_W) * k / driving
    return math.log(1 + (x_from - x_W) * (k - L / V) / driving) / math.log(ratio)


def dilute_end(lines: Lines, operation: Operation, stairs: Staircase) -> DiluteEnd | None:
    """None where no stage below the last junction is that dilute."""
    x_W, section = operation.x_W, operation.sections[-1]
    k = float(lines.curve.y(x_W)) / x_W
    for number, step in enumerate(stairs.steps[:-1], 1):
        below = number >= max(stairs.feed_stages) and all(step.x <= each.x for each in operation.junctions)
        if not below or step.x <= x_W:
            continue
        y = float(lines.curve.y(step.x))
        if abs(y - k * step.x) <= min(_STRAIGHT * k * step.x, _OF_DRIVING * (y - lines.rising(section, step.x)[1])):
            V, y_below = lines.rising(section, x_W)
            if (step.x - x_W) * (k - 1 + section.moles / V) > y_below - k * x_W:
                closed = kremser_stages(step.x, x_W, k, V - section.moles, V, y_below)
                return DiluteEnd(k, step.x, closed, len(stairs.steps) - number)
    return None
