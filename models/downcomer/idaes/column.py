"""The column as an IDAES unit model."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import idaes.logger
from idaes.core import UnitModelBlockData, declare_process_block_class, useDefault
from idaes.core.util.config import is_physical_parameter_block
from idaes.core.util.exceptions import ConfigurationError
from idaes.core.util.model_statistics import degrees_of_freedom
from idaes.core.util.tables import create_stream_table_dataframe
from pyomo.common.config import ConfigBlock, ConfigValue, In

from downcomer.case.schema import ColumnOptions
from downcomer.equations.column import STEAM
from downcomer.equations.variables import Block
from downcomer.errors import CaseError
from downcomer.idaes.errors import configuring
from downcomer.idaes.initializer import ColumnInitializer
from downcomer.idaes.properties import Properties, PropertiesData
from downcomer.idaes.scaler import ColumnScaler
from downcomer.idaes.state import StateData
from downcomer.pyomo.assembly import assemble
from downcomer.pyomo.fluid import Fluid
from downcomer.pyomo.outcome import result_of
from downcomer.pyomo.outline import Outline, outline_of_case, outline_of_options
from downcomer.pyomo.start import fix_case_inlets
from downcomer.pyomo.stream import given_vapor_fraction
from downcomer.report.result import Result

if TYPE_CHECKING:
    Column: Any

_OPTIONS = {
    **{key: "As in a case's [column]" for key in ColumnOptions.model_fields if key != "pressure"},
    "feed_trays": "A list, counted from 1 at the top",
    "steam": "Whether live steam enters under the bottom tray",
    **{
        key: f"A list of dictionaries, as a case's [[{key}]]"
        for key in ("side_draws", "side_duties", "pumparounds", "sections")
    },
    "tray_options": "As a case's [trays]",
    "sizing": "As a case's [sizing]",
}
_REPORTED = (
    *("pressure", "reflux_ratio", "boilup_ratio", "condenser_duty", "reboiler_duty", "condenser_temperature"),
    *(
        "reboiler_temperature",
        "side_duty",
        "pumparound_duty",
        "fitted_efficiency",
        "distillate_vapor_fraction",
        "heat_loss",
    ),
)


def _fluid_of(package: Block) -> Fluid:
    if isinstance(package, PropertiesData):
        return package.fluid
    from downcomer.idaes.host import HostFluid  # IDAES's modular packages take long to load

    return HostFluid(package)


@declare_process_block_class("Column", doc="A distillation column on real trays, at steady state.")
class ColumnData(UnitModelBlockData):  # type: ignore[misc]
    default_initializer = ColumnInitializer
    default_scaler = ColumnScaler

    CONFIG = ConfigBlock()
    CONFIG.declare("dynamic", ConfigValue(default=False, domain=In([False])))
    CONFIG.declare("has_holdup", ConfigValue(default=False, domain=In([False])))
    CONFIG.declare("property_package", ConfigValue(default=useDefault, domain=is_physical_parameter_block))
    CONFIG.declare("property_package_args", ConfigBlock(implicit=True))
    CONFIG.declare("case", ConfigValue(description="A path or a mapping, in place of the keys below. It fixes all."))
    for key, description in _OPTIONS.items():
        CONFIG.declare(key, ConfigValue(description=description))

    def _outline(self) -> Outline:
        config = self.config
        options = {key: config[key] for key in _OPTIONS if config[key] is not None}
        if len(self.flowsheet().time) > 1:
            raise CaseError("time: the column is at steady state, so put it in a flowsheet with one time point")
        if config.case is None:
            self._get_property_package()
            return outline_of_options(_fluid_of(config.property_package), options)
        if options:
            raise CaseError(f"case: it gives the whole column, so drop {', '.join(options)}")
        try:
            self._get_property_package()
        except ConfigurationError:  # the flowsheet has no default package
            self.properties = config.property_package = Properties(case=config.case)
        return outline_of_case(config.case, _fluid_of(config.property_package))

    def _add_stream(self, name: str, *, inlet: bool, steam: bool = False) -> Block:
        package, arguments = self.config.property_package, dict(self.config.property_package_args)
        ours = isinstance(package, PropertiesData)
        arguments |= {"defined_state": inlet or ours, "has_phase_equilibrium": True}
        arguments |= {"all_vapor": True} if steam and ours else {}
        self.add_component(f"{name}_state", states := package.build_state_block(self.flowsheet().time, **arguments))
        self.add_port(name, states)
        return states[self.flowsheet().time.first()]

    def build(self) -> None:
        super().build()
        with configuring():
            outline = self._outline()
        states = {name: self._add_stream(name, inlet=True, steam=n == STEAM) for n, name in outline.inlet_ports.items()}
        states |= {name: self._add_stream(name, inlet=False) for name in outline.product_ports.values()}
        assemble(self, outline, states, normalized=not states["bottoms"].config.defined_state)
        if outline.definition:
            fix_case_inlets(self, outline.definition, lambda state: state.define_state_vars())

    def state_blocks(self) -> list[Block]:
        return [self.component(f"{name}_state") for name in self.links]

    def fix_initialization_states(self) -> None:
        """Hold the inlets, unless the unit is fully specified as it is. The steam's flow is held only if it must be."""
        if degrees_of_freedom(self) <= 0:
            return
        steam = self.wiring.inlets.get(STEAM)
        last = [steam.flow_mol] if steam is not None and steam.flow_mol.is_variable_type() else []
        for state in self.wiring.inlets.values():
            boils = isinstance(state, StateData) and given_vapor_fraction(state) is not None
            for variable in state.define_state_vars().values():
                if not any(variable is each for each in [*last, *[state.temperature] * boils]):
                    variable.fix()
        if last and degrees_of_freedom(self) > 0:
            last[0].fix()

    def initialize(
        self,
        state_args: Mapping[str, Any] | None = None,
        outlvl: int = idaes.logger.NOTSET,
        solver: str | None = None,
        optarg: Mapping[str, Any] | None = None,
    ) -> None:
        """Run the default initializer. `state_args` are values for a single feed's variables that are not fixed.

        The column always initializes on our own solver, so `solver` and `optarg` have nothing to act on.
        """
        if state_args and len(self.wiring.outline.case.feeds) > 1:
            raise ConfigurationError("state_args: the column has several feeds; set the values on each port instead")
        for name, variable in next(iter(self.wiring.inlets.values())).define_state_vars().items():
            if (given := (state_args or {}).get(name)) is not None:
                for index, each in variable.items():
                    each.set_value(each.value if each.fixed else given if index is None else given[index])
        self.default_initializer().initialize(self, output_level=outlvl)

    def result(self) -> Result:
        """What `simulate` returns, for the present state. Raises ConvergenceError if that is no solution."""
        return result_of(self)

    def _get_performance_contents(self, time_point: float = 0) -> dict[str, Any]:
        found = (each for name in _REPORTED if (each := self.component(name)) is not None)
        return {
            "vars": {
                variable.local_name.replace("_", " ").title() + ("" if index is None else f" {index}"): each
                for variable in found
                for index, each in variable.items()
            }
        }

    def _get_stream_table_contents(self, time_point: float = 0) -> Any:
        ports = {name.replace("_", " ").title(): self.component(name) for name in self.links}
        return create_stream_table_dataframe(ports, time_point=time_point)
