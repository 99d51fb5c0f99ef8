"""What a shortcut method finds."""

from dataclasses import dataclass, field

from downcomer.classic.construction import Construction
from downcomer.classic.problem import ShortcutProblem
from downcomer.classic.reflux_limits import Pinch
from downcomer.equations.specs import Readings


@dataclass(frozen=True)
class Keys:
    light: str
    heavy: str
    relative_volatilities: dict[str, float]
    underwood_roots: list[float]


@dataclass(frozen=True)
class TrayLoad:
    """A real tray's liquid and its flows."""

    x: list[float]
    L: float
    V: float
    stripping: bool


@dataclass(frozen=True)
class ShortcutDesign:
    method: str
    pinch: Pinch
    minimum_stages: float
    column: Readings
    internal_reflux_ratio: float
    delta_feed: list[float]
    fractional_stages: float
    theoretical_stages: int
    feed_stages: list[int]
    real_trays: int
    feed_trays: list[int]
    internal_energy_saving: float | None
    loads: list[TrayLoad]
    construction: Construction | None = None
    keys: Keys | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def reflux_ratio(self) -> float:
        return float(self.column.reflux_ratio)


@dataclass(frozen=True)
class ShortcutStudy:
    problem: ShortcutProblem
    design: ShortcutDesign
    """By the case's method."""
    methods: dict[str, ShortcutDesign]
    left_out: dict[str, str]
    """Why each other method gave no design."""
    warnings: list[str]
