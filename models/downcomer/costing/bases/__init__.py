"""One module for each cost basis."""

from collections.abc import Iterator, Sequence
from typing import Protocol

from downcomer.case.cost_options import LUYBEN, TOWLER, Costs
from downcomer.costing.bases import luyben, towler
from downcomer.costing.estimate import CostEstimate, CostItem
from downcomer.costing.exchangers import Service
from downcomer.costing.process import Choices, Process
from downcomer.thermo.maths import Value


class CostBasis(Protocol):
    @property
    def F_FACTOR(self) -> float | None:
        """That sizes a column with no hydraulics of its own."""

    def height(self, active_height: float) -> float: ...

    def annual_share(self, options: Costs) -> float: ...

    def exchanger_cost(self, area: Value, options: Costs, rounding: Value) -> Value: ...

    def exchangers(self, service: Service, options: Costs, choices: Choices) -> list[CostItem]: ...

    def items(self, process: Process, services: Sequence[Service]) -> Iterator[CostItem]: ...

    def sources(self, options: Costs) -> list[str]: ...


BASES: dict[str, CostBasis] = {TOWLER: towler, LUYBEN: luyben}


def estimate_of(process: Process, services: Sequence[Service]) -> CostEstimate:
    basis = BASES[(options := process.layout.options).basis]
    return CostEstimate(options.basis, list(basis.items(process, services)), basis.annual_share(options))
