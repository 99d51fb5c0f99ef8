"""Our cost bases as an IDAES costing package, for columns and for the exchangers around them."""

from collections.abc import Mapping
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, ClassVar

from idaes.core import FlowsheetCostingBlockData, declare_process_block_class
from idaes.core.base.costing_base import register_idaes_currency_units
from idaes.models.unit_models import Heater, HeatExchanger
from pyomo.common.config import ConfigValue
from pyomo.core import Constraint, Var, value
from pyomo.environ import units

from downcomer.case.cost_options import Costs
from downcomer.case.load import read_costs
from downcomer.costing.bases import BASES
from downcomer.costing.estimate import CostItem
from downcomer.costing.exchangers import Service
from downcomer.costing.process import Choices
from downcomer.equations.variables import Block, guess
from downcomer.idaes.column import Column
from downcomer.idaes.errors import configuring
from downcomer.pyomo.account import Account
from downcomer.pyomo.column_costs import add_column_costs
from downcomer.pyomo.outcome import has_values
from downcomer.pyomo.quantities import KELVIN, WATT, plain

if TYPE_CHECKING:
    Costing: Any

_KEYS = [key for key in Costs.model_fields if key != "heat_recovery"]
register_idaes_currency_units()
DOLLAR = units.USD_2023
YEARLY = DOLLAR / units.year


def _read(costs: Mapping[str, Any]) -> Costs:
    with configuring():
        return read_costs(costs)


def _options(block: Block, costs: Mapping[str, Any] | None = None) -> Costs:
    package = block.costing_package
    options: Costs = package.options if costs is None and isinstance(package, CostingData) else _read(costs or {})
    return options


def cost_column(block: Block, coupled: Mapping[str, Any] | None = None, costs: Mapping[str, Any] | None = None) -> None:
    """The costing method of a `Column`, for our `Costing` and for any other flowsheet costing block.

    `coupled` names the exchangers that no utility serves, such as "reboiler". Each has the temperature of what heats
    or cools it, or None if it is priced elsewhere. `costs` is shaped like a case's [costs].
    """
    account, options = Account(block, DOLLAR), _options(block, costs)
    with configuring():
        add_column_costs(account, block.unit_model, options, coupled or {})
    if has_values(block.unit_model):
        account.update()


def _cost_heater(block: Block) -> None:
    """The exchanger and its utility, sized on the temperatures at its ends. With no duty it counts as a heater."""
    options, volume, time = _options(block), block.unit_model.control_volume, block.flowsheet().time.first()
    ends = [plain(states[time].temperature, KELVIN) for states in (volume.properties_in, volume.properties_out)]

    def pricing(reads: Mapping[str, Any], choices: Choices) -> list[CostItem]:
        heater = reads["heater"]
        way = choices.make("way", lambda: -1 if heater.duty < 0 else 1, 1)
        service = Service("heater", "exchanger", way, heater.duty, (0.0, 1.0), heater.ends)
        return BASES[options.basis].exchangers(service, options, choices)

    account = Account(block, DOLLAR)
    account.price({"heater": SimpleNamespace(duty=plain(volume.heat[time], WATT), ends=ends)}, pricing)
    account.update()


def _cost_heat_exchanger(block: Block) -> None:
    options, account = _options(block), Account(block, DOLLAR)

    def pricing(reads: Mapping[str, Any], choices: Choices) -> list[CostItem]:
        return [
            CostItem("exchanger", BASES[options.basis].exchanger_cost(reads["size"].area, options, choices.rounding))
        ]

    account.price({"size": SimpleNamespace(area=plain(block.unit_model.area, units.m**2))}, pricing)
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
        capital = BASES[self.options.basis].annual_share(self.options) / units.year * self.aggregate_capital_cost
        self.total_annualized_cost = Var(initialize=1e5, units=YEARLY)
        self.total_annualized_cost_constraint = Constraint(
            expr=self.total_annualized_cost == capital + operating + sum(self.aggregate_flow_costs.values())
        )

    def initialize_build(self) -> None:
        guess(self.total_annualized_cost, value(self.total_annualized_cost_constraint.expr.args[1]))
