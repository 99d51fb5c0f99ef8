"""The NRTL liquid of Renon and Prausnitz (1968)."""

from collections.abc import Sequence
from itertools import combinations

from downcomer.thermo.databank import Component, nrtl_pairs
from downcomer.thermo.ideal import Ideal
from downcomer.thermo.maths import Value, dot, exp


def missing_pairs(components: Sequence[Component]) -> list[tuple[Component, Component]]:
    return [(a, b) for a, b in combinations(components, 2) if (a.cas, b.cas) not in nrtl_pairs()]


class Nrtl(Ideal):
    """K = gamma Psat / P, with tau_ij = b_ij / T and G_ij = exp(-alpha_ij tau_ij). No heat of mixing."""

    def __init__(self, components: Sequence[Component]) -> None:
        super().__init__(components)
        # Stored by column: _pairs[j][i] holds (b_ij, alpha_ij).
        self._pairs = [[(0.0, 0.0) if i is j else nrtl_pairs()[i.cas, j.cas] for i in components] for j in components]

    def activity_coefficients(self, T: Value, x: Sequence[Value]) -> list[Value]:
        tau = [[b / T if b else 0.0 for b, _ in column] for column in self._pairs]
        G = [[exp(-alpha * b / T) if alpha * b else 1.0 for b, alpha in column] for column in self._pairs]
        each = range(len(self.components))
        total = [dot(x, G[j]) for j in each]
        mean_tau = [sum(x[i] * G[j][i] * tau[j][i] for i in each) / total[j] for j in each]
        share = [x[j] / total[j] for j in each]
        return [exp(mean_tau[i] + sum(share[j] * G[j][i] * (tau[j][i] - mean_tau[j]) for j in each)) for i in each]

    def k_values(self, T: Value, P: Value, x: Sequence[Value]) -> list[Value]:
        return [gamma * K for gamma, K in zip(self.activity_coefficients(T, x), super().k_values(T, P, x), strict=True)]
