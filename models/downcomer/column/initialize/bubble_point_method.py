"""A first guess of the whole profile: bubble-point sweeps at fixed flows, with Holland's theta correction."""

import numpy as np
from scipy.optimize import brentq

from downcomer.column.definition import ColumnDefinition
from downcomer.column.initialize.constant_overflow import ConstantOverflow, Flows
from downcomer.column.profile import ANY_STAGE, Profile
from downcomer.column.topology import Address, side_draw
from downcomer.equations.column import SHELL, STEAM
from downcomer.equations.network import Place
from downcomer.solver.template import Vector
from downcomer.thermo.bubble import k_matrix, toward_bubble_points
from downcomer.trays.contact import USUAL_EFFICIENCY

_TINY = 1e-150


class _Cascade:
    """The component balances and Murphree's equation, which are linear once the K-values are given."""

    def __init__(self, overflow: ConstantOverflow, flows: Flows, efficiency_share: float) -> None:
        definition = self.definition = overflow.definition
        first, least = definition.stages[0], 1e-6 * min(definition.feed_flow, abs(flows.V[0]) or np.inf)
        self.L, self.V = np.maximum(flows.L, least), np.maximum(flows.V, least)
        self.steam = max(flows.steam, least) if definition.steam else 0.0
        self.drawn_liquid, self.drawn_vapor = overflow.drawn["liquid"].copy(), overflow.drawn["vapor"]
        self.fed = np.zeros((len(definition.stages), len(definition.mixture.names)))
        fed_vapor = np.zeros_like(self.fed)
        inlets = [(feed, feed.stream.flow) for feed in definition.feeds] + (
            [(definition.steam, self.steam)] if definition.steam else []
        )
        for inlet, flow in inlets:
            self.fed[inlet.tray - first] += flow * np.array(inlet.stream.z)
            fed_vapor[inlet.tray - first] += flow * inlet.entering.vapor_fraction * np.array(inlet.entering.y)

        self._outside = self.fed.copy()
        self._loops = [(entry.draw_tray - first, entry.return_tray - first, flow) for entry, flow in overflow.loops]
        for drawn, _, flow in self._loops:
            self.drawn_liquid[drawn] += flow

        rising = np.append(self.V[1:], 0.0)
        vapor_in = rising + fed_vapor.sum(axis=1)
        self.E = np.ones(len(definition.stages))
        for n in range(definition.first_wet_tray, definition.trays + 1):
            if vapor_in[n - first] > 0:
                self.E[n - first] = min(definition.typical_efficiencies[n - 1], 1.0) * efficiency_share
        # y = E K x + bypass * (y of the stage below) + carried
        self.bypass = (1 - self.E) * rising / np.maximum(vapor_in, _TINY)
        self.carried = ((1 - self.E) / np.maximum(vapor_in, _TINY))[:, None] * fed_vapor
        self.rising, self._vented = rising, overflow.vented

    def circulate(self, x: Vector) -> None:
        """A pumparound counts as a side draw, and as a feed of what the last sweep drew."""
        self.fed = self._outside.copy()
        for drawn, returned, flow in self._loops:
            self.fed[returned] += flow * x[drawn]

    def solve(self, K: Vector) -> tuple[Vector, Vector]:
        """x and y, not normalized. Eliminating from the bottom up takes no differences, so traces stay exact."""
        EK = self.E[:, None] * K
        EK[0] = self._vented * EK[0] + (1 - self._vented)  # so that y[0] is of all the distillate
        count = len(self.L)
        from_above = np.append(0.0, self.L[:-1])
        # With l the component's flow from above: x = a l + b, y = p l + q, and `lost` of l never comes back up.
        a, b, p, q = (np.zeros((count + 1, K.shape[1])) for _ in range(4))
        lost = np.ones(K.shape[1])
        for n in reversed(range(count)):
            up = self.V[n] + self.drawn_vapor[n]
            slope = EK[n] + self.bypass[n] * self.L[n] * p[n + 1]
            offset = self.bypass[n] * q[n + 1] + self.carried[n]
            kept = self.L[n] * lost + self.drawn_liquid[n]
            a[n] = 1 / (kept + up * slope)
            b[n] = (self.fed[n] + self.rising[n] * q[n + 1] - up * offset) * a[n]
            p[n], q[n] = slope * a[n], slope * b[n] + offset
            lost = (kept + self.drawn_vapor[n] * slope) * a[n]
        x, y = np.zeros_like(K), np.zeros_like(K)
        for n in range(count):
            falling = from_above[n] * x[n - 1]
            x[n], y[n] = a[n] * falling + b[n], p[n] * falling + q[n]
        return np.maximum(x, _TINY), np.maximum(y, _TINY)

    def theta(self, x: Vector, y: Vector) -> Vector:
        """By component, the factor on its profile that makes the distillate add up to its flow."""
        top = self.V[0] * y[0]
        rest = self.L[-1] * x[-1] + self.drawn_liquid @ x + self.drawn_vapor @ y
        fed = self.fed.sum(axis=0)

        def excess(log_theta: float) -> float:
            return float((top * fed / (top + np.exp(log_theta) * rest)).sum() - self.V[0])

        log_theta = brentq(excess, -150, 150, xtol=1e-6) if excess(-150) > 0 > excess(150) else 0.0
        return np.asarray(np.maximum(fed, _TINY) / (top + np.exp(log_theta) * rest))


def _normalized(amounts: Vector) -> Vector:
    return np.asarray(amounts / amounts.sum(axis=1, keepdims=True))


def _toward_bubble_point(
    definition: ColumnDefinition, T: Vector, P: Vector, x: Vector, K: Vector
) -> tuple[Vector, Vector]:
    """Returns T, and K-values scaled so that they boil x exactly."""
    T, K = toward_bubble_points(definition.thermo, T, P, x, K)
    return T, K / (K * x).sum(axis=1, keepdims=True)


def _at_feed_temperature(
    definition: ColumnDefinition, T: Vector, P: Vector, x: Vector, K: Vector
) -> tuple[Vector, Vector]:
    """Down to the lowest feed. A liquid that boils by a trace of gas takes its temperature from the feeds."""
    T, K = _toward_bubble_point(definition, T, P, x, K)
    rows = slice(max(definition.case.feed_trays) - definition.stages[0] + 1 if definition.heated else None)
    T[rows] = np.mean([feed.entering.temperature for feed in definition.feeds])
    K[rows] = k_matrix(definition.thermo, T[rows], P[rows], x[rows], K[rows])
    return T, K


def first_guess(
    overflow: ConstantOverflow,
    flows: Flows,
    *,
    sweeps: int = 30,
    efficiency_share: float = 1.0,
    absorbing: bool = False,
) -> Profile:
    definition = overflow.definition
    cascade, P = _Cascade(overflow, flows, efficiency_share), definition.P
    x = np.tile(definition.boiling_feed.x, (len(P), 1))
    T = np.full(len(P), definition.boiling_feed.temperature)
    T, K = _toward_bubble_point(definition, T, P, x, k_matrix(definition.thermo, T, P, x))
    for _ in range(sweeps):
        cascade.circulate(x)
        liquid, vapor = cascade.solve(K)
        factor = 1.0 if absorbing else cascade.theta(liquid, vapor)
        previous, x, y = x, _normalized(liquid * factor), _normalized(vapor * factor)
        T, K_new = (_at_feed_temperature if absorbing else _toward_bubble_point)(definition, T, P, x, K)
        K = np.sqrt(K * K_new)  # undamped, a non-ideal column swings from sweep to sweep
        if np.abs(x - previous).max() < 1e-3:
            break

    D, V = float(cascade.V[0]), cascade.V.copy()
    if overflow.vented < 1:
        y[0], V[0] = K_new[0] * x[0], overflow.vented * D
    others: dict[Address, float] = {(STEAM, "flow"): cascade.steam, (ANY_STAGE, "vapor_fraction"): overflow.vented}
    others |= {(ANY_STAGE, side_draw(number).rate): flow for number, flow in enumerate(overflow.draw_flows, 1)}
    return boiling_profile(definition, T, cascade.L, V, x, y, others | {(ANY_STAGE, "D"): D})


def boiling_profile(
    definition: ColumnDefinition, T: Vector, L: Vector, V: Vector, x: Vector, y: Vector, others: dict[Address, float]
) -> Profile:
    """A guess of all the rest, from the bubble points, the flows and the compositions."""
    options, thermo, P = definition.case.column, definition.thermo, definition.P
    T_out, duty = T.copy(), np.zeros(len(P))
    if definition.has_total_condenser:
        T_out[0] = options.reflux_temperature or max(T[0] - (options.reflux_subcooling or 0), 1.0)
    h_liquid = thermo.liquid_enthalpy(T_out, P, list(x.T), T) + np.zeros(len(P))
    h_vapor = thermo.vapor_enthalpy(T, P, list(y.T)) + np.zeros(len(P))
    if definition.has_condenser:
        duty[0] = -(V[1] - V[0]) * definition.latent_heat
    if definition.has_reboiler:
        duty[-1] = V[-1] * definition.latent_heat
    usual: dict[Address, float] = {(SHELL, "fitted_efficiency"): USUAL_EFFICIENCY, (ANY_STAGE, "D"): 0.0}
    for number, loop in enumerate(definition.case.pumparounds or (), 1):
        usual[Place("pumparound", number), "T"] = T[loop.draw_tray - definition.stages[0]]
    return Profile(definition, P, T, T_out, L, V, x, y, h_liquid, h_vapor, duty, usual | others)
