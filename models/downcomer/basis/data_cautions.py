"""What an engineer should know about the data behind a result: estimates, doubts and ranges."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from downcomer import shown
from downcomer.basis.basis import Basis
from downcomer.thermo.corrections import datum_of, doubt_about
from downcomer.thermo.correlations import Correlation
from downcomer.thermo.corresponding_states import ESTIMATED
from downcomer.thermo.databank import TRANSPORT, Component
from downcomer.thermo.maths import Array
from downcomer.thermo.models import CUBICS, GROUP_LIQUIDS
from downcomer.thermo.pairs import PREDICTED, doubt_about_kij
from downcomer.thermo.unifac import FITTED_RANGE

_PRESENT = 0.01
"""Below this mole fraction a component's data hardly matter."""
_DISSOLVED = 1e-5
"""A gas makes much of a vapor from this little in the liquid."""
_HEAT_MARGIN, _TRANSPORT_MARGIN, _PAIR_MARGIN = 10.0, 25.0, 30.0
"""K. These change slowly, so they are trusted this far beyond their data."""
_CUBIC_CONSTANTS = ("critical_temperature", "critical_pressure", "acentric_factor")
_LEAVE_OUT = 'Without data = "chemsep" a better one is used.'


@dataclass(frozen=True)
class States:
    """Those at which a model was used. Rows of x go with T and P."""

    T: Array
    P: Array
    x: Array

    def temperatures(self, *positions: int, least: float | list[float] = _PRESENT) -> Array:
        """Where all of these components are present."""
        return np.asarray(self.T[(self.x[:, list(positions)] > least).all(axis=1)])


def _beyond(T: Array, fitted_range: tuple[float, float], margin: float) -> float | None:
    """The temperature that lies furthest outside the range."""
    outside = np.maximum(fitted_range[0] - T, T - fitted_range[1])
    return float(T[outside.argmax()]) if T.size and outside.max() > margin else None


def _span(span: tuple[float, float]) -> str:
    low, high = map(shown.temperature, span)
    return f"from {low} to {high}" if span[0] else f"up to {high}"


def _words(datum: str) -> str:
    return "ideal-gas heat capacity" if datum == "heat_capacity" else datum.replace("_", " ")


def _doubt(name: str, component: Component, datum: str, T: Array) -> Iterator[str]:
    """If it concerns any of these temperatures."""
    if (doubt := doubt_about(component, datum)) is None:
        return
    low, high = doubt.span
    if not (concerned := T[(low <= T) & (high >= T)]).size:
        return
    where = f" at {shown.temperature(float(np.median(concerned)))}" if low or high < np.inf else ""
    fix = _LEAVE_OUT if doubt.corrected else f'Check it, and give a better one under [thermo.components."{name}"].'
    yield f"The databank's {_words(datum)} of {name} {doubt.finding}, so it is doubtful{where}. {fix}"


def _correlations(basis: Basis, component: Component) -> dict[str, Correlation]:
    """Those that the model uses."""
    liquid = () if basis.model in CUBICS else ("vapor_pressure", "heat_of_vaporization")
    return {datum: datum_of(component, datum) for datum in (*liquid, "heat_capacity")}


def pure_ranges(basis: Basis, liquids: States, feeds: States | None) -> Iterator[str]:
    """One for each component at most. A feed uses only the heats."""
    for i, (name, component) in enumerate(basis.components.items()):
        boiling = liquids.temperatures(i)
        every = np.append(boiling, feeds.temperatures(i) if feeds else [])
        for datum, correlation in _correlations(basis, component).items():
            T, margin = (boiling, 0.0) if datum == "vapor_pressure" else (every, _HEAT_MARGIN)
            if datum == "heat_of_vaporization":
                T = T[component.critical_temperature > T]  # it is 0 above
            if reached := _beyond(T, correlation.fitted_range, margin):
                yield (
                    f"The {_words(datum)} of {name} is fitted {_span(correlation.fitted_range)}, "
                    f"and its data are extrapolated to {shown.temperature(reached)} here."
                )
                break


def pure_data(basis: Basis, liquids: States) -> Iterator[str]:
    for i, (name, component) in enumerate(basis.components.items()):
        used, T = _correlations(basis, component), liquids.temperatures(i)
        if estimated := [_words(datum) for datum, fit in used.items() if fit.source.startswith(ESTIMATED)]:
            yield f"For {name}, the {' and the '.join(estimated)} had to be estimated from its critical point."
        for datum in (*(_CUBIC_CONSTANTS if basis.model in CUBICS else ()), *used):
            volatility = not datum.startswith("heat")  # which decides where even a trace goes
            yield from _doubt(name, component, datum, liquids.T if volatility and not T.size else T)
        if basis.association and component.dimerization and component.dimerization.source.startswith(ESTIMATED):
            yield f"The databank has no dimerization constant for {name}, so acetic acid's was used."


def transport_cautions(components: Mapping[str, Component], liquids: States) -> Iterator[str]:
    """For a result that used densities, viscosities and surface tensions."""
    for i, (name, component) in enumerate(components.items()):
        T, known = liquids.temperatures(i), dict(component.transport)
        fix = f'Give measured values under [thermo.components."{name}"].'
        if keys := [key for key in TRANSPORT if key not in known]:
            verb = "are" if len(keys) > 1 else "is"
            yield f"For {name}, {', '.join(keys)} {verb} estimated from the critical point. {fix}"
        for datum in (*known, "critical_volume"):
            yield from _doubt(name, component, datum, T)
        liquid = np.minimum(T, 0.9 * component.critical_temperature)  # a dissolved gas has no liquid of its own
        for key, fit in known.items():
            if fit.source.startswith(ESTIMATED):
                yield f"For {name}, {key} is {fit.source}. {fix}"
            if key != "vapor_viscosity" and (reached := _beyond(liquid, fit.fitted_range, _TRANSPORT_MARGIN)):
                yield (
                    f"The {_words(key)} of {name} is fitted {_span(fit.fitted_range)}, and its value at the nearer end "
                    f"is used at {shown.temperature(T.max() if reached > fit.fitted_range[1] else reached)} here."
                )


def pair_data(basis: Basis, liquids: States) -> Iterator[str]:
    found, by_unifac = basis.find_pairs(), []
    names, components = list(basis.components), list(basis.components.values())
    least = [_DISSOLVED if basis.model in CUBICS and each.gas else _PRESENT for each in components]
    yield from found.warnings
    for (i, j), pair in found.pairs.items():
        T, label = liquids.temperatures(i, j, least=[least[i], least[j]]), f"{names[i]} with {names[j]}"
        if doubt := doubt_about_kij(pair, components[i], components[j]):
            fix = _LEAVE_OUT if doubt.corrected else "Check it, and give your own under [[thermo.pairs]]."
            yield f"The kij of {label} is doubtful: ChemSep's {pair.kij:g} {doubt.finding}. {fix}"
        if pair.source.startswith(PREDICTED):
            yield f"ChemSep's kij of {label} is not credible, so {pair.kij:g} was used, as {pair.source}."
        if pair.source.startswith(ESTIMATED):
            by_unifac += T.tolist()
        elif pair.fitted_range and (reached := _beyond(T, pair.fitted_range, _PAIR_MARGIN)):
            subject = f"The kij of {label} is" if basis.model in CUBICS else f"The parameters of {label} are"
            yield f"{subject} fitted {_span(pair.fitted_range)}, and extrapolated to {shown.temperature(reached)} here."
    if reached := _beyond(liquids.T if basis.model in GROUP_LIQUIDS else np.array(by_unifac), FITTED_RANGE, 0.0):
        yield f"UNIFAC is fitted {_span(FITTED_RANGE)}, and extrapolated to {shown.temperature(reached)} here."
