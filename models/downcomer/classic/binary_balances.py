"""The overall balances of a binary column: its products, its flows and its sections, from its specs.

The unknowns are the distillate's two components, the bottoms' two, the steam, the internal reflux and the boil-up.
With the enthalpies held, every balance and every spec is linear in them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np
from scipy.optimize import brentq

from downcomer.classic.operating_lines import Junction, Lines, NetFlows
from downcomer.classic.problem import INTERNAL, ShortcutProblem
from downcomer.column import messages
from downcomer.equations.specs import Readings, Spec
from downcomer.equations.stream import Stream
from downcomer.errors import CaseError, ConvergenceError
from downcomer.thermo.maths import Array

_UNIT = np.eye(8)
"""Linear forms in the unknowns; the last entry is a constant."""
_TOP, _BOTTOM, (_STEAM, _REFLUX, _BOILUP, _ONE) = _UNIT[0:2], _UNIT[2:4], _UNIT[4:]
_D, _W = _TOP.sum(axis=0), _BOTTOM.sum(axis=0)

_EMPTY = 1e-12
"""A product with less than this share of its main component is a rounding error."""

Trays = dict[int, tuple[float, float]]
"""x and y on each tray that has a side draw or a side duty. Empty to leave them all out."""


@dataclass(frozen=True)
class Operation:
    column: Readings
    reflux: float
    """The internal reflux ratio."""
    x_D: float
    x_W: float
    top: NetFlows
    foot_light: float
    """The lowest section's net flow of the light component. As a sum from the top, a trace would be lost."""
    junctions: list[Junction]
    """From the top down."""
    q: list[float]
    possible: bool
    """Whether each product holds some of each component."""

    @property
    def sections(self) -> list[NetFlows]:
        *upper, foot = accumulate((junction.change for junction in self.junctions), initial=self.top)
        return [*upper, replace(foot, light=self.foot_light)]


def _solved(matrix: Array) -> Array:
    """The values that make every form 0. They are refined, so that a trace keeps its digits."""
    values: Array = _ONE.copy()
    for _ in range(4):
        values[:-1] -= np.linalg.solve(matrix[:, :-1], matrix @ values)
    return values


class Balance:
    def __init__(self, problem: ShortcutProblem, lines: Lines, trays: Trays) -> None:
        self.problem, self.definition, self.lines, self.curve = problem, problem.definition, lines, lines.curve
        self.masses, self.draws, self.placed = np.array(self.definition.mixture.molar_masses), [], []
        for draw in problem.case.side_draws if trays else ():
            assert draw.flow is not None
            x, y = trays[draw.tray]
            liquid = draw.phase == "liquid"
            z, h, real = (x, lines.h, self.curve.liquid_enthalpy) if liquid else (y, lines.H, self.curve.vapor_enthalpy)
            flow = draw.flow.moles(float(self.masses @ self.curve.both(z)))
            self.draws.append(Stream(flow, self.curve.both(z), float(real(z))))
            change = NetFlows(flow, flow * z, flow * float(h(z)))
            self.placed.append(Junction(change, x if liquid else self.curve.x(y), tray=draw.tray))
        for entry in problem.case.side_duties if trays else ():
            x, y = trays[entry.tray]
            latent = float(self.curve.vapor_enthalpy(y) - self.curve.liquid_enthalpy(x))
            heat = entry.duty / latent if lines.constant_overflow else entry.duty
            self.placed.append(Junction(NetFlows(0.0, 0.0, -heat), x, tray=entry.tray))
        self.drawn = sum((draw.flow * np.array(draw.z) for draw in self.draws), np.zeros(2))
        self._heat_fed = sum(feed.stream.flow * feed.stream.h for feed in self.definition.feeds)
        self._heat_fed += sum(entry.duty for entry in problem.case.side_duties if trays)
        self._heat_fed -= sum(draw.flow * draw.h for draw in self.draws)
        self.feeds = [self._feed(index, q) for index, q in enumerate(problem.q)]

    def _feed(self, index: int, q: float) -> Junction:
        feed, light = self.definition.feeds[index], self.curve.light
        F, z, h = feed.stream.flow, feed.stream.z[light], 1 - q if self.lines.constant_overflow else feed.stream.h
        vapor = {"vapor": F * feed.entering.vapor_fraction, "vapor_y": feed.entering.y[light]}
        return Junction(NetFlows(-F, -F * z, -F * h), self.lines.tie_line(z, h), index, None, **vapor)

    def _refined(self, upper: NetFlows, junction: Junction) -> Junction:
        """A cold feed is heated to the boiling point where the lines meet, and not to its own."""
        if junction.feed is None or not (feed := self.definition.feeds[junction.feed]).subcooling:
            return junction
        usual, cold = self.problem.q[junction.feed], feed.entering.temperature
        span = float(self.curve.temperature(feed.stream.z[self.curve.light])) - cold

        def miss(q: float) -> float:
            x = self.lines.crossing(upper, replace(junction.change, heat=junction.change.moles * (1 - q)))
            return q - 1 - (usual - 1) * float(self.curve.temperature(np.clip(x, 0, 1)) - cold) / span

        if span < 1e-6 or miss(usual) <= 0:
            return junction
        return self._feed(junction.feed, float(brentq(miss, 1, usual, xtol=1e-15)))

    def _junctions(self, top: NetFlows | None) -> list[Junction]:
        ordered = sorted([*self.placed, *self.feeds], key=lambda junction: -junction.x)
        if top and self.lines.constant_overflow and self.problem.options.cold_feed == "refined":
            for k, junction in enumerate(ordered):
                ordered[k] = self._refined(top, junction)
                top += ordered[k].change
        return ordered

    def _spec(self, spec: Spec, forms: dict[str, Array], x_reflux: float) -> Array:
        weights = self.masses if spec.by_mass else np.ones(2)
        product = _BOTTOM if spec.place == "bottoms" else _TOP
        for i in spec.components:
            whole = weights @ product if spec.is_purity else _TOP[i] + _BOTTOM[i] + self.drawn[i] * _ONE
            return np.asarray(weights[i] * product[i] - spec.target * whole)
        measured, per = {
            "distillate_flow": (weights @ product, _ONE),
            "bottoms_flow": (weights @ product, _ONE),
            "reflux_flow": (forms["reflux"] * (weights @ self.curve.both(x_reflux)), _ONE),
            "reflux_ratio": (forms["reflux"], _D),
            INTERNAL: (_REFLUX, _D),
            "boilup_ratio": (_BOILUP, _W),
            "steam_flow": (_STEAM, _ONE),
        }.get(spec.key) or (forms[spec.key], _ONE)
        return np.asarray(measured - spec.target * per)

    def _ends(self, flows: Array) -> tuple[dict[str, Array], tuple[float, float, float, float]]:
        """The forms that hold enthalpies, at these flows; then x_D, x_W, the reflux's x and the distillate's h.

        The reboiler's duty closes the heat balance, also where the boil-up is that of a constant overflow.
        """
        curve, lines, definition = self.curve, self.lines, self.definition
        h, H = curve.liquid_enthalpy, curve.vapor_enthalpy
        D, W, L, V = (max(float(form @ flows), 1e-300) for form in (_D, _W, _REFLUX, _BOILUP))
        x_D, x_W = (
            float(np.clip(form[curve.light] @ flows / total, 0, 1)) for form, total in ((_TOP, D), (_BOTTOM, W))
        )
        x_0 = x_D if definition.has_total_condenser else curve.x(x_D)
        y_1, y_W = (L * x_0 + D * x_D) / (L + D), curve.y(x_W)
        x_N = (V * y_W + W * x_W) / (V + W)
        cooling = self.problem.reflux_cooling(curve.both(x_0), float(curve.temperature(x_0)))
        h_D = float(h(x_D) - cooling if definition.has_total_condenser else H(x_D))
        steam = (
            self.problem.steam_vapor if lines.constant_overflow or not definition.steam else definition.steam.stream.h
        )
        condenser = (_D * h_D + _REFLUX * h(x_0) - (_REFLUX + _D) * H(y_1)) * definition.has_condenser
        entering = self._heat_fed * _ONE + _STEAM * (definition.steam.stream.h if definition.steam else 0.0)
        forms = {
            "reflux": _REFLUX / (1 + cooling / (H(y_1) - h(x_0))),
            "top": (_REFLUX + _D) * lines.H(y_1) - _REFLUX * lines.h(x_0),
            "bottom": _BOILUP * lines.H(y_W) + _STEAM * steam - (_BOILUP + _W) * lines.h(x_N),
            "condenser_duty": condenser,
            "reboiler_duty": (_D * h_D + _W * h(x_W) - condenser - entering) * definition.has_reboiler,
        }
        return forms, (x_D, x_W, x_0, h_D)

    def solve(self, specs: Sequence[Spec]) -> Operation:
        definition, light = self.definition, self.curve.light
        fed = definition.feed_flow * np.array(definition.mixture.total_feed.z)
        water = definition.steam.stream.z if definition.steam else [0.0, 0.0]
        rows = [_TOP[i] + _BOTTOM[i] - water[i] * _STEAM + (self.drawn[i] - fed[i]) * _ONE for i in range(2)]
        rows += [_REFLUX] * (not definition.has_condenser) + [_BOILUP] * (not definition.has_reboiler)
        if definition.has_reboiler or not definition.steam:
            rows.append(_STEAM - (definition.steam.stream.flow if definition.steam else 0.0) * _ONE)
        flows, top = np.array([*fed / 2, *fed / 2, 0, 0, 0, 1]), None
        for count in range(600):
            (forms, (x_D, x_W, x_0, h_D)), junctions = self._ends(flows), self._junctions(top)
            energy = forms["top"] + sum(junction.change.heat for junction in junctions) * _ONE - forms["bottom"]
            matrix = np.array([*rows, energy, *(self._spec(spec, forms, x_0) for spec in specs)])
            matrix /= np.abs(matrix[:, :-1]).max(axis=1, keepdims=True)
            try:
                flows, before = _solved(matrix), flows
            except np.linalg.LinAlgError:
                asked = [spec for spec in specs if spec.key != INTERNAL]
                raise CaseError(
                    f"specs: {messages.statement(*asked)} do not fix the flows of the products; replace one"
                ) from None
            least = flows[light] > _EMPTY * fed[light] and flows[3 - light] > _EMPTY * fed[1 - light]
            possible = bool((flows[:4] > 0).all() and least)
            top = NetFlows(float(_D @ flows), float(_TOP[light] @ flows), float(forms["top"] @ flows))
            if not (_D @ flows > 0 < _W @ flows) or (abs(flows - before) <= 1e-11 * abs(flows[:-1]).max()).all():
                break
            if count >= 10:  # the enthalpies of a wide-boiling pair can swing from one pass to the next
                flows = before + (flows - before) * 10 / (10 + count / 2)
        else:
            raise ConvergenceError(f"The overall balances for {messages.statement(*specs)} did not converge.")
        forms, (x_D, x_W, x_0, h_D) = self._ends(flows)
        read, both = {key: float(form @ flows) for key, form in forms.items()}, self.curve.both
        column = Readings(
            molar_masses=definition.mixture.molar_masses,
            distillate=Stream(top.moles, both(x_D), h_D),
            bottoms=Stream(float(_W @ flows), both(x_W), float(self.curve.liquid_enthalpy(x_W))),
            side_draws=self.draws,
            reflux=Stream(read["reflux"] * definition.has_condenser, both(x_0)),
            boilup=float(_BOILUP @ flows) * definition.has_reboiler,
            steam=float(_STEAM @ flows) * bool(definition.steam),
            condenser_duty=read["condenser_duty"],
            reboiler_duty=read["reboiler_duty"],
        )
        q = list(self.problem.q)
        for junction in junctions:
            if junction.feed is not None and self.lines.constant_overflow:
                q[junction.feed] = 1 - junction.change.heat / junction.change.moles
        reflux = float(_REFLUX @ flows) * definition.has_condenser / (top.moles or 1.0)
        foot_light = float(column.steam * water[light] - _BOTTOM[light] @ flows)
        return Operation(column, reflux, x_D, x_W, top, foot_light, junctions, q, possible)
