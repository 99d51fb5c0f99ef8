"""What a design can be chosen for."""

from collections.abc import Callable, Mapping
from typing import TypeAlias

from downcomer.costing.exchangers import heat_supplied
from downcomer.costing.priced_column import PricedColumn

Objective: TypeAlias = Callable[[PricedColumn], float]

_TERMS: dict[str, Objective] = {
    "tac": lambda column: column.estimate.total,
    "n(R+1)": lambda column: column.profile.definition.trays * (column.reflux_ratio + 1),
    "energy": lambda column: heat_supplied(column.profile),
    "capital": lambda column: column.estimate.capital,
    "operating": lambda column: column.estimate.operating,
    "trays": lambda column: column.profile.definition.trays,
    "reflux_ratio": lambda column: column.reflux_ratio,
    "reboiler_duty": lambda column: abs(column.readings.reboiler_duty),
    "condenser_duty": lambda column: abs(column.readings.condenser_duty),
    "steam_flow": lambda column: column.readings.steam,
}


def named_objective(given: str | Mapping[str, float]) -> tuple[str, Objective]:
    if isinstance(given, str):
        return given, _TERMS[given]
    return "weighted sum", lambda column: sum(weight * _TERMS[term](column) for term, weight in given.items() if weight)
