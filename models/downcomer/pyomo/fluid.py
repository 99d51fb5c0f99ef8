"""The one thermodynamic model of a column and of the streams around it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Self

from downcomer.basis.basis import Basis, basis_of
from downcomer.case.schema import Chemistry
from downcomer.column.definition import ColumnDefinition
from downcomer.column.inlets import feed_inlet, steam_inlet
from downcomer.thermo.constant_alpha import ConstantAlpha
from downcomer.thermo.protocol import Thermo


class Fluid:
    """`pressure` and `z` are typical ones. They choose a model that is not named, and what is estimated for it."""

    def __init__(self, chemistry: Chemistry, pressure: float, z: Sequence[float] | None = None) -> None:
        self.names, self.pressure = chemistry.components, pressure
        self.basis = basis_of(chemistry, self.names, pressure)
        self.chemistry = Chemistry.model_construct(components=self.names, thermo=chemistry.thermo).with_thermo(
            model=self.basis.model
        )
        self.symbolic = self.basis.thermo(z or [1 / len(self.names)] * len(self.names))
        """For Pyomo expressions."""

    @classmethod
    def of_definition(cls, definition: ColumnDefinition) -> Self:
        """That with which `simulate` solves this column."""
        case, fed = definition.case, dict(zip(definition.mixture.names, definition.mixture.total_feed.z, strict=True))
        chemistry = (
            case if definition.mixture.names == case.components else case.with_thermo(model=definition.basis.model)
        )
        return cls(chemistry, case.column.pressure, [fed.get(name, 0.0) for name in case.components])

    def numbers(self, names: Sequence[str]) -> list[int]:
        """Of some of the components."""
        return list(map(self.names.index, names))

    def numeric(self, names: Sequence[str]) -> tuple[Basis, Thermo]:
        """For numbers, and for some of the components."""
        if tuple(names) == self.names:
            return self.basis, self.symbolic
        basis = basis_of(self.chemistry, names, self.pressure)
        thermo = basis.thermo([1 / len(names)] * len(names))
        if isinstance(thermo, ConstantAlpha) and isinstance(self.symbolic, ConstantAlpha):
            thermo = ConstantAlpha(thermo.components, thermo.alpha, self.symbolic.latent_heat)
        return basis, thermo

    def adopt(self, definition: ColumnDefinition) -> ColumnDefinition:
        """The definition on this model, where that is not its own."""
        case, mixture, pressures = definition.case, definition.mixture, definition.pressures
        basis, thermo = self.numeric(mixture.names)
        if thermo is definition.thermo:
            return definition
        feeds = tuple(feed_inlet(case, thermo, n, moles, pressures) for n, moles in enumerate(mixture.feeds, 1))
        steam = steam_inlet(case, case.steam, thermo, mixture.pure_water, pressures[case.trays]) if case.steam else None
        return replace(definition, basis=basis, thermo=thermo, feeds=feeds, steam=steam)

    def credit(self, record: dict[str, Any]) -> dict[str, Any]:
        """A result, with this model named as its source."""
        return record
