"""A rough reflux ratio and rough product flows for the specs, from constant overflow and Fenske's distribution."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.special import expit, logit

from downcomer.column.definition import ColumnDefinition
from downcomer.column.initialize.constant_overflow import ConstantOverflow
from downcomer.column.initialize.fenske import distribute, stream_of
from downcomer.column.keys import goes_overhead
from downcomer.equations.specs import ENDS, Readings
from downcomer.equations.stream import Stream
from downcomer.solver.template import Vector


class Controls(NamedTuple):
    reflux_ratio: float
    distillate: float
    draws: dict[int, float]
    """By number, the flows of the side draws that are free."""


class _FenskeColumn:
    """The distillate, and then each free draw from the top down, is a cut off what the cuts above it have left.

    Its numbers are ln R, ln of the stages in Fenske's equation, each cut's logit of its share of the flow that is left,
    and each cut's ln(top / bottom) of a component whose K is 1.
    """

    def __init__(self, overflow: ConstantOverflow) -> None:
        self.overflow, self.definition = overflow, (definition := overflow.definition)
        state = definition.boiling_feed
        self.log_k = np.log(np.maximum(definition.thermo.k_values(state.temperature, state.pressure, state.x), 1e-30))
        self.available = max(overflow.products, 1e-3 * definition.feed_flow)
        self.draws = sorted(definition.free_draws, key=lambda number: definition.case.side_draws[number - 1].tray)
        self.cuts = 1 + len(self.draws)

    def controls(self, numbers: Vector) -> Controls:
        shares = expit(numbers[2 : 2 + self.cuts])
        D, *draws = (self.available * shares * np.cumprod(np.append(1.0, 1 - shares[:-1]))).tolist()
        return Controls(float(np.exp(numbers[0])), D, dict(zip(self.draws, draws, strict=True)))

    def readings(self, numbers: Vector) -> tuple[Readings, list[float]]:
        """Also returns, for each cut, ln of what it takes over the flow that it has. The splits must make those 0."""
        definition, total, controls = self.definition, self.definition.mixture.total_feed, self.controls(numbers)
        flows, least = self.overflow.drawing(controls.draws).flows(*controls[:2]), 1e-6 * total.flow
        L, V, steam = np.hypot(flows.L, least), np.hypot(flows.V, least), float(np.hypot(flows.steam, least))
        left = self.available * np.array(total.z) + steam * np.array(definition.mixture.pure_water) * bool(
            definition.steam
        )
        product_flows, cuts, imbalances = [V[0], *controls.draws.values(), L[-1]], [], []
        for k, log_theta in enumerate(numbers[2 + self.cuts :]):
            taken, left = distribute(left, np.clip(np.exp(numbers[1]) * self.log_k + log_theta, -100, 100))
            cuts.append(replace(stream_of(taken), flow=product_flows[k]))
            imbalances.append(float(np.log(taken.sum() / product_flows[k] * sum(product_flows[k + 1 :]) / left.sum())))
        free = dict(zip(self.draws, cuts[1:], strict=True))
        readings = Readings(
            molar_masses=definition.mixture.molar_masses,
            distillate=cuts[0],
            bottoms=replace(stream_of(left), flow=L[-1]),
            side_draws=[free.get(k) or Stream(flow, total.z) for k, flow in enumerate(self.overflow.draw_flows, 1)],
            reflux=Stream(L[0], cuts[0].z),
            boilup=V[-1],
            steam=steam,
            feed_flow=total.flow,
            condenser_duty=-(V[0] * (1 - self.overflow.vented) + L[0] + least) * definition.latent_heat,
            reboiler_duty=V[-1] * definition.latent_heat,
        )
        return readings, imbalances


def _beside(log_k: Vector, key: float, below: bool) -> float:
    """Halfway from a key's ln K to that of the next heavier component, or of the next lighter one."""
    beyond = log_k[log_k < key] if below else log_k[log_k > key]
    return float(key + min(beyond, key=lambda other: abs(other - key), default=key)) / 2


def _intended_cut(definition: ColumnDefinition, log_k: Vector) -> float:
    """The ln K that lies between the components meant for the top and those meant for the bottom."""
    cuts = []
    for spec in (spec for spec in definition.specs if spec.components and spec.place in ENDS):
        overhead, keys = goes_overhead(spec, definition.specs, log_k), log_k[list(spec.components)]
        cuts.append(_beside(log_k, keys.min() if overhead else keys.max(), overhead))
    return float(np.mean(cuts or np.dot(definition.mixture.total_feed.z, log_k)))


def _intended_cuts(column: _FenskeColumn) -> Vector:
    """Below the main component of each product that has one. The others are spread evenly over the components."""
    definition, log_k = column.definition, column.log_k
    if not column.draws:
        return np.array([_intended_cut(definition, log_k)])
    order = np.sort(log_k)[::-1]
    cuts = np.interp(np.arange(1, column.cuts + 1) * len(order) / (column.cuts + 1) - 0.5, np.arange(len(order)), order)
    places = ["distillate", *(f"side_draws.{number}" for number in column.draws), "bottoms"]
    for spec in (spec for spec in definition.specs if spec.components and spec.target > 0.5 and spec.place in places):
        k, keys = places.index(spec.place), log_k[list(spec.components)]
        cuts[max(k - 1, 0) : k] = _beside(log_k, keys.max(), below=False)
        cuts[k : k + 1] = _beside(log_k, keys.min(), below=True)
    return np.sort(cuts)[::-1]


def estimate_controls(overflow: ConstantOverflow) -> Controls:
    """What the specs leave open is drawn weakly to a usual value."""
    definition, column = overflow.definition, _FenskeColumn(overflow)
    given = {spec.key: spec.target for spec in definition.specs if not spec.by_mass}
    if given.keys() >= {"reflux_ratio", "distillate_flow"} and not column.draws:
        return Controls(given["reflux_ratio"], given["distillate_flow"], {})
    spread = float(np.sqrt(np.cov(column.log_k, aweights=np.array(definition.abundance) + 1e-3, bias=True))) + 1e-9
    stages, cuts = min((sum(definition.typical_efficiencies) + 1) / 2, 4 / spread), _intended_cuts(column)
    left, shares = np.array(definition.mixture.total_feed.z), []
    for cut in cuts:
        taken, left = distribute(left, stages * (column.log_k - cut))
        shares.append(logit(np.clip(taken.sum() / (taken + left).sum(), 0.02, 0.98)))
    usual = np.array([np.log(np.clip(1.5 / spread, 1.5, 30)), np.log(stages), *shares])
    specs = [spec for spec in definition.specs if not spec.is_temperature]

    def misses(numbers: Vector) -> Vector:
        readings, imbalances = column.readings(numbers)
        off = [np.log(np.divide(*spec.ratio(readings)) / spec.level) for spec in specs]
        return np.array([*off, *(10 * np.array(imbalances)), *(0.02 * (numbers[: len(usual)] - usual))])

    bounds = np.array([(-12, 21), (-5, 8), *[(-20, 20)] * len(cuts), *[(-np.inf, np.inf)] * len(cuts)]).T
    with np.errstate(all="ignore"):
        start = np.append(np.clip(usual, -4, 7), -stages * cuts)
        return column.controls(least_squares(misses, start, bounds=bounds, max_nfev=40, ftol=1e-4).x)
