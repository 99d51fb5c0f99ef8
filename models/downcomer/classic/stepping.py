"""Staircases between the operating lines and the equilibrium curve, of theoretical stages or of real trays."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from scipy.optimize import brentq

from downcomer import shown
from downcomer.classic.binary_balances import Balance, Operation
from downcomer.classic.equilibrium_curve import EXACT, EquilibriumCurve
from downcomer.classic.operating_lines import Junction, NetFlows
from downcomer.errors import InfeasibleError

MOST_STAGES = 2000
WHOLE = 1e-5
"""A count of stages that is this little above a whole number is that number."""

Efficiency: TypeAlias = Callable[[int, bool, float, float, float], float]
"""Murphree's, from the tray's number, whether it strips, its x, and its L and V."""


@dataclass(frozen=True)
class Step:
    """What leaves a stage."""

    x: float
    y: float
    L: float
    V: float
    """Below it."""
    efficiency: float = 1.0


@dataclass(frozen=True)
class Staircase:
    steps: list[Step]
    """From the top, with the reboiler and without a partial condenser."""
    count: float
    """With only the needed part of the last step."""
    feed_stages: list[int]


def _stuck(x: float, fix: str) -> InfeasibleError:
    return InfeasibleError(
        f"In {MOST_STAGES} steps, the most that are taken, the stages do not get past x = {shown.share(x)}. {fix}"
    )


class Stepper:
    """Without an efficiency, it steps theoretical stages."""

    def __init__(self, balance: Balance, operation: Operation, efficiency: Efficiency | None = None) -> None:
        self.definition, self.lines, self.curve = balance.definition, balance.lines, balance.curve
        self.operation, self.efficiency, self._last_efficiency = operation, efficiency, 1.0
        self.x_reflux = float(operation.column.reflux.z[self.curve.light])
        self.y_top = self.lines.rising(operation.top, self.x_reflux)[1]
        self.has_side_streams = bool(balance.placed)
        self.steam_y = self.definition.steam.stream.z[self.curve.light] if self.definition.steam else 0.0

    def _entering(self, section: NetFlows, x: float, joined: Sequence[Junction]) -> float:
        """The vapor from below a tray, mixed with that of its feeds."""
        V, y = self.lines.rising(section, x)
        if V <= 0:
            return y
        return (V * y + sum(each.vapor * each.vapor_y for each in joined)) / (V + sum(each.vapor for each in joined))

    def _tray(self, number: int, y: float, section: NetFlows, joined: Sequence[Junction], stripping: bool) -> Step:
        """The tray whose vapor is y, above `section`."""

        def miss(x: float, E: float) -> float:
            return float(E * self.curve.y(x) + (1 - E) * self._entering(section, x, joined) - y)

        def liquid(E: float) -> float:
            """It is sought next to the equilibrium liquid: far from there a line can turn back, or lose its vapor."""
            if E == 1 or (E > 1 and miss(ideal, E) < 0):
                return ideal
            low, high, reach = 0.0, ideal, 1.1
            while miss(high, E) < 0:
                low, high, reach = high, reach * high / (1 + (reach - 1) * high), reach**1.5
                if reach > 1e30 or self.lines.rising(section, high)[0] <= 0:
                    return low
            return low if miss(low, E) > 0 else float(brentq(miss, low, high, args=(E,), **EXACT))

        ideal, E = self.curve.x(y), self._last_efficiency
        for _ in range(20):
            V = self.lines.rising(section, x := liquid(E))[0]
            L = V - section.moles
            before, E = E, self.efficiency(number, stripping, x, max(L, 1e-6 * V), V) if self.efficiency else 1.0
            if abs(E - before) < 1e-6:
                break
        self._last_efficiency = E
        return Step(x, y, L, V, E)

    def _due(self, junction: Junction, section: NetFlows, step: Step, number: int, on_trays: bool) -> bool:
        """A feed enters where the line below it starts to give the leaner vapor."""
        if junction.feed is None:
            return number == junction.tray if on_trays else step.x <= junction.x * (1 + 1e-9)
        if (V_y := self.lines.rising(section, step.x))[0] - section.moles <= 1e-9 * V_y[0]:
            return True  # a tray above it would be dry
        V, y = self.lines.rising(section + junction.change, step.x)
        return V > 0 and y <= V_y[1]

    def _reboiler(self, x: float, y: float, V: float, waiting: Sequence[Junction]) -> Step:
        """The reboiler under a tray that has this liquid, and that this vapor enters along with any steam."""
        column = self.operation.column
        if column.steam and not waiting:
            V, y = column.boilup, x + (x - self.operation.x_W) * column.bottoms.flow / column.boilup
        return Step(self.curve.x(y), max(y, 0.0), column.bottoms.flow, V)

    def down(self, on_trays: bool, last: int | None = None) -> Staircase:
        """With `on_trays`, side streams are on the case's trays; without, where the stages reach their liquid.

        With `last`, it stops at that stage.
        """
        operation, section, x_W = self.operation, self.operation.top, self.operation.x_W
        waiting = operation.junctions[: None if self.definition.heated else -1]
        steps, stages = list[Step](), dict[int, int]()
        x = operation.x_D if self.definition.has_total_condenser or not self.definition.has_condenser else self.x_reflux
        V, y = self.lines.rising(section, self.x_reflux)
        for number in range(1, MOST_STAGES):
            step = self._reboiler(x, y, V, waiting) if self.definition.has_reboiler else None
            if step is None or step.x - x_W > WHOLE * (x - step.x):
                joined = list[Junction]()
                step = self._tray(number, y, section, joined, bool(stages))
                while due := next((j for j in waiting if self._due(j, section, step, number, on_trays)), None):
                    waiting, section = [each for each in waiting if each is not due], section + due.change
                    section = operation.sections[-1] if self.definition.heated and not waiting else section
                    joined.append(due)
                    stages |= {} if due.feed is None else {due.feed: number}
                    step = self._tray(number, y, section, joined, bool(stages))
                if number != last and (self.definition.has_reboiler or step.x - x_W > WHOLE * (x - step.x)):
                    steps.append(step)
                    (V, y), x = self.lines.rising(section, step.x), step.x
                    if y >= 1:
                        break
                    continue
            share = min((x - x_W) / (x - step.x), 1.0) if x > max(step.x, x_W) else 1.0
            feeds = [stages.get(index, number) for index in range(len(self.definition.feeds))]
            return Staircase([*steps, step], number - 1 + share, feeds)
        fixes = ["Give more reflux", *["a higher efficiency"] * bool(self.efficiency and self._last_efficiency < 1)]
        raise _stuck(x, f"{' or '.join(fixes)}{', move the side streams' * self.has_side_streams}, or ask for less.")

    def up(self) -> Staircase:
        """From the bottoms, changing to the next line once x is above the feed's own composition."""
        operation, steps, stages = self.operation, list[Step](), dict[int, int]()
        k = len(operation.junctions) - (not self.definition.heated)
        stages |= {index: 0 for each in operation.junctions[k:] if (index := each.feed) is not None}
        sections, x, steam = operation.sections, operation.x_W, operation.column.steam
        y_in = x if self.definition.has_reboiler else self.lines.rising(sections[k], x)[1]
        for height in range(MOST_STAGES):
            V, stripping = self.lines.rising(sections[k], x)[0], len(stages) < len(operation.junctions)
            L, boiler = V - sections[k].moles, self.definition.has_reboiler and not height
            E = self.efficiency(1, stripping, x, L, V) if self.efficiency and not boiler else 1.0
            y = float(y_in + E * (self.curve.y(x) - y_in))
            if y > 1:
                raise InfeasibleError(
                    f"column.efficiency = {shown.figure(E)} would take a tray's vapor past pure, "
                    f"at x = {shown.share(x)}. Give a lower one."
                )
            steps.insert(0, Step(x, y, L, V, E))
            if self.y_top - y <= WHOLE * (y - y_in):
                feeds = [len(steps) - stages.get(index, height) for index in range(len(self.definition.feeds))]
                return Staircase(steps, height + min(max((self.y_top - y_in) / (y - y_in), 0.0), 1.0), feeds)
            while k and x > (feed := operation.junctions[k - 1]).change.light / feed.change.moles:
                if sections[k - 1].moles >= self.lines.rising(sections[k - 1], x)[0] * (1 - 1e-9):
                    break  # no liquid comes down above this feed
                stages[feed.feed or 0], k = height, k - 1
            y_in = y + (self.steam_y - y) * steam / V if boiler else y
            if (above := self.lines.falling(sections[k], y_in)[1]) <= x:
                break
            x = min(above, 1.0)
        raise _stuck(
            x, 'Stepping up changes lines at the feed\'s own x, which pinches here; use stepping = "top-down".'
        )


def total_reflux_stages(curve: EquilibriumCurve, x_D: float, x_W: float) -> float:
    """The last step counts by its share of ln(x / (1 - x)), which makes this Fenske's number at a constant alpha."""
    x, goal = x_D, math.log(x_W / (1 - x_W))
    for whole in range(MOST_STAGES):
        odds, x = math.log(x / (1 - x)), curve.x(x)
        if x <= x_W:
            return whole + (odds - goal) / math.log(curve.alpha(x))
    raise _stuck(x, "That is at total reflux; ask for less pure products.")
