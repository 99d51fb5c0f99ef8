"""Better values than the databank's, and doubts about those that stay.

`benchmarks/databank.py --write` decides them, by setting every datum beside the other sources that have it.
"""

import json
import math
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from downcomer.thermo.correlations import (
    Correlation,
    HeatOfVaporization,
    IdealGasHeatCapacity,
    Property,
    VaporPressure,
)
from downcomer.thermo.databank import TRANSPORT, Component, component_by_cas, with_best_vapor_pressure

DECISIONS = Path(__file__).with_name("corrections.json")
KINDS: dict[str, type[Correlation]] = {
    "vapor_pressure": VaporPressure,
    "heat_of_vaporization": HeatOfVaporization,
    "heat_capacity": IdealGasHeatCapacity,
    **dict.fromkeys(TRANSPORT, Property),
}


@dataclass(frozen=True)
class Doubt:
    finding: str
    """Such as "is 12 % above Perry's Handbook"."""
    corrected: bool
    """Whether the default data have a better value."""
    span: tuple[float, float] = (0.0, math.inf)
    """The temperatures that it concerns."""


@cache
def _decisions() -> dict[tuple[str, ...], list[dict[str, Any]]]:
    rows = defaultdict(list)
    for row in json.loads(DECISIONS.read_bytes()):
        rows[tuple(sorted(row["cas"].split()))].append(row)
    return dict(rows)


def decisions(*components: Component) -> list[dict[str, Any]]:
    """On one component, or on a pair."""
    return _decisions().get(tuple(sorted(component.cas or "" for component in components)), [])


def datum_of(component: Component, datum: str) -> Any:
    return dict(component.transport).get(datum) if datum in TRANSPORT else getattr(component, datum)


def with_datum(component: Component, datum: str, value: Any) -> Component:
    if datum in TRANSPORT:
        return replace(component, transport=tuple((dict(component.transport) | {datum: value}).items()))
    return replace(component, **{datum: value})


@cache
def with_best_data(component: Component) -> Component:
    """From ChemSep's entry to the default data."""
    component, constants = with_best_vapor_pressure(component), defaultdict(list)
    for row in decisions(component):
        datum, value = row["datum"], row.get("value")
        if isinstance(value, list):
            equation, coefficients, span, Tc = value
            value = KINDS[datum](equation, tuple(coefficients), tuple(span), Tc, row["source"])
        elif value is not None:
            constants[row["source"]].append(datum)
        component = component if value is None else with_datum(component, datum, value)
    sources = [f"{source} for {', '.join(data)}; " for source, data in constants.items()]
    return replace(component, source=f"{''.join(sources)}else {component.source}") if sources else component


def doubt_about(component: Component, datum: str) -> Doubt | None:
    """Of the value that this component holds: there is none about one that a case gave."""
    rows = [row for row in decisions(component) if row["datum"] == datum]
    if not rows or (chemsep := component_by_cas(component.cas)) is None:
        return None
    held, best = datum_of(component, datum), datum_of(with_best_data(chemsep), datum)
    data = "default" if held == best else "chemsep" if held == datum_of(chemsep, datum) else None
    for row in rows:
        if data in row.get("doubted_in", ()):
            low, high = row["span"] or (None, None)
            return Doubt(row["finding"], held != best, (low or 0.0, high or math.inf))
    return None
