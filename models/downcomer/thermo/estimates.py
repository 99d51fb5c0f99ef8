"""The parameters of a pair that no table holds, fitted to what UNIFAC predicts for it."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from downcomer.thermo.databank import WATER, Component
from downcomer.thermo.maths import Array
from downcomer.thermo.models import build
from downcomer.thermo.pairs import MissingData, Pair
from downcomer.thermo.protocol import Thermo
from downcomer.thermo.regression import Freedom, regress
from downcomer.thermo.surfaces import Surfaces
from downcomer.thermo.unifac import DORTMUND, FITTED_RANGE, ORIGINAL

_FRACTIONS = np.array([0.0, 0.03, 0.1, 0.25, 0.5, 0.75, 0.9, 0.97, 1.0])


def predicted_liquid(first: Component, second: Component) -> tuple[Surfaces, str]:
    """By the more accurate variant if it covers the pair, and that variant's name. Raises MissingData."""
    # Modified UNIFAC is the better on the whole, but lets far too much water dissolve in a hydrocarbon.
    wet = WATER in (first.cas, second.cas) and (first.hydrocarbon or second.hydrocarbon)
    better, other = (ORIGINAL, DORTMUND) if wet else (DORTMUND, ORIGINAL)
    try:
        return better.liquid((first, second)), better.title
    except MissingData:
        return other.liquid((first, second)), other.title


def boiling_range(first: Component, second: Component, pressure: float) -> Array:
    """Three temperatures from a little below the pair's boiling points up to the higher one, within UNIFAC's range."""
    low, high = sorted(component.vapor_pressure.boiling_point(pressure) for component in (first, second))
    low = float(np.clip(low - 20, FITTED_RANGE[0], FITTED_RANGE[1] - 30))
    return np.linspace(low, np.clip(high, low + 30, FITTED_RANGE[1]), 3)


def dilute_log_gammas(first: Component, second: Component, pressure: float) -> Array:
    """UNIFAC's, at the two pure ends. Raises MissingData."""
    ends, T = np.array([0.0, 1.0]), boiling_range(first, second, pressure)[1]
    return np.ravel(predicted_liquid(first, second)[0].log_gammas(T, [ends, 1 - ends]))


@lru_cache(maxsize=4096)
def estimate_pair(model: str, first: Component, second: Component, pressure: float) -> Pair:
    """Raises MissingData."""
    liquid, variant = predicted_liquid(first, second)
    temperatures = boiling_range(first, second, pressure)
    T, x = (grid.ravel() for grid in np.meshgrid(temperatures, _FRACTIONS))
    wanted = np.array(liquid.log_gammas(T, [x, 1 - x]))
    dense = 2 * np.maximum(first.vapor_pressure(T), second.vapor_pressure(T))  # so that a cubic has a liquid

    def log_gammas(thermo: Thermo) -> Array:
        found = np.array(thermo.log_gammas(T, dense, [x, 1 - x]))
        pure = [found[0, x == 1], found[1, x == 0]]
        return np.asarray(found - np.tile(pure, len(_FRACTIONS)))

    def misses(pair: Pair) -> Array:
        return np.ravel(log_gammas(build(model, (first, second), {(0, 1): pair})) - wanted)

    freedom = Freedom(float(temperatures[1]), alpha_pull=0.3, constants_pull=0.005)
    dilute = wanted[1, x == 1].mean() / 2, wanted[0, x == 0].mean() / 2
    found = regress(model, misses, freedom, [dilute if model == "nrtl" else (0.1, 0.1)])
    return replace(found, source=f"estimated from {variant}")
