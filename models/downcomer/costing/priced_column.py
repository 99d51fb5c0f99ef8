"""A solved column with its size and its costs, on the case's basis."""

import math
from dataclasses import replace
from functools import cached_property
from types import SimpleNamespace

from downcomer import shown
from downcomer.column.definition import ColumnDefinition
from downcomer.column.profile import Profile
from downcomer.column.topology import topology_of
from downcomer.costing.bases import BASES, estimate_of
from downcomer.costing.estimate import CostEstimate
from downcomer.costing.exchangers import Service
from downcomer.costing.process import Choices, Process, layout_of, ports_of
from downcomer.costing.services import heat_supplied, services_of
from downcomer.costing.sizing import Size, shell_dimensions, size_shell
from downcomer.errors import CaseError
from downcomer.thermo.flash import NoSuchState, State, flash_of


def heating_course(definition: ColumnDefinition, number: int) -> dict[str, State]:
    """A feed's states from its supply temperature on, all at the pressure that it is given at. Empty if it has none."""
    if not (supply := definition.case.feeds[number - 1].supply_temperature):
        return {}
    inlet = definition.feeds[number - 1]
    flash = flash_of(definition.thermo, inlet.supplied.pressure, inlet.stream.z)
    try:
        states = {"supply": flash.at_temperature(supply), "given": inlet.supplied}
    except NoSuchState as error:
        raise CaseError(f"feeds.{number}.supply_temperature: {error} at {shown.temperature(supply)}") from None
    if flash.gassy:
        return states
    superheated = max(state.vapor_fraction for state in states.values()) == 1
    return states | {"bubble": flash.bubble} | ({"dew": flash.dew} if superheated else {})


def _as_read(state: State) -> SimpleNamespace:
    return SimpleNamespace(T=state.temperature, P=state.pressure, h=state.enthalpy)


class PricedColumn:
    """Each figure is worked out when it is first asked for."""

    def __init__(self, profile: Profile) -> None:
        self.profile, self.readings, self.trays = profile, profile.readings, profile.definition.trays
        self._layout = layout_of(profile.definition)
        self.basis, self.choices = BASES[self._layout.options.basis], Choices()

    @cached_property
    def size(self) -> Size:
        return size_shell(self.profile, self.basis)

    @cached_property
    def flooding(self) -> float:
        return self.size.flooding_fraction or size_shell(self.profile, self.basis, rate=True).flooding_fraction or 0.0

    @cached_property
    def process(self) -> Process:
        """With no size, which the heat alone does not need."""
        definition = self.profile.definition
        reads = self.profile.state.read(ports_of(definition, topology_of(definition)).items())
        reads |= {f"side_duty.{number}": side for number, side in enumerate(definition.case.side_duties, 1)}
        reads |= {"given_steam": _as_read(definition.steam.supplied)} if definition.steam else {}
        for number, _ in enumerate(definition.feeds, 1):
            reads |= {f"{name}.{number}": _as_read(each) for name, each in heating_course(definition, number).items()}
        return Process(definition.thermo, self._layout, reads, self.choices)

    @cached_property
    def sized_process(self) -> Process:
        size = SimpleNamespace(diameter=self.size.diameter_m, **shell_dimensions(self.profile.definition, self.basis))
        return replace(self.process, reads=self.process.reads | {"size": size})

    @cached_property
    def services(self) -> list[Service]:
        return services_of(self.process)

    @cached_property
    def estimate(self) -> CostEstimate:
        return estimate_of(self.sized_process, self.services)

    @property
    def heat_supplied(self) -> float:
        return float(heat_supplied(self.process, self.services))

    @property
    def reflux_ratio(self) -> float:
        return math.inf if self.profile.definition.at_total_reflux else float(self.readings.reflux_ratio)
