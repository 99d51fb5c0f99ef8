"""Fenske-Underwood-Gilliland: the stages and the trays that a split takes."""

import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from downcomer import shown
from downcomer.case.shortcut_options import FUG
from downcomer.classic.problem import ShortcutProblem
from downcomer.classic.product_split import ProductSplit, settled_split
from downcomer.classic.reflux_limits import too_little_reflux
from downcomer.classic.results import Keys, ShortcutDesign, TrayLoad
from downcomer.classic.stepping import MOST_STAGES, WHOLE
from downcomer.errors import InfeasibleError
from downcomer.trays.efficiency import overall_from_murphree

_MOST_ALPHA_CHANGE = 2.0
_LEAST_X = 0.01


def gilliland_stages(minimum_stages: float, minimum_reflux: float, reflux: float) -> float:
    """By Molokanov's (1972) equation for Gilliland's chart."""
    X = (reflux - minimum_reflux) / (reflux + 1)
    if X <= 0:
        return math.inf
    exponent = (1 + 54.4 * X) / (11 + 117.2 * X) * (X - 1) / math.sqrt(X)
    return (minimum_stages + 1) * math.exp(min(-exponent, 700)) - 1


def kirkbride_ratio(split: ProductSplit) -> float:
    """Rectifying over stripping stages, by Kirkbride (1944). Steam is no part of his bottoms."""
    (light, heavy), fed, (top, bottom) = split.keys, split.fenske.fed, split.fenske.flows(split.line)
    impurities = math.log(bottom[light] / bottom.sum()) - math.log(top[heavy] / top.sum())
    return math.exp(0.206 * (math.log(fed[heavy] / fed[light] * bottom.sum() / top.sum()) + 2 * impurities))


def _too_many(what: str, fix: str) -> InfeasibleError:
    return InfeasibleError(f"This split takes more than {MOST_STAGES} {what}. {fix}")


def _loads(split: ProductSplit, reflux: float) -> tuple[TrayLoad, TrayLoad]:
    """Of the two sections, each halfway between the feed's liquid and that at its end."""
    definition, L, D = split.problem.definition, reflux * split.distillate.flow, split.distillate.flow
    upper, lower = (((np.array(end.x) + definition.boiling_feed.x) / 2).tolist() for end in (split.top, split.foot))
    return (
        TrayLoad(upper, max(L, 1e-6 * D), L + D, stripping=False),
        TrayLoad(
            lower, L + definition.feed_flow - split.fed_vapor, max(L + D - split.fed_vapor, 1e-6 * D), stripping=True
        ),
    )


def _real_trays(
    problem: ShortcutProblem, loads: tuple[TrayLoad, TrayLoad], above: float, stages: float
) -> tuple[int, int]:
    """The trays that make `stages`, and how many of them make the stages `above` the feed, by Lewis's relation."""
    worth: dict[tuple[bool, str], float] = {}
    made, rectifying = 0.0, 0
    for tray in count(1):
        if made >= stages - WHOLE:
            break
        if tray > MOST_STAGES:
            raise _too_many("real trays", "Give more reflux, or a higher column.efficiency.")
        load = loads[made >= above - WHOLE]
        contact = problem.case.contact_at(tray, load.stripping)
        if (key := (load.stripping, repr(contact))) not in worth:
            state = problem.saturated(load.x, "liquid")
            murphree = problem.murphree_efficiency(state, load.L, load.V, tray, load.stripping)
            fluids = problem.definition.lone_tray(state, load.L, load.V, contact).fluids
            overall = overall_from_murphree(np.array(murphree), np.array(fluids.stripping_factor))
            worth[key] = 1.0 if murphree == 1 else float(overall)
        made, rectifying = made + worth[key], rectifying + (not load.stripping)
    return tray - 1, rectifying


def _doubts(split: ProductSplit, reflux: float) -> Iterator[str]:
    (light, heavy), names = split.keys, split.problem.definition.mixture.names
    top, foot = (float(np.exp(log_k[light] - log_k[heavy])) for log_k in split.end_log_k)
    if min(top, foot) <= 1 or max(top / foot, foot / top) > _MOST_ALPHA_CHANGE:
        yield (
            f"The volatility of {names[light]} relative to {names[heavy]} is {shown.figure(top)} at the top and "
            f"{shown.figure(foot)} at the bottom, and this method takes it as constant, so the design is rough. "
            f"{'An azeotrope may bar this split. ' * (min(top, foot) <= 1)}Check it with `downcomer simulate`."
        )
    if (X := (reflux - split.underwood.reflux) / (reflux + 1)) < _LEAST_X:
        yield f"(R - Rmin) / (R + 1) is only {X:.2g}, at the edge of Gilliland's chart, so the stage count is rough."


def gilliland_design(problem: ShortcutProblem) -> ShortcutDesign:
    definition, (split, reflux) = problem.definition, settled_split(problem)
    pinch, drive, condenser = split.pinch, problem.drive, problem.partial_condenser
    assert drive is not None
    if pinch.starves(reflux):
        least = None if drive.key == "reflux_factor" else drive.level_in(split.column(pinch.reflux))
        raise too_little_reflux(problem, pinch, reflux, least)
    reflux, fewest = max(reflux, 0.0), float(split.line[1])
    total = gilliland_stages(fewest, split.underwood.reflux, reflux)
    if total > MOST_STAGES:
        raise _too_many("stages", f"Give more reflux: the minimum reflux ratio is {shown.figure(pinch.reflux)}.")
    stages = max(total - condenser, 0.0)
    whole = max(math.ceil(stages - WHOLE), 1)
    above = min(max(round(total / (1 + 1 / kirkbride_ratio(split))) - condenser, 0), whole - 1)
    loads, column = _loads(split, reflux), split.column(reflux)
    trays, rectifying = _real_trays(problem, loads, above, stages - definition.has_reboiler)
    feed_tray, names, D = min(rectifying + 1, trays), definition.mixture.names, split.distillate.flow
    alphas = dict(zip(names, split.alpha.tolist(), strict=True))
    return ShortcutDesign(
        method=FUG,
        pinch=pinch,
        minimum_stages=max(fewest - condenser, 0.0),
        column=column,
        internal_reflux_ratio=reflux,
        delta_feed=[
            max(q - 1, 0.0) * feed.stream.flow / D for q, feed in zip(problem.q, definition.feeds, strict=True)
        ],
        fractional_stages=stages,
        theoretical_stages=whole,
        feed_stages=[above + 1] * len(definition.feeds),
        real_trays=trays,
        feed_trays=[feed_tray] * len(definition.feeds),
        internal_energy_saving=1 - (feed_tray - 1) / (reflux + 1) / trays if trays else None,
        loads=[loads[tray >= feed_tray] for tray in range(1, trays + 1)],
        keys=Keys(names[split.keys[0]], names[split.keys[1]], alphas, split.underwood.roots),
        warnings=list(_doubts(split, reflux)),
    )
