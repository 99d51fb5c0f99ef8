"""The bounds that a design must keep, and how far a column is beyond each."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from downcomer import shown
from downcomer.case.limits import spec_path
from downcomer.case.paths import Quantity
from downcomer.case.schema import Case
from downcomer.case.study_options import MAX
from downcomer.column.specs import spec_at
from downcomer.costing.priced_column import PricedColumn

_FIGURES: dict[str, Callable[[PricedColumn], float]] = {
    "flooding": lambda column: column.flooding,
    "diameter": lambda column: column.size.diameter_m,
    "height": lambda column: column.size.height_m,
    "steam.flow": lambda column: column.readings.steam,
}
KELVINS = 50.0
"""As much of a change as doubling a flow, roughly."""


def is_share(path: str) -> bool:
    return any(word in path for word in ("_fraction.", "_fractions.", "recovery."))


def level(path: str, quantity: Quantity) -> float:
    """A spec or a limit on a scale on which a step of 1 is a large change, however pure the product."""
    value = quantity.value
    if is_share(path):
        return math.log(max(value, 1e-300) / max(1 - value, 1e-300))
    return value / KELVINS if quantity.unit == "K" else math.copysign(1, value) * math.log(max(abs(value), 1e-30))


def at_level(path: str, found: float, like: Quantity) -> Quantity:
    """The reverse of `level`, with the unit and the sign of `like`."""
    if is_share(path):
        return Quantity(1 / (1 + math.exp(-found)))
    sign = math.copysign(1, like.value)
    return Quantity(found * KELVINS if like.unit == "K" else sign * math.exp(sign * found), like.unit)


def in_words(path: str, quantity: Quantity) -> str:
    value, unit = quantity
    if unit in ("mol/s", "kg/s"):
        return shown.flow(value, unit == "kg/s")
    if unit == "K" and not path.endswith(("subcooling", "approach")):
        return shown.temperature(value)
    plain = {"Pa": shown.pressure, "W": shown.duty}.get(unit)
    return plain(value) if plain else f"{shown.share(value)} {unit}".strip()


@dataclass(frozen=True)
class Limit:
    path: str
    side: str
    bound: Quantity

    def reading(self, column: PricedColumn) -> Quantity:
        by_mass = self.bound.unit == "kg/s"
        definition = column.profile.definition
        if self.path in _FIGURES:
            found = float(_FIGURES[self.path](column))
            if by_mass and definition.steam:
                found *= float(np.dot(definition.steam.stream.z, column.readings.molar_masses))
        else:
            spec = spec_at(spec_path(self.path), definition.case, definition.mixture.names, by_mass=by_mass)
            found = spec.value_in(column.readings)
        return Quantity(found, self.bound.unit)

    @property
    def sign(self) -> int:
        return 1 if self.side == MAX else -1

    def excess(self, column: PricedColumn) -> float:
        """Positive beyond the bound."""
        return self.sign * (level(self.path, self.reading(column)) - level(self.path, self.bound))

    def __str__(self) -> str:
        return f"{self.path} of at {'most' if self.side == MAX else 'least'} {in_words(self.path, self.bound)}"


def limits_of(case: Case) -> list[Limit]:
    given = (case.optimize and case.optimize.limits) or {}
    return [
        Limit(path, side, bound)
        for path, bounds in given.items()
        for side, written in bounds.items()
        if (bound := Quantity.of(written))
    ]
