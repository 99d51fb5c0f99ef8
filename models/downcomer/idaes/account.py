"""One unit's costs as equations in its costing block, on either of our cost bases."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from idaes.core.base.costing_base import register_idaes_currency_units
from pyomo import core
from pyomo.core import Constraint, Param, Var, value
from pyomo.environ import units

from downcomer.case.cost_options import LUYBEN, Costs
from downcomer.costing.bases import luyben
from downcomer.costing.exchangers import APPROACH, Service
from downcomer.costing.prices import overridden, prices_of
from downcomer.costing.utilities import candidates
from downcomer.equations.variables import Block, guess
from downcomer.pyomo.quantities import KELVIN
from downcomer.pyomo.stream import evaluate_formulas
from downcomer.solver.restatement import restate
from downcomer.thermo.maths import Value, exp, log

register_idaes_currency_units()
DOLLAR = units.USD_2023
YEARLY = DOLLAR / units.year

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
_LEAST_DIFFERENCE = 0.01
_LEAST_AREA = 1e-9
"""m2. The slope of a cost curve is infinite at no area."""


def log_mean(first: Value, second: Value) -> Value:
    """As the integral of first^(1 - t) second^t, which has no trouble where the two are equal."""
    points = zip(((_NODES + 1) / 2).tolist(), (_WEIGHTS / 2).tolist(), strict=True)
    ratio = log(second) - log(first)
    return first * sum(weight * exp(node * ratio) for node, weight in points)


def annual_share(options: Costs) -> float:
    """Of the capital, that is charged each year."""
    if options.basis == LUYBEN:
        return 1 / (options.payback_years or luyben.PAYBACK_YEARS)
    return prices_of(options).annual_share


@dataclass(frozen=True)
class Duty:
    """The process side of an exchanger, in plain SI numbers. Heat added is positive."""

    name: str
    kind: str
    """condenser, reboiler or exchanger"""
    heats: Sequence[Value]
    """Added so far, at each corner of its temperature's course. The first is 0."""
    temperatures: Sequence[Value]

    @property
    def heat(self) -> Value:
        return self.heats[-1]


class Account:
    """`block.capital` and `block.operating` get an entry for each item. Formulas are worked out in their order."""

    def __init__(self, block: Block, options: Costs) -> None:
        self.block, self.options, self.is_luyben = block, options, options.basis == LUYBEN
        self.prices = prices_of(options)
        self.seconds_per_year = 3600 * (options.hours_per_year or luyben.HOURS_PER_YEAR)
        if not self.is_luyben:
            self.seconds_per_year = self.prices.seconds_per_year
        self.heat_price = luyben.HEAT_PRICE if options.heat is None else options.heat
        self.utilities: dict[str, str] = {}
        """By exchanger, the name of the one that was chosen."""
        self._served: list[tuple[Duty, Block]] = []
        block.equations, block.utility = core.Block(core.Any), core.Block(core.Any)
        block.capital = Var(core.Any, dense=False, initialize=1e5, bounds=(0, None), units=DOLLAR)
        block.operating = Var(core.Any, dense=False, initialize=1e5, bounds=(0, None), units=YEARLY)

    def define(self, name: str, index: Any, formula: Value, unit: Any, lowest: float = 0.0) -> Value:
        """Give `block.<name>[index]` its formula. Returns that variable as a plain number."""
        if self.block.component(name) is None:
            indexes = () if index is None else (core.Any,)
            self.block.add_component(
                name, Var(*indexes, dense=index is None, initialize=1.0, bounds=(lowest, None), units=unit)
            )
        variable, holder = self.block.component(name)[index], self.block.equations[len(self.block.equations)]
        holder.formula = Constraint(expr=variable == formula * unit)
        restate(holder)
        return variable / unit

    def capital(self, item: str, dollars: Value) -> None:
        self.define("capital", item, dollars, DOLLAR)

    def operating(self, item: str, dollars_per_second: Value) -> None:
        self.define("operating", item, dollars_per_second * self.seconds_per_year, YEARLY)

    def exchanger(self, item: str, area: Value) -> None:
        if self.is_luyben:
            curve = overridden(luyben.EXCHANGER, self.options.exchanger)
            self.capital(item, curve.installation * curve.purchase(area + _LEAST_AREA))
        else:
            self.capital(item, self.prices.exchanger(area + _LEAST_AREA, kettle=item == "reboiler"))

    def _conductance(self, duty: Duty, way: Value, entering: Value, leaving: Value) -> Value:
        """U A, in W/K, against a stream in counterflow."""
        shares = [0.0, *(heat / duty.heat for heat in duty.heats[1:-1]), 1.0]
        differences = []
        for corner, (share, T) in enumerate(zip(shares, duty.temperatures, strict=True)):
            gap = way * (leaving + (entering - leaving) * share - T)
            differences.append(
                self.define("temperature_difference", (duty.name, corner), gap, KELVIN, _LEAST_DIFFERENCE)
            )
        pieces = zip(pairwise(duty.heats), pairwise(differences), strict=True)
        return way * sum((after - before) / log_mean(*ends) for (before, after), ends in pieces)

    def _coefficient(self, kind: str, heats: bool) -> float:
        if not self.is_luyben:
            return self.prices.coefficients[kind]
        given = self.options.reboiler_coefficient if heats else self.options.condenser_coefficient
        return given or (luyben.REBOILER if heats else luyben.CONDENSER)[0]

    def coupled(self, duty: Duty, partner: Value, heats: bool) -> None:
        """An exchanger against another stream of the process, which has this temperature. Its heat is free."""
        area = self._conductance(duty, 1.0 if heats else -1.0, partner, partner) / self._coefficient(duty.kind, heats)
        self.exchanger(duty.name, self.define("area", duty.name, area, units.m**2))

    def served(self, duty: Duty, heats: bool) -> None:
        """An exchanger on a utility. That is chosen in `update`, and until then `heats` says which kind it is."""
        utility = self.block.utility[duty.name]
        for name in ("way", "coefficient", "price", "entering", "leaving", "difference"):
            utility.add_component(name, Param(initialize=1.0, mutable=True))
        self._served.append((duty, utility))
        self._choose(duty, utility, Service(duty.name, duty.kind, [0.0, 1.0 if heats else -1.0], [350.0, 350.0]))
        conductance = utility.way * duty.heat / utility.difference
        if not self.is_luyben:
            conductance = self._conductance(duty, utility.way, utility.entering, utility.leaving)
        self.exchanger(duty.name, self.define("area", duty.name, conductance / utility.coefficient, units.m**2))
        self.operating(duty.name, utility.way * duty.heat * utility.price)

    def _choose(self, duty: Duty, utility: Block, service: Service) -> None:
        heats = service.duty > 0
        utility.way, utility.coefficient = 1.0 if heats else -1.0, self._coefficient(duty.kind, heats)
        if self.is_luyben:
            utility.price, utility.difference = (
                self.heat_price * heats,
                (luyben.REBOILER if heats else luyben.CONDENSER)[1],
            )
            return

        def yearly(each: Any) -> float:
            area = abs(service.duty) / (
                utility.coefficient.value * service.mean_difference(each.temperature, each.return_temperature)
            )
            capital = self.prices.exchanger(area, kettle=duty.name == "reboiler")
            return float(self.prices.annual_share * capital + abs(service.duty) * self.seconds_per_year * each.price)

        best = min(candidates(service, self.prices, self.options.approach or APPROACH), key=yearly)
        utility.price, utility.entering, utility.leaving = best.price, best.temperature, best.return_temperature
        self.utilities[duty.name] = best.name

    def close(self) -> None:
        """Add the two sums that IDAES's flowsheet costing blocks look for."""
        block = self.block
        block.capital_cost = Var(initialize=1e5, bounds=(0, None), units=DOLLAR)
        block.capital_cost_constraint = Constraint(expr=block.capital_cost == sum(block.capital.values()))
        if len(block.operating):
            block.variable_operating_cost = Var(initialize=1e5, bounds=(0, None), units=YEARLY)
            block.variable_operating_cost_constraint = Constraint(
                expr=block.variable_operating_cost == sum(block.operating.values())
            )
        block.initialize, block.utilities = self.update, self.utilities

    def update(self, *_: Any, **__: Any) -> None:
        """Choose the cheapest utility for each duty as it now is, and work out every cost."""
        block = self.block
        for duty, utility in self._served:
            if value(duty.heat):
                heats, temperatures = ([value(each) for each in course] for course in (duty.heats, duty.temperatures))
                if len(heats) > 2 and np.isclose(heats[1], heats[2]):  # it does not sub-cool
                    del heats[1], temperatures[1]
                self._choose(duty, utility, Service(duty.name, duty.kind, heats, temperatures))
        for holder in block.equations.values():
            evaluate_formulas(holder)
        guess(block.capital_cost, value(sum(block.capital.values())))
        if len(block.operating):
            guess(block.variable_operating_cost, value(sum(block.operating.values())))
