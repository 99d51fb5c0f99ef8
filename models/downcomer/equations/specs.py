"""A spec is a quantity at a place, with a target. One definition serves the equations, the estimates and the checks."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeAlias

from pyomo.core import Constraint

from downcomer.equations.network import Surroundings, Unit
from downcomer.equations.stream import VAPOR, Stream
from downcomer.equations.variables import MAGNITUDE, TEMPERATURE, Block, Dimension, Variable, Variables
from downcomer.thermo.maths import Value
from downcomer.thermo.protocol import Thermo

Ratio: TypeAlias = tuple[Value, Value]
ENDS = ("distillate", "bottoms")
_NOTHING = Stream(0.0, ())


@dataclass(frozen=True)
class Readings:
    """All of a column that a spec can refer to, as numbers or as Pyomo expressions. What it lacks reads 0."""

    molar_masses: Sequence[float]
    distillate: Stream
    bottoms: Stream
    side_draws: Sequence[Stream] = ()
    reflux: Stream = _NOTHING
    boilup: Value = 0.0
    steam: Value = 0.0
    feed_flow: Value = 0.0
    condenser_duty: Value = 0.0
    reboiler_duty: Value = 0.0
    tray_temperatures: Mapping[int, Value] = field(default_factory=dict)

    @classmethod
    def of(cls, thermo: Thermo, reads: Mapping[str, Any]) -> Self:
        """From a column's streams and end stages, by their places."""

        def numbered(family: str) -> dict[int, Any]:
            return {int(name.partition(".")[2]): each for name, each in reads.items() if name.startswith(family)}

        return cls(
            thermo.molar_masses,
            reads["distillate"],
            reads["bottoms"],
            list(numbered("side_draws.").values()),
            reads.get("reflux") or replace(reads["distillate"], flow=0.0),
            reads.get("boilup", _NOTHING).flow,
            reads.get("steam", _NOTHING).flow,
            sum(feed.flow for feed in numbered("feeds.").values()),
            reads["condenser"].duty if "condenser" in reads else 0.0,
            reads["reboiler"].duty if "reboiler" in reads else 0.0,
            {n: vapor.T for n, vapor in numbered("tray.").items()},
        )

    @property
    def products(self) -> dict[str, Stream]:
        draws = {f"side_draws.{number}": draw for number, draw in enumerate(self.side_draws, 1)}
        return {"distillate": self.distillate, "bottoms": self.bottoms} | draws

    def stream(self, place: str) -> Stream:
        if place in ("boilup", "steam"):
            return Stream(getattr(self, place), ())
        return self.reflux if place == "reflux" else self.products[place]

    @property
    def reflux_ratio(self) -> Value:
        return self.reflux.flow / self.distillate.flow

    @property
    def boilup_ratio(self) -> Value:
        return self.boilup / self.bottoms.flow


def _flow(spec: "Spec", column: Readings) -> Ratio:
    return column.stream(spec.place).flow, 1.0


def _mass_flow(spec: "Spec", column: Readings) -> Ratio:
    return column.stream(spec.place).mass_flow(column.molar_masses), 1.0


def _to_feed(spec: "Spec", column: Readings) -> Ratio:
    return column.stream(spec.place).flow, column.feed_flow


def _odds(spec: "Spec", amounts: Sequence[Value]) -> Ratio:
    named = sum(amounts[i] for i in spec.components)
    return named, sum(amount for i, amount in enumerate(amounts) if i not in spec.components)


def _mole_fraction(spec: "Spec", column: Readings) -> Ratio:
    return _odds(spec, column.stream(spec.place).z)


def _mass_fraction(spec: "Spec", column: Readings) -> Ratio:
    return _odds(spec, [z * mass for z, mass in zip(column.stream(spec.place).z, column.molar_masses, strict=True)])


def _recovery(spec: "Spec", column: Readings) -> Ratio:
    flows = {place: sum(map(each.component_flow, spec.components)) for place, each in column.products.items()}
    return flows.pop(spec.place), sum(flows.values())


def _vapor_fraction(spec: "Spec", column: Readings) -> Ratio:
    parts = column.stream(spec.place).parts
    return sum(s.flow for s in parts if s.phase == VAPOR), sum(s.flow for s in parts if s.phase != VAPOR)


def _ratio(spec: "Spec", column: Readings) -> Ratio:
    """Of the reflux to the distillate, or of the boil-up to the bottoms."""
    return column.stream(spec.place).flow, (column.distillate if spec.place == "reflux" else column.bottoms).flow


def _duty(spec: "Spec", column: Readings) -> Ratio:
    return -column.condenser_duty if spec.place == "condenser" else column.reboiler_duty, 1.0


def _temperature(spec: "Spec", column: Readings) -> Ratio:
    return column.tray_temperatures[spec.tray] if spec.tray else column.stream(spec.place).T, 1.0


@dataclass(frozen=True)
class Quantity:
    ratio: Callable[["Spec", Readings], Ratio]
    """A spec's level, as a numerator and a denominator."""
    unit: str = ""
    is_share: bool = False
    """Whether it lies between 0 and 1."""
    in_balance: bool = False
    """Whether a product's follows from the products' component flows alone."""
    dimension: Dimension = MAGNITUDE


QUANTITIES = {
    "flow": Quantity(_flow, "mol/s", in_balance=True),
    "mass_flow": Quantity(_mass_flow, "kg/s", in_balance=True),
    "to_feed": Quantity(_to_feed, in_balance=True),
    "mole_fraction": Quantity(_mole_fraction, is_share=True, in_balance=True),
    "mass_fraction": Quantity(_mass_fraction, is_share=True, in_balance=True),
    "recovery": Quantity(_recovery, is_share=True, in_balance=True),
    "vapor_fraction": Quantity(_vapor_fraction, is_share=True),
    "ratio": Quantity(_ratio),
    "duty": Quantity(_duty, "W"),
    "temperature": Quantity(_temperature, "K", dimension=TEMPERATURE),
}


@dataclass(frozen=True)
class Spec:
    """The solver works with its `level`, a positive number that is well behaved on a log scale: the odds p / (1 - p)
    of a share, and the magnitude of anything else.
    """

    place: str
    quantity: str
    target: float = 0.5
    components: tuple[int, ...] = ()
    """Whose sum a purity or a recovery is of."""
    tray: int | None = None
    name: str = ""
    """Of those components, as the case has it."""

    @classmethod
    def of(cls, key: str, target: float = 0.5) -> Self:
        """From a key such as "reflux_ratio"."""
        place, _, quantity = key.partition("_")
        return cls(place, quantity, target)

    @property
    def key(self) -> str:
        """As in a case, where a mass flow is a flow with another unit."""
        return f"{self.place}{'.' if '.' in self.place else '_'}{self.quantity.replace('mass_flow', 'flow')}"

    @property
    def path(self) -> str:
        detail = self.name or self.tray
        return "steam.flow" if self.place == "steam" else f"{self.key}.{detail}" if detail else self.key

    @property
    def unit(self) -> str:
        return QUANTITIES[self.quantity].unit if self.quantity in QUANTITIES else ""

    @property
    def is_share(self) -> bool:
        return self.quantity in QUANTITIES and QUANTITIES[self.quantity].is_share

    @property
    def is_purity(self) -> bool:
        return bool(self.components) and self.quantity != "recovery"

    @property
    def is_temperature(self) -> bool:
        return self.quantity == "temperature"

    @property
    def by_mass(self) -> bool:
        return self.quantity.startswith("mass_")

    @property
    def on_product(self) -> bool:
        return self.place in ENDS or self.place.startswith("side_draws.")

    @property
    def level(self) -> float:
        return self.target / (1 - self.target) if self.is_share else abs(self.target)

    def target_at(self, level: Value) -> Value:
        return level / (1 + level) if self.is_share else -level if self.place == "condenser" else level

    def at_level(self, level: float) -> "Spec":
        return replace(self, target=float(self.target_at(level)))

    @property
    def measured(self) -> "Spec":
        """With no target of its own: equal for specs that measure the same."""
        return Spec(self.place, self.quantity, 0.5, self.components, self.tray)

    def ratio(self, column: Readings) -> Ratio:
        return QUANTITIES[self.quantity].ratio(self, column)

    def level_in(self, column: Readings) -> float:
        numerator, denominator = self.ratio(column)
        return float(numerator / max(denominator, 1e-100))

    def value_in(self, column: Readings) -> float:
        return self.at_level(self.level_in(column)).target


@dataclass(frozen=True)
class SpecEquation(Unit):
    """Its variable `level` reads a spec, and holding that variable imposes it. It reads what `Readings.of` takes."""

    spec: Spec

    def variables(self, thermo: Thermo) -> Variables:
        return {"level": Variable(QUANTITIES[self.spec.quantity].dimension)}

    def add_equations(self, block: Block, surroundings: Surroundings) -> None:
        numerator, denominator = self.spec.ratio(Readings.of(surroundings.thermo, surroundings.reads))
        block.spec = Constraint(expr=block.level * denominator == numerator)
