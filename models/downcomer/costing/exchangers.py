"""The process side of an exchanger: its temperature over the heat that it has taken up."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from downcomer.thermo.maths import Value, exp, log, within

APPROACH = 10.0
"""K: the least temperature difference in an exchanger, unless the case gives another."""
KELVINS = 10.0
"""A typical temperature difference, for rounding corners."""
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)
_GAUSS = list(zip(((_NODES + 1) / 2).tolist(), (_WEIGHTS / 2).tolist(), strict=True))


def log_mean(first: Value, second: Value) -> Value:
    """As the integral of first^(1 - t) second^t, which has no trouble where the two are equal."""
    ratio = log(second) - log(first)
    return first * sum(weight * exp(node * ratio) for node, weight in _GAUSS)


def interpolated(at: Value, along: Sequence[Value], values: Sequence[Value], width: Value) -> Value:
    """On straight pieces, of which any may have no length. `along` rises, and `width` rounds the corners."""
    found = values[0]
    for (start, end), (low, high) in zip(pairwise(along), pairwise(values), strict=True):
        covered = within(at, start, end, width) - start
        found = found + (high - low) * (covered + width / 2) / (end - start + width + 1e-30)
    return found


@dataclass(frozen=True)
class Service:
    """One exchanger's course: straight pieces of temperature, with the share of the duty passed at each corner."""

    name: str
    kind: str
    """condenser, reboiler or exchanger"""
    way: int
    """1 where it adds heat, and -1 where it takes heat away."""
    duty: Value
    shares: Sequence[Value]
    temperatures: Sequence[Value]
    partner: tuple[Value, Value] | None = None
    """The temperatures in and out of another stream of the process, where that serves it and no utility does."""
    on_side: bool = False
    """Whether it is a side duty or a pumparound."""

    def differences(self, entering: Value, leaving: Value) -> list[Value]:
        """To a stream in counterflow, at each corner. They are positive where the heat flows as it should."""
        corners = zip(self.shares, self.temperatures, strict=True)
        return [self.way * (leaving + (entering - leaving) * share - T) for share, T in corners]

    def mean_difference(self, entering: Value, leaving: Value) -> Value:
        """The logarithmic mean of each piece, weighted so that duty = U A dT."""
        pieces = zip(pairwise(self.shares), pairwise(self.differences(entering, leaving)), strict=True)
        return 1 / sum((after - before) / log_mean(*ends) for (before, after), ends in pieces)

    def piece(self, name: str, first: int) -> "Service":
        """From one corner to the next, as an exchanger of its own."""
        duty, ends = self.duty * (self.shares[first + 1] - self.shares[first]), self.temperatures[first : first + 2]
        return replace(self, name=name, duty=duty, shares=(0.0, 1.0), temperatures=ends)

    def between(self, name: str, start: tuple[Value, Value], end: tuple[Value, Value], rounding: Value) -> "Service":
        """The part of a heater between two points, each a share and a temperature."""
        span = end[0] - start[0]
        shares = [(within(each, start[0], end[0], rounding * span) - start[0]) / span for each in self.shares[1:-1]]
        inner = [within(T, start[1], end[1], rounding * KELVINS) for T in self.temperatures[1:-1]]
        return replace(
            self, name=name, duty=self.duty * span, shares=[0.0, *shares, 1.0], temperatures=[start[1], *inner, end[1]]
        )
