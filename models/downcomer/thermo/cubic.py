"""The cubic equations of Peng and Robinson (1976) and of Soave (1972), for both phases.

A liquid is always denser than the equation's critical packing b/V, and a vapor always lighter. Where the cubic has no
root on a phase's own side, the nearest point on that side stands in. So the two phases never share a root, the
trivial solution K = 1 does not solve the equations, and a trial state that is too hot or too cold reads as such.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from downcomer.thermo.databank import Component
from downcomer.thermo.ideal import Ideal
from downcomer.thermo.maths import GAS_CONSTANT, Value, dot, exp, log, normalized, positive_part
from downcomer.thermo.pairs import Pairs, as_matrix

_TINY = 1e-40


@dataclass(frozen=True)
class Form:
    """P = RT / (V - b) - a / (V^2 + u b V + w b^2), with sqrt(a / a_c) = 1 + m (1 - sqrt(T / Tc))."""

    u: float
    w: float
    omega_a: float
    omega_b: float
    m: tuple[float, float, float]
    """A polynomial in the acentric factor."""

    @property
    def critical_packing(self) -> float:
        return 3 * self.omega_b / (1 + self.omega_b * (1 - self.u))


PENG_ROBINSON = Form(2, -1, 0.4572355289213822, 0.0777960739038885, (0.37464, 1.54226, -0.26992))
SRK = Form(1, 0, 0.4274802335403414, 0.0866403499649577, (0.480, 1.574, -0.176))


def _largest_root(c2: Value, c1: Value, c0: Value) -> Value:
    """Of t^3 + c2 t^2 + c1 t + c0; or its local minimum, or else its inflection, if no root lies beyond that.

    Halley's steps reach rounding error from the first estimate. Cardano's formula would need branches, and its
    derivatives lose all their digits at a low pressure.
    """
    slope_at_inflection = c1 - c2**2 / 3
    reach = (positive_part(-slope_at_inflection / 3) + _TINY) ** 0.5
    start, slope = reach - c2 / 3, positive_part(slope_at_inflection)
    depth = positive_part(-(c0 + start * (c1 + start * (c2 + start)))) + _TINY
    # Beyond `start` by s, the cubic is s^3 + 3 reach s^2 + slope s - depth. Each term alone bounds s.
    s = (1 / depth + (3 * reach / depth) ** 1.5 + (slope / depth) ** 3) ** (-1 / 3)
    for _ in range(3):
        value, rise = s * (slope + s * (3 * reach + s)) - depth, slope + s * (6 * reach + 3 * s)
        s = s - value / (rise - 3 * value * (reach + s) / rise)
    return start + s


@dataclass(frozen=True)
class _Pure:
    """The terms that depend on T and P only. Attractions are sqrt(a) / RT times sqrt(P), and covolumes b P / RT."""

    attractions: list[Value]
    covolumes: list[Value]


class _Phase:
    """One composition at one T and P, in the usual A, B and Z."""

    def __init__(self, model: "Cubic", pure: _Pure, z: Sequence[Value], liquid: bool) -> None:
        self.form, self.pure, self.z = model.form, pure, z
        weighted = [share * root for share, root in zip(z, pure.attractions, strict=True)]
        total = sum(weighted)
        self.partial = [
            root * (total - sum(k * weighted[j] for j, k in row.items()))
            for root, row in zip(pure.attractions, model.kij, strict=True)
        ]
        self.A, self.B = A, B = dot(z, self.partial), dot(z, pure.covolumes)
        u, w, packing = self.form.u, self.form.w, self.form.critical_packing
        # Z^3 + c2 Z^2 + B c1 Z - B^2 c0 = 0
        self._terms = c2, c1, c0 = (u - 1) * B - 1, A / B + (w - u) * B - u, A / B + w * (B + 1)
        if liquid:  # in B / Z, where the liquid's root is the largest and stands apart from the others
            lead = 0.5 + positive_part(c0 - 0.5)  # below that, the fluid is a gas at several times its Tc
            self.Z = B / (packing + positive_part(_largest_root(-c1 / lead, -c2 / lead, -B / lead) - packing))
        else:
            root = _largest_root(c2, B * c1, -(B**2) * c0)
            self.Z = root + positive_part(B / packing - root)
        spread = math.sqrt(u**2 - 4 * w)
        self.attraction = log((2 * self.Z + (u + spread) * B) / (2 * self.Z + (u - spread) * B)) / (spread * B)

    def log_fugacity_coefficients(self) -> list[Value]:
        repulsion, per_covolume = log(self.Z - self.B), (self.Z - 1 + self.A * self.attraction) / self.B
        return [
            covolume * per_covolume - repulsion - 2 * partial * self.attraction
            for covolume, partial in zip(self.pure.covolumes, self.partial, strict=True)
        ]

    def is_real(self) -> Value:
        """Whether Z is a root, and no stand-in."""
        (c2, c1, c0), eta = self._terms, self.B / self.Z
        return abs(self.B + eta * (c2 + eta * (c1 - eta * c0))) < 1e-8 * eta


class Cubic(Ideal):
    """K = phi_liquid / phi_vapor, with the van der Waals mixing rule a_ij = (1 - k_ij) sqrt(a_i a_j)."""

    k_needs_vapor = True

    def __init__(self, components: Sequence[Component], pairs: Pairs, form: Form) -> None:
        super().__init__(components)
        self.form = form
        self.kij = [{j: p.kij for j, p in enumerate(row) if p.kij} for row in as_matrix(pairs, len(components))]
        self._m = [dot(form.m, (1, c.acentric_factor, c.acentric_factor**2)) for c in components]

    def _soave(self, T: Value) -> list[Value]:
        """sqrt(a / a_c), with its sign."""
        root = T**0.5
        return [1 + m - m / c.critical_temperature**0.5 * root for c, m in zip(self.components, self._m, strict=True)]

    def _pure(self, T: Value, P: Value) -> _Pure:
        form, attraction, covolume = self.form, P**0.5 / T, P / T
        return _Pure(
            [
                (form.omega_a / c.critical_pressure) ** 0.5 * c.critical_temperature * abs(soave) * attraction
                for c, soave in zip(self.components, self._soave(T), strict=True)
            ],
            [form.omega_b * c.critical_temperature / c.critical_pressure * covolume for c in self.components],
        )

    def log_gammas(self, T: Value, P: Value, x: Sequence[Value]) -> list[Value]:
        return _Phase(self, self._pure(T, P), x, liquid=True).log_fugacity_coefficients()

    def _next_k(self, pure: _Pure, liquid: Sequence[Value], x: Sequence[Value], K: Sequence[Value]) -> list[Value]:
        y = normalized(k * share for k, share in zip(K, x, strict=True))
        vapor = _Phase(self, pure, y, liquid=False).log_fugacity_coefficients()
        return [exp(left - right) for left, right in zip(liquid, vapor, strict=True)]

    def k_values_at(self, T: Value, P: Value, x: Sequence[Value], K: Sequence[Value]) -> list[Value]:
        pure = self._pure(T, P)
        return self._next_k(pure, _Phase(self, pure, x, liquid=True).log_fugacity_coefficients(), x, K)

    def k_values(self, T: Value, P: Value, x: Sequence[Value]) -> list[Value]:
        """By successive substitution from an ideal gas."""
        pure = self._pure(T, P)
        liquid = [np.clip(value, -300, 300) for value in _Phase(self, pure, x, True).log_fugacity_coefficients()]
        K = [exp(value) for value in liquid]
        for _ in range(300):
            before, K = K, self._next_k(pure, liquid, x, K)
            if not np.abs(np.divide(K, before) - 1).max() > 1e-13:
                break
        return K

    def _enthalpy(self, T: Value, P: Value, z: Sequence[Value], liquid: bool) -> Value:
        phase = _Phase(self, self._pure(T, P), z, liquid)
        # a - T da/dT: each sqrt(a_i) contributes the factor 1 - 2 T dln(sqrt(a_i))/dT, which is (1 + m) / soave.
        factors = ((1 + m) / soave for m, soave in zip(self._m, self._soave(T), strict=True))
        energy = dot(z, (partial * factor for partial, factor in zip(phase.partial, factors, strict=True)))
        return super().vapor_enthalpy(T, P, z) + GAS_CONSTANT * T * (phase.Z - 1 - energy * phase.attraction)

    def liquid_enthalpy(self, T: Value, P: Value, x: Sequence[Value], saturation: Value = None) -> Value:
        return self._enthalpy(T, P, x, liquid=True)

    def vapor_enthalpy(self, T: Value, P: Value, y: Sequence[Value], saturation: Value = None) -> Value:
        return self._enthalpy(T, P, y, liquid=False)

    def vapor_volume(self, T: Value, P: Value, y: Sequence[Value]) -> Value:
        return _Phase(self, self._pure(T, P), y, liquid=False).Z * GAS_CONSTANT * T / P

    def supercritical(self, T: Value, P: Value, x: Sequence[Value]) -> Value:
        """Unless both phases are roots of the cubic, and differ in packing."""
        pure, y = self._pure(T, P), normalized(k * share for k, share in zip(self.k_values(T, P, x), x, strict=True))
        liquid, vapor = _Phase(self, pure, x, liquid=True), _Phase(self, pure, y, liquid=False)
        return np.logical_not(liquid.is_real() & vapor.is_real() & (liquid.B / liquid.Z > 1.1 * vapor.B / vapor.Z))
