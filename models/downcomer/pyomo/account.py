"""The cost model's items as variables and equations of a Pyomo block."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

from pyomo import core
from pyomo.core import Constraint, Var, value
from pyomo.environ import units

from downcomer.costing.estimate import CostItem
from downcomer.costing.process import Choices
from downcomer.equations.variables import Block, guess
from downcomer.pyomo.stream import evaluate_formulas
from downcomer.solver.marks import Rounding
from downcomer.solver.restatement import restate
from downcomer.thermo.maths import Value

Pricing: TypeAlias = Callable[[Mapping[str, Any], Choices], Iterable[CostItem]]
"""A unit's items from what it reads, whether that is expressions or their values."""


class _Valued:
    """A block or a stream, with numbers for its variables and expressions."""

    def __init__(self, source: Any) -> None:
        self._source = source

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._source, name)
        if isinstance(found, Var) and found.is_indexed():
            found = list(found.values())
        if name == "of_phase":
            return lambda phase: list(map(_Valued, found(phase)))
        if name == "mass_flow":
            return lambda molar_masses: value(found(molar_masses))
        return list(map(value, found)) if isinstance(found, list | tuple) else value(found)


class Account:
    """`block.capital`, `block.operating` and `block.area` get an entry for each item.

    Formulas are worked out in their order. Those of the items are written anew whenever the choices change, and the
    variables stay.
    """

    def __init__(self, block: Block, dollar: Any) -> None:
        self.block, self._dollar, self._yearly = block, dollar, dollar / units.year
        block.sizes, block.prices = core.Block(core.Any), core.Block(core.Any)
        block.rounding = Rounding(initialize=1e-6, mutable=True)
        block.capital = Var(core.Any, dense=False, initialize=1e5, bounds=(0, None), units=dollar)
        block.operating = Var(core.Any, dense=False, initialize=1e5, bounds=(0, None), units=self._yearly)
        block.area = Var(core.Any, dense=False, initialize=1.0, bounds=(0, None), units=units.m**2)
        block.initialize, block.utilities = self.update, {}
        self._made: dict[str, Any] = {}

    def _equate(self, holders: Block, variable: Any, formula: Value) -> None:
        holder = holders[len(holders)]
        holder.formula = Constraint(expr=variable == formula)
        restate(holder)

    def define(self, name: str, index: Any, formula: Value, unit: Any) -> Value:
        """Give the size `block.<name>[index]` its formula. Returns that variable as a plain number."""
        if self.block.component(name) is None:
            indexes = () if index is None else (core.Any,)
            self.block.add_component(
                name, Var(*indexes, dense=index is None, initialize=1.0, bounds=(0, None), units=unit)
            )
        self._equate(self.block.sizes, variable := self.block.component(name)[index], formula * unit)
        return variable / unit

    def _write(self, made: Mapping[str, Any]) -> None:
        block, choices = self.block, Choices(dict(made), deciding=False, rounding=self.block.rounding)
        items = {item.name: item for item in self._pricing(self._reads, choices)}
        block.del_component("prices")
        block.prices, self._made = core.Block(core.Any), choices.made
        for name in {**items, **block.capital, **block.operating}:
            item = items.get(name) or CostItem(name, area_m2=0.0)  # one that has gone costs nothing
            if item.area_m2 is not None:
                self._equate(block.prices, block.area[name], item.area_m2 * units.m**2)
            if not isinstance(item.capital_USD, float) or item.capital_USD or name in block.capital:
                self._equate(block.prices, block.capital[name], item.capital_USD * self._dollar)
            if item.utility or name in block.operating or not isinstance(item.operating_USD_per_year, float):
                self._equate(block.prices, block.operating[name], item.operating_USD_per_year * self._yearly)
        block.utilities.clear()
        block.utilities.update(
            {name: each.utility for name, each in items.items() if each.utility and each.area_m2 is not None}
        )
        for total, parts in (("capital_cost", block.capital), ("variable_operating_cost", block.operating)):
            if len(parts) and block.component(total) is None:
                block.add_component(total, Var(initialize=1e5, bounds=(0, None), units=parts.get_units()))
            if len(parts):
                block.del_component(f"{total}_constraint")
                block.add_component(
                    f"{total}_constraint", Constraint(expr=block.component(total) == sum(parts.values()))
                )

    def price(self, reads: Mapping[str, Any], pricing: Pricing, ways: Callable[[], Mapping[str, int]] = dict) -> None:
        """With the usual utilities until `update`. `ways` says which exchangers heat and which cool, even if idle."""
        self._reads, self._pricing, self._ways = reads, pricing, ways
        self._write(ways())

    def update(self, *_: Any, **__: Any) -> None:
        """Choose the cheapest utility for each duty as it now is, and work out every cost."""
        block, choices = self.block, Choices(dict(self._ways()))
        for holder in block.sizes.values():
            evaluate_formulas(holder)
        list(self._pricing({name: _Valued(each) for name, each in self._reads.items()}, choices))
        if choices.made != self._made:
            self._write(choices.made)
        for holder in block.prices.values():
            evaluate_formulas(holder)
        for total, parts in (("capital_cost", block.capital), ("variable_operating_cost", block.operating)):
            if len(parts):
                guess(block.component(total), value(sum(parts.values())))
