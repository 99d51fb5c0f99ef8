"""A first guess at total reflux, where each stage's liquid is the vapor from the stage below."""

import numpy as np

from downcomer.column.definition import ColumnDefinition
from downcomer.column.initialize.bubble_point_method import boiling_profile
from downcomer.column.profile import Profile
from downcomer.thermo.bubble import k_matrix, toward_bubble_points

_LEAST_FLOW = 0.02
"""Of the boil-up."""


def heat_removed(definition: ColumnDefinition) -> list[float]:
    """By tray, in W, as far as the case says."""
    pumped = [(loop.return_tray, loop.duty or 0.0) for loop in definition.case.pumparounds or ()]
    return [
        lost - definition.side_duty(n) - sum(duty for tray, duty in pumped if tray == n)
        for n, lost in enumerate(definition.heat_losses, 1)
    ]


def step_up(definition: ColumnDefinition) -> Profile:
    thermo, P, count = definition.thermo, definition.P, len(definition.stages)
    E = [1.0, *np.minimum(definition.typical_efficiencies, 1.0), 1.0]
    T, x, y = np.zeros(count), np.zeros((count, len(thermo.components))), np.zeros((count, len(thermo.components)))
    boiling, rising = np.array([definition.boiling_feed.temperature]), np.array([definition.boiling_feed.x])
    for n in reversed(range(count)):
        K = k_matrix(thermo, boiling, P[n], rising)
        for _ in range(4):
            boiling, K = toward_bubble_points(thermo, boiling, P[n], rising, K)
        T[n], x[n] = boiling[0], rising[0]
        y[n] = x[n] + E[n] * (K[0] * x[n] / (K[0] @ x[n]) - x[n])
        rising = np.maximum(y[n : n + 1], 1e-150)
    condensed = np.cumsum(heat_removed(definition)[::-1])[::-1] / definition.latent_heat
    top = condensed[0] * any(spec.place == "reflux" for spec in definition.specs)
    V = np.maximum(definition.feed_flow + top - np.append(condensed, 0.0), _LEAST_FLOW * definition.feed_flow)
    return boiling_profile(definition, T, np.append(V, 0.0), np.append(0.0, V), x, y, {})
