"""The model for a case that names none."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from downcomer.case.thermo_options import ThermoOptions
from downcomer.thermo.databank import Component
from downcomer.thermo.estimates import dilute_log_gammas
from downcomer.thermo.pairs import MissingData

_LOW_PRESSURE = 3e5
_NEARLY_IDEAL = 0.1
"""The largest ln gamma at infinite dilution."""


def _nearly_ideal(first: Component, second: Component, pressure: float) -> bool:
    return bool(np.abs(dilute_log_gammas(first, second, pressure)).max() < _NEARLY_IDEAL)


def choose_model(options: ThermoOptions, components: Sequence[Component], pressure: float) -> tuple[str, str | None]:
    """The model, and why it was chosen; None if the case named it."""
    if model := options.stated_model:
        return model, None if options.model else "the other keys of [thermo] are for it"
    if polar := next((component for component in components if not component.nonpolar), None):
        return "nrtl", f"{polar.name} {'is' if polar.cas else 'may be'} polar"
    if any(component.gas for component in components):
        return "peng-robinson", "the mixture is non-polar and holds a gas"
    if pressure > _LOW_PRESSURE:
        return "peng-robinson", "the mixture is non-polar and above 3 bar"
    try:
        if not options.heat_of_mixing and all(_nearly_ideal(*pair, pressure) for pair in combinations(components, 2)):
            return "ideal", "these are like hydrocarbons at a low pressure"
    except MissingData:
        return "peng-robinson", "the mixture is non-polar"
    return "nrtl", "these hydrocarbons do not mix ideally, and the pressure is low"
