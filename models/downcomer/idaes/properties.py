"""Our thermodynamics as an IDAES property package."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from idaes.core import Component, LiquidPhase, PhysicalParameterBlock, VaporPhase, declare_process_block_class
from pyomo.common.config import ConfigValue
from pyomo.core import Param, Set
from pyomo.environ import units

from downcomer.case import values
from downcomer.case.load import load_chemistry
from downcomer.equations.flash import flash_temperature
from downcomer.errors import CaseError
from downcomer.idaes.errors import configuring
from downcomer.idaes.state import BUILT, ON_DEMAND, State
from downcomer.pyomo.fluid import Fluid
from downcomer.pyomo.outline import definition_of_case
from downcomer.pyomo.quantities import as_text
from downcomer.thermo.flash import Flash, NoSuchState

if TYPE_CHECKING:
    Properties: Any

_THERMO_KEYS = ("model", "data", "heat_of_mixing", "vapor_association", "alpha", "table", "table_pressure", "pairs")
_SCALING = {"temperature": 1e-2, "pressure": 1e-5, "enth_mol": 1e-4, "enth_mol_phase": 1e-4}
_SCALING |= dict.fromkeys(("mole_frac_comp", "mole_frac_phase_comp", "phase_frac", "boiling_extent"), 10.0)


def _pascals(pressure: Any) -> float:
    try:
        return values.pressure(as_text(pressure, "Pa"))
    except ValueError as error:
        raise CaseError(f"pressure: {error}") from None


@declare_process_block_class("Properties", doc="Vapor and liquid on any of Downcomer's thermodynamic models.")
class PropertiesData(PhysicalParameterBlock):  # type: ignore[misc]
    CONFIG = PhysicalParameterBlock.CONFIG()
    CONFIG.declare("components", ConfigValue(description="Names, synonyms or CAS numbers"))
    for key in _THERMO_KEYS:
        CONFIG.declare(key, ConfigValue(description="As in a case's [thermo]"))
    CONFIG.declare("own_components", ConfigValue(description="As a case's [thermo.components]"))
    CONFIG.declare("pressure", ConfigValue(description="A typical one, for the choice of a model and for estimates"))
    CONFIG.declare("case", ConfigValue(description="A case, in place of all the other keys"))

    def _fluid(self) -> Fluid:
        config = self.config
        thermo = {key: config[key] for key in _THERMO_KEYS} | {"components": config.own_components}
        thermo = {key: entry for key, entry in thermo.items() if entry is not None}
        if config.case is not None:
            if thermo or config.components or config.pressure is not None:
                raise CaseError("case: it gives the components and their thermodynamics, so drop the other keys")
            return Fluid.of_definition(definition_of_case(config.case)[0])
        pressure = _pascals("1 atm" if config.pressure is None else config.pressure)
        raw = {"thermo": thermo} | ({} if config.components is None else {"components": config.components})
        return Fluid(load_chemistry(raw, Path(), pressure)[0], pressure)

    def build(self) -> None:
        super().build()
        with configuring():
            self.fluid = fluid = self._fluid()
        self._state_block_class = State
        self.Liq, self.Vap = LiquidPhase(), VaporPhase()
        for name in fluid.names:
            self.add_component(name, Component())
        masses = {name: each.molar_mass for name, each in zip(fluid.names, fluid.symbolic.components, strict=True)}
        self.mw_comp = Param(self.component_list, initialize=masses, units=units.kg / units.mol)
        self.phase_equilibrium_list = {f"PE{k}": [name, ("Vap", "Liq")] for k, name in enumerate(fluid.names, 1)}
        self.phase_equilibrium_idx = Set(initialize=list(self.phase_equilibrium_list))
        for name, factor in _SCALING.items():
            self.set_default_scaling(name, factor)

    def boiling_temperature(
        self, pressure: Any, mole_fractions: Mapping[str, float], vapor_fraction: float = 0
    ) -> float:
        """K: at which a stream has that vapor fraction. 0 gives the bubble point, and 1 the dew point."""
        names, thermo = self.fluid.names, self.fluid.symbolic
        if unknown := [name for name in mole_fractions if name not in names]:
            raise CaseError(f"mole_fractions: {unknown[0]} is not among the components, {', '.join(names)}")
        if abs(sum(mole_fractions.values()) - 1) > 1e-6 or not 0 <= vapor_fraction <= 1:
            raise CaseError("mole_fractions, vapor_fraction: give fractions that add up to 1, and one from 0 to 1")
        flash = Flash(thermo, _pascals(pressure), [mole_fractions.get(name, 0.0) for name in names])
        try:
            return flash_temperature(thermo, flash.at_vapor_fraction(vapor_fraction))
        except NoSuchState as error:
            raise CaseError(f"pressure: {error}; check it") from None

    @classmethod
    def define_metadata(cls, metadata: Any) -> None:
        metadata.add_properties(
            {name: {"method": None} for name in BUILT} | {name: {"method": f"_{name}"} for name in ON_DEMAND}
        )
        metadata.add_default_units(
            {"time": units.s, "length": units.m, "mass": units.kg, "amount": units.mol, "temperature": units.K}
        )
