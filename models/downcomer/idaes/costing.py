"""Our cost bases as an IDAES costing package, for columns and for the exchangers around them."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar

from idaes.core import FlowsheetCostingBlockData, declare_process_block_class
from idaes.models.unit_models import Heater, HeatExchanger
from pyomo.common.config import ConfigValue
from pyomo.core import Constraint, Var, value
from pyomo.environ import units

from downcomer.case.cost_options import Costs
from downcomer.case.load import load_case
from downcomer.equations.variables import Block, guess
from downcomer.idaes.account import DOLLAR, YEARLY, Account, Duty, annual_share
from downcomer.idaes.column import Column
from downcomer.idaes.column_costs import add_column_costs
from downcomer.idaes.errors import configuring
from downcomer.pyomo.outcome import has_values
from downcomer.pyomo.quantities import KELVIN, WATT, plain

if TYPE_CHECKING:
    Costing: Any

_KEYS = [key for key in Costs.model_fields if key != "heat_recovery"]
_ANY_COLUMN = {
    "components": ["methanol", "water"],
    "column": {"trays": 1, "pressure": "1 atm"},
    "feeds": [{"tray": 1, "flow": "1 mol/s", "mole_fractions": {"water": 1}, "vapor_fraction": 0}],
    "specs": {"reflux_ratio": 1, "boilup_ratio": 1},
}


def _read(costs: Mapping[str, Any]) -> Costs:
    with configuring():
        return load_case(_ANY_COLUMN | {"costs": dict(costs)})[0].costs or Costs.model_construct()


def _account(block: Block, costs: Mapping[str, Any] | None = None) -> Account:
    package = block.costing_package
    return Account(block, package.options if costs is None and isinstance(package, CostingData) else _read(costs or {}))


def cost_column(block: Block, coupled: Mapping[str, Any] | None = None, costs: Mapping[str, Any] | None = None) -> None:
    """The costing method of a `Column`, for our `Costing` and for any other flowsheet costing block.

    `coupled` names the exchangers that no utility serves, such as "reboiler". Each has the temperature of what heats
    or cools it, or None if it is priced elsewhere. `costs` is shaped like a case's [costs].
    """
    account = _account(block, costs)
    with configuring():
        add_column_costs(account, block.unit_model, coupled or {})
    account.close()
    if has_values(block.unit_model):
        account.update()


def _cost_heater(block: Block) -> None:
    """The exchanger and its utility, sized on the temperatures at its ends."""
    account, volume, time = _account(block), block.unit_model.control_volume, block.flowsheet().time.first()
    ends = (plain(states[time].temperature, KELVIN) for states in (volume.properties_in, volume.properties_out))
    account.served(Duty("heater", "exchanger", [0.0, plain(volume.heat[time], WATT)], list(ends)), heats=True)
    account.close()
    account.update()


def _cost_heat_exchanger(block: Block) -> None:
    account = _account(block)
    account.exchanger("exchanger", plain(block.unit_model.area, units.m**2))
    account.close()
    account.update()


@declare_process_block_class("Costing", doc="Its keys are those of a case's [costs].")
class CostingData(FlowsheetCostingBlockData):  # type: ignore[misc]
    CONFIG = FlowsheetCostingBlockData.CONFIG()
    for key in _KEYS:
        CONFIG.declare(key, ConfigValue(description="As in a case's [costs]"))

    unit_mapping: ClassVar = {Column: cost_column, Heater: _cost_heater, HeatExchanger: _cost_heat_exchanger}

    def build_global_params(self) -> None:
        self.base_currency = DOLLAR
        self.options = _read({key: self.config[key] for key in _KEYS if self.config[key] is not None})

    def build_process_costs(self) -> None:
        operating = self.aggregate_fixed_operating_cost + self.aggregate_variable_operating_cost
        capital = annual_share(self.options) / units.year * self.aggregate_capital_cost
        self.total_annualized_cost = Var(initialize=1e5, units=YEARLY)
        self.total_annualized_cost_constraint = Constraint(
            expr=self.total_annualized_cost == capital + operating + sum(self.aggregate_flow_costs.values())
        )

    def initialize_build(self) -> None:
        guess(self.total_annualized_cost, value(self.total_annualized_cost_constraint.expr.args[1]))
