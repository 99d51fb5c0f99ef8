"""A better source's curve, fitted in one of the forms that Downcomer's equations take."""

import numpy as np

from databank_sources import ANTOINE, CLAPEYRON, estimate
from databank_votes import TOLERANCES, temperatures, window, witnesses
from downcomer.thermo.corrections import KINDS, datum_of
from downcomer.thermo.maths import ATMOSPHERE

_COLD = 273.15


def _solve(columns, values, weights=1.0):
    matrix = np.transpose(np.broadcast_arrays(*columns)) * np.reshape(weights, (-1, 1))
    scales = np.abs(matrix).max(axis=0)
    return np.linalg.lstsq(matrix / scales, values * weights)[0] / scales


def _made(datum, equation, terms, span, Tc, source):
    coefficients = tuple(float(f"{term:.8g}") for term in (*terms, 0, 0, 0)[:5])
    return KINDS[datum](equation, coefficients, tuple(round(float(end), 2) for end in span), Tc, source)


def _wagner(best, T, P, weights, low, source):
    Tc, Pc = best.critical_temperature, best.critical_pressure
    terms = _solve([(1 - T / Tc) ** power * Tc / T for power in (1, 1.5, 2.5, 5)], np.log(P / Pc), weights)
    return _made("vapor_pressure", 200, (*terms, Pc), (low, Tc), Tc, source)


def _fit(best, datum, T, values, source):
    """Of the logarithm, with the fewest terms that come within a fifth of the tolerance; or None."""
    Tc, span = best.critical_temperature, (T[0], T[-1])
    logs = np.log(values * (1000 if datum in ("heat_of_vaporization", "heat_capacity") else 1))
    if datum == "vapor_pressure":
        fits = [_wagner(best, T, values, 1.0, T[0], source)]
    elif datum in ("heat_of_vaporization", "surface_tension"):
        found = (_solve([1, *(np.log(1 - T / Tc) * (T / Tc) ** k for k in range(n))], logs) for n in (1, 2, 3))
        fits = [_made(datum, 106, (np.exp(a), *rest), span, Tc, source) for a, *rest in found]
    else:
        fits = [_made(datum, 16, (0, *_solve([1 / T, 1, T, T**2], logs)), span, Tc, source)]
    if datum == "liquid_viscosity":
        fits += [
            _made(datum, 101, (*_solve([1, 1 / T, np.log(T), T**e], logs), e), span, Tc, source) for e in (-2, -5, 6)
        ]
    return next((fit for fit in fits if np.abs(np.log(fit(T) / values)).max() < TOLERANCES[datum] / 5), None)


def refit(best, datum, sources):
    """To the first of these sources that covers most of the temperatures at which the old fit served; or None."""
    low, high = window(best, datum)
    old = datum_of(best, datum)
    needed = temperatures(old, best, datum) if old else np.linspace(low, high, 25)
    top = max(high, 1000) if datum in ("heat_capacity", "vapor_viscosity") else 0.95 * best.critical_temperature
    bottom = min(low, _COLD)
    for curve in witnesses(best, datum):
        if curve.source in sources and np.isfinite(curve(needed)).mean() > 2 / 3:
            T = np.linspace(max(curve.low, bottom), min(curve.high, top), 40)
            T = T[np.isfinite(curve(T))]
            if fit := _fit(best, datum, T, curve(T), f"Downcomer's fit to {curve.source}"):
                return fit
    return None


def through_boiling_point(best):
    """From Antoine's constants to the critical point. Ambrose and Walton's equation gives its shape in between."""
    guess, Tb = estimate(best, "vapor_pressure"), best.boiling_point
    low, high = window(best, "vapor_pressure")
    for curve in witnesses(best, "vapor_pressure"):
        T = np.linspace(max(curve.low, low), min(curve.high, high), 12)
        if curve.source.startswith(ANTOINE) and T[0] < T[-1]:
            hot = np.linspace(max(Tb, T[-1]), best.critical_temperature, 8)[1:-1]
            points = np.array([*T, Tb, *hot]), np.array([*curve(T), ATMOSPHERE, *guess(hot)])
            source = f"Downcomer's fit to {curve.source}, the boiling point and the critical point"
            fit = _wagner(best, *points, np.array([1] * 12 + [10] + [0.5] * 6), min(T[0], Tb), source)
            if np.abs(np.log(fit(T) / curve(T))).max() < TOLERANCES["vapor_pressure"] / 2:
                return fit
    return None


def moved_to_boiling_point(best):
    """The old curve up to 2 bar, with its temperatures scaled, and from there on to the critical point."""
    old, guess = best.vapor_pressure, estimate(best, "vapor_pressure")
    P = np.geomspace(1e3, 2e5, 12)
    T = np.array([old.boiling_point(each) for each in P]) * best.boiling_point / old.boiling_point(ATMOSPHERE)
    hot = np.linspace(T[-1], best.critical_temperature, 8)[1:-1]
    source = f"{old.source}, moved to the handbooks' boiling point"
    return _wagner(best, np.append(T, hot), np.append(P, guess(hot)), np.array([1] * 12 + [0.3] * 6), T[0], source)


def from_vapor_pressure(best):
    """The heat of vaporization up to the boiling point, and from there a power of 1 - Tr."""
    curve, Tc = estimate(best, "heat_of_vaporization"), best.critical_temperature
    T = np.linspace(window(best, "vapor_pressure")[0], curve.high, 12)
    a, b = _solve([1, np.log(1 - T / Tc)], np.log(1000 * curve(T)))
    span = T[0], T[-1]
    return _made("heat_of_vaporization", 106, (np.exp(a), b), span, Tc, f"{CLAPEYRON}, on the vapor pressure")


def bridged_viscosity(best, T, values, source):
    """From a cold liquid's viscosities to Letsou and Stiel's, which hold from 0.76 Tc."""
    Tc, guess = best.critical_temperature, estimate(best, "liquid_viscosity")
    hot = Tc * np.linspace(0.76, 0.95, 6)
    every, logs = np.append(T, hot), np.log(np.append(values, guess(hot)))
    powers = (-1, 0, 1, 2) if len(T) > 1 else (-1, 0)
    terms = _solve([every**power for power in powers], logs, np.array([3] * len(T) + [1] * len(hot)))
    source = f"estimated between {source} up to {T[-1]:.0f} K and {guess.source}"
    return _made("liquid_viscosity", 16, (0, *terms), (T[0], hot[-1]), Tc, source)


def without_collapse(best):
    """A liquid's activation energy falls as it warms. A fit is believed for as long as that holds."""
    fit = datum_of(best, "liquid_viscosity")
    T = np.linspace(max(best.melting_point or 0, fit.fitted_range[0], _COLD), 0.6 * best.critical_temperature, 60)
    energy = np.diff(np.log(fit(T))) / np.diff(1 / T)
    T = T[: 1 + int(np.cumprod(np.diff(energy) < -1e-3).sum())]
    return bridged_viscosity(best, T, fit(T), fit.source)
