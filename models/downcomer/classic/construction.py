"""All that is drawn on a McCabe-Thiele or a Ponchon-Savarit diagram."""

from dataclasses import dataclass

from downcomer.classic.binary_balances import Operation
from downcomer.classic.dilute import DiluteEnd
from downcomer.classic.operating_lines import Lines
from downcomer.classic.stepping import Staircase


@dataclass(frozen=True)
class Construction:
    lines: Lines
    operation: Operation
    theoretical: Staircase
    real: Staircase
    dilute_end: DiluteEnd | None
