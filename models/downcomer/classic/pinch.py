"""The minimum reflux of a binary: the least at which no operating line touches the equilibrium curve."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from downcomer import shown
from downcomer.case.shortcut_options import FUG
from downcomer.classic.binary_balances import Balance, Operation
from downcomer.classic.operating_lines import Lines, NetFlows
from downcomer.classic.problem import INTERNAL
from downcomer.classic.reflux_limits import Pinch
from downcomer.column import messages
from downcomer.equations.specs import Spec
from downcomer.errors import CaseError, DowncomerError, InfeasibleError

_PUREST = 1e-12
"""The least impurity that a mole fraction next to 1 can be stepped from."""
_LADDER = (0.0, 0.1, 0.3, 1.0, 2.0, 4.0, 10.0, 30.0, 100.0, 1e3, 1e4, 1e6, 1e9, 1e12)
_FINE_LADDER = np.geomspace(0.02, 200, 50).tolist()
"""With live steam, too much reflux can put the specs out of reach again."""


def _tightest(lines: Lines, section: NetFlows, low: float, high: float) -> tuple[float, float]:
    """The least spare vapor between two liquids, and where it is."""
    for points in (201, 41, 41, 41):
        x = np.linspace(low, high, points)
        spare = lines.spare_vapor(section, x)
        k = int(spare.argmin())
        low, high = x[max(k - 1, 0)], x[min(k + 1, points - 1)]
    return float(spare[k]), float(x[k])


def _margins(balance: Balance, operation: Operation) -> Iterator[tuple[float, str, float | None]]:
    """Flows that must all be positive, each with what its vanishing means."""
    lines, definition, junctions = balance.lines, balance.definition, operation.junctions
    if definition.heated:
        yield operation.column.boilup if definition.has_reboiler else operation.column.steam, "no vapor", None
    sections = operation.sections[: None if definition.heated else -1]
    richest, leanest = lines.curve.x(operation.x_D), operation.x_W
    kinds = ["end", *("side stream" if each.feed is None else "feed" for each in junctions), "end"]
    edges = [1.0, *(each.x for each in junctions[: len(sections) - 1]), 0.0]
    for k, section in enumerate(sections):
        low, high = max(edges[k + 1], leanest), min(edges[k], richest)
        if k:
            V = float(lines.vapor_flow(section, high, lines.curve.y(high)))
            yield from ((V, "no vapor", None), (V - section.moles, "no liquid", None))
        if low < high:
            spare, x = _tightest(lines, section, low, high)
            at = {low: "end", high: "end", edges[k]: kinds[k], edges[k + 1]: kinds[k + 1]}
            yield spare, at.get(x, "tangent"), x


def margin(balance: Balance, operation: Operation) -> tuple[float, Pinch]:
    """Positive where a finite number of stages does the job; and what comes nearest to preventing that."""
    if not operation.possible or not operation.x_W < operation.x_D < 1 - _PUREST:
        return -1.0, Pinch(operation.reflux, "no liquid")
    curve = balance.curve
    if (azeotrope := curve.azeotrope(operation.x_W, operation.x_D)) is not None:
        return -1.0, Pinch(operation.reflux, "azeotrope", azeotrope, azeotrope)
    spare, kind, x = min(_margins(balance, operation), key=lambda entry: entry[0], default=(1.0, "none", None))
    return spare / balance.definition.feed_flow, Pinch(
        operation.reflux, kind, x, None if x is None else float(curve.y(x))
    )


def refusal(balance: Balance, operation: Operation, specs: Sequence[Spec]) -> DowncomerError:
    """Why specs cannot be met, where more reflux is not the cure."""
    definition, pinch, asked = balance.definition, margin(balance, operation)[1], messages.statement(*specs)
    name = definition.mixture.names[balance.curve.light]
    x_D, x_W, z = map(shown.share, (operation.x_D, operation.x_W, definition.mixture.total_feed.z[balance.curve.light]))
    draws = ", or take less in the side draws" * bool(definition.case.side_draws)
    if not operation.possible:
        return InfeasibleError(
            f"The overall balances do not allow {asked}: a product would hold less than nothing of a component. "
            f"The feeds bring {shown.flow(definition.feed_flow)} with {name} at mole fraction {z}; "
            f"ask for purities on either side of that{draws}."
        )
    if operation.x_W >= operation.x_D:
        return InfeasibleError(
            f"{asked} would leave {name} at mole fraction {x_D} in the distillate and {x_W} in the bottoms, "
            f"but it is the more volatile component. Ask for more than the feed's {z} in the distillate."
        )
    if pinch.kind == "azeotrope" and pinch.x is not None:
        return InfeasibleError(
            f"{asked} put the products, at mole fractions of {x_D} and {x_W} {name}, on the two sides of the azeotrope "
            f"at {pinch.x:.4f}. No number of trays and no reflux crosses it: keep both on the feed's side."
        )
    if operation.x_D >= 1 - _PUREST:
        return CaseError(
            f"specs: stepping cannot tell a distillate with less than {_PUREST:g} of impurity from a pure one; "
            f'ask for less, or set shortcut.method = "{FUG}"'
        )
    if definition.steam and definition.steam.stream.z[balance.curve.light]:
        fix = "Water is the more volatile component here, so live steam cannot strip it: use a reboiler."
    elif not definition.has_condenser:
        richest = shown.share(float(balance.curve.y(max(each.x for each in balance.feeds))))
        fix = f"With no reflux, keep the distillate below {richest} {name} by giving more vapor, or add a condenser."
    elif not definition.heated:
        leanest = shown.share(min(each.x for each in balance.feeds))
        fix = f"With no vapor from below, keep the bottoms above {leanest} {name}, or add a reboiler."
    else:
        fix = f"Ask for less pure products{draws}."
    return InfeasibleError(f"No number of trays gives {asked}: {pinch.cause}. {fix}")


def minimum_reflux(balance: Balance, held: Sequence[Spec]) -> Pinch:
    """`held` are the specs that stay as the reflux falls."""
    if not balance.definition.has_condenser:
        return Pinch(0.0, "none")

    def at(reflux: float) -> Operation:
        return balance.solve([*held, Spec.of(INTERNAL, reflux)])

    for ladder in (_LADDER, _FINE_LADDER if balance.definition.steam else ()):
        if bracket := next((pair for pair in pairwise((0.0, *ladder)) if margin(balance, at(pair[1]))[0] > 0), None):
            break
    else:
        raise refusal(balance, at(10.0), held)
    low, high = bracket
    if not high:
        return Pinch(0.0, "none")
    reflux = float(brentq(lambda R: margin(balance, at(R))[0], low, high, xtol=1e-13, rtol=1e-12))
    return replace(margin(balance, at(reflux * (1 + 1e-9)))[1], reflux=reflux)
