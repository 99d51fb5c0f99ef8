"""The products and the reflux of a column of any number of components, by Fenske and Underwood."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from downcomer.case.shortcut_options import FUG
from downcomer.classic.fenske import Fenske
from downcomer.classic.problem import ShortcutProblem
from downcomer.classic.reflux_limits import Pinch
from downcomer.classic.underwood import Underwood, underwood
from downcomer.column import messages
from downcomer.column.diagnose.infeasibility import azeotropes_of
from downcomer.column.initialize.fenske import stream_of
from downcomer.equations.specs import Readings
from downcomer.equations.stream import Stream
from downcomer.errors import ConvergenceError, InfeasibleError
from downcomer.thermo.flash import State
from downcomer.thermo.maths import Array

_LIGHT_STEAM = (
    f'Water is at least as volatile as the light key here, so live steam would go overhead, and "{FUG}" has it '
    "leave in the bottoms. Use a reboiler, or run `downcomer simulate`."
)


@dataclass(frozen=True)
class ProductSplit:
    problem: ShortcutProblem
    fenske: Fenske
    line: Array

    @cached_property
    def keys(self) -> tuple[int, int]:
        return self.fenske.keys(self.line)

    @cached_property
    def alpha(self) -> Array:
        """To the heavy key."""
        return np.asarray(np.exp(self.fenske.log_alpha - self.fenske.log_alpha[self.keys[1]]))

    @cached_property
    def distillate(self) -> Stream:
        return stream_of(self.fenske.flows(self.line)[0])

    @cached_property
    def bottoms(self) -> Stream:
        return stream_of(self.fenske.flows(self.line)[1] + self.fenske.steam)

    @cached_property
    def top(self) -> State:
        """The distillate at its dew point."""
        return self.problem.saturated(self.distillate.z, "vapor")

    @cached_property
    def foot(self) -> State:
        return self.problem.saturated(self.bottoms.z, "liquid")

    @property
    def end_log_k(self) -> tuple[Array, Array]:
        return _log_k(self.problem, self.top), _log_k(self.problem, self.foot)

    @cached_property
    def fed_vapor(self) -> float:
        """What the feeds add to the rising vapor."""
        feeds = zip(self.problem.q, self.problem.definition.feeds, strict=True)
        return float(sum((1 - q) * feed.stream.flow for q, feed in feeds))

    @cached_property
    def underwood(self) -> Underwood:
        fed, order, top = self.fenske.fed, self.fenske.order, self.fenske.flows(self.line)[0]
        recoveries = {order.index(key): float(top[key] / fed[key]) for key in self.keys}
        return underwood(self.alpha[order], fed[order] / fed.sum(), 1 - self.fed_vapor / fed.sum(), recoveries)

    @cached_property
    def pinch(self) -> Pinch:
        dry = (self.fed_vapor + self._added_steam * self.problem.steam_vapor) / self.distillate.flow - 1
        limits = Pinch(0.0, "none"), Pinch(self.underwood.reflux, "feed"), Pinch(dry, "no vapor")
        return max(limits, key=lambda pinch: pinch.reflux)

    @property
    def _added_steam(self) -> float:
        """That which comes on top of a reboiler's vapor."""
        definition = self.problem.definition
        return float(definition.steam.stream.flow) if definition.steam and definition.has_reboiler else 0.0

    def steam(self, reflux: float) -> float:
        if self.problem.definition.has_reboiler:
            return self._added_steam
        return float((reflux + 1) * self.distillate.flow - self.fed_vapor) / self.problem.steam_vapor

    @cached_property
    def _condensate(self) -> State:
        return (
            self.problem.saturated(self.distillate.z, "liquid")
            if self.problem.definition.has_total_condenser
            else self.top
        )

    def column(self, reflux: float) -> Readings:
        """At an internal reflux ratio. The reboiler's duty closes the energy balance."""
        problem, definition, D, steam = self.problem, self.problem.definition, self.distillate.flow, self.steam(reflux)
        x, boiling, H = self._condensate.x, self._condensate.temperature, self.top.enthalpy
        h = float(definition.thermo.liquid_enthalpy(boiling, problem.pressure, x))
        cooling = problem.reflux_cooling(x, boiling)
        h_D = h - cooling if definition.has_total_condenser else H
        if not definition.has_total_condenser and reflux > 0:
            y = (reflux * np.array(x) + self.distillate.z) / (reflux + 1)
            H = problem.saturated(y.tolist(), "vapor").enthalpy
        condenser = D * (h_D + reflux * h - (reflux + 1) * H)
        entering = sum(feed.stream.flow * feed.stream.h for feed in definition.feeds)
        entering += steam * definition.steam.stream.h if definition.steam else 0.0
        reboiler = D * h_D + self.bottoms.flow * self.foot.enthalpy - condenser - entering
        return Readings(
            molar_masses=definition.mixture.molar_masses,
            distillate=replace(self.distillate, h=h_D),
            bottoms=replace(self.bottoms, h=self.foot.enthalpy),
            reflux=Stream(reflux * D / (1 + cooling / (H - h)), x),
            boilup=((reflux + 1) * D - self.fed_vapor - steam * problem.steam_vapor) * definition.has_reboiler,
            steam=steam,
            condenser_duty=condenser,
            reboiler_duty=reboiler * definition.has_reboiler,
        )

    def reflux(self, near: float) -> float:
        """The internal ratio that the case asks for; without a spec, the minimum. Each spec is nearly linear in it."""
        drive = self.problem.drive
        if drive is None or drive.key == "reflux_factor":
            return self.pinch.reflux * (drive.target if drive else 1.0)
        near = max(near, 0.0)
        here, there = (float(drive.level_in(self.column(each))) for each in (near, near + 0.1))
        return near + 0.1 * (drive.level - here) / (there - here)


def _no_split(problem: ShortcutProblem, fenske: Fenske) -> InfeasibleError:
    order = ", ".join(problem.definition.mixture.names[i] for i in fenske.order)
    found = [each for spec in problem.products for each in azeotropes_of(problem.definition, spec)]
    return InfeasibleError(
        f"No split by volatility gives {messages.statement(*problem.products)}. From the most volatile, the components "
        f"are {order}, and each goes overhead more fully than the next. "
        + (f"Mind {found[0]}." if found else "Put the specs on the two components between which the split is to fall.")
    )


def _log_k(problem: ShortcutProblem, state: State) -> Array:
    return np.log(np.maximum(problem.definition.thermo.k_values(state.temperature, state.pressure, state.x), 1e-100))


def _settled(problem: ShortcutProblem, fenske: Fenske) -> tuple[ProductSplit, float] | None:
    """None if it comes to volatilities at which no split meets the specs."""
    definition, line, reflux, damping, last = problem.definition, None, 1.0, 1.0, np.inf
    for _ in range(120):
        if (line := fenske.solve(line)) is None:
            return None
        split = ProductSplit(problem, fenske, line)
        reflux, before = split.reflux(reflux), reflux
        to_alpha = np.mean(split.end_log_k, axis=0) - fenske.log_alpha
        to_steam = split.steam(max(reflux, split.pinch.reflux)) * np.array(definition.mixture.pure_water) - fenske.steam
        move = max(
            np.ptp(to_alpha), abs(to_steam.sum()) / definition.feed_flow, abs(reflux - before) / (1 + abs(reflux))
        )
        if move < 1e-9:
            return split, reflux
        damping, last = max(damping / 2, 0.1) if move > last else damping, move
        fenske = replace(
            fenske, log_alpha=fenske.log_alpha + damping * to_alpha, steam=fenske.steam + damping * to_steam
        )
    raise ConvergenceError(
        f"The volatilities at the column's ends did not settle for {messages.statement(*problem.products)}, "
        "so they are far from constant. Run `downcomer simulate` or `downcomer optimize`."
    )


def _starts(problem: ShortcutProblem, at_feed: Fenske) -> Iterator[Fenske]:
    """The feed's volatilities, and then those at the ends of a sharp split between each two neighbors."""
    yield at_feed
    for line in at_feed.lines_through((4.0, -4.0)):
        with suppress(InfeasibleError):
            yield replace(at_feed, log_alpha=np.mean(ProductSplit(problem, at_feed, line).end_log_k, axis=0))


def settled_split(problem: ShortcutProblem) -> tuple[ProductSplit, float]:
    """The split whose own ends give its volatilities, and whose own reflux gives its steam; and that reflux."""
    problem.check_method(FUG)
    definition = problem.definition
    fed = definition.feed_flow * np.maximum(definition.mixture.total_feed.z, 1e-30)
    water = np.array(definition.steam.stream.z) if definition.steam else 0 * fed
    steam = water * (definition.steam.stream.flow if definition.steam else 0.0)
    at_feed = Fenske(
        fed, steam, _log_k(problem, definition.boiling_feed), definition.mixture.molar_masses, problem.products
    )
    found = next(filter(None, (_settled(problem, start) for start in _starts(problem, at_feed))), None)
    if found is None:
        raise InfeasibleError(_LIGHT_STEAM) if water[at_feed.order[0]] else _no_split(problem, at_feed)
    split = found[0]
    if definition.steam and split.alpha @ water >= split.alpha[split.keys[0]]:
        raise InfeasibleError(_LIGHT_STEAM)
    return found
