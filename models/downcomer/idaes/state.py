"""The state block of `Properties`: a stream in phase equilibrium, and what else IDAES's units ask of it."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import idaes.logger
from idaes.core import (
    EnergyBalanceType,
    MaterialBalanceType,
    MaterialFlowBasis,
    StateBlock,
    StateBlockData,
    declare_process_block_class,
)
from idaes.core.util.exceptions import PropertyNotSupportedError
from idaes.core.util.initialization import revert_state_vars
from pyomo import core
from pyomo.common.config import Bool, ConfigValue
from pyomo.core import Constraint, Expression, Reference, Var
from pyomo.environ import units

from downcomer.idaes.scaler import StateScaler
from downcomer.idaes.state_initializer import StateInitializer, hold_states, solve_states
from downcomer.pyomo.quantities import KELVIN, MOLAR_ENERGY, PASCAL
from downcomer.pyomo.stream import PHASES, add_saturation, add_stream, evaluate_formulas, state_variables
from downcomer.solver.restatement import restate
from downcomer.thermo.maths import Value
from downcomer.thermo.volume_and_entropy import has_entropy, molar_entropy, molar_volume

if TYPE_CHECKING:
    State: Any

BUILT = (
    *("flow_mol", "mole_frac_comp", "temperature", "pressure", "phase_frac", "mole_frac_phase_comp"),
    *("enth_mol", "enth_mol_phase", "flow_mol_phase", "flow_mol_phase_comp", "flow_mol_comp"),
)
ON_DEMAND = (
    *("entr_mol", "entr_mol_phase", "vol_mol_phase", "dens_mol", "dens_mol_phase", "dens_mass_phase"),
    *("flow_vol", "flow_vol_phase", "mw", "mw_comp", "mw_phase", "flow_mass", "flow_mass_comp", "mass_frac_comp"),
    *("temperature_bubble", "temperature_dew"),
)


class _States(StateBlock):  # type: ignore[misc]
    default_initializer = StateInitializer
    default_scaler = StateScaler

    def fix_initialization_states(self) -> None:
        hold_states(self)
        for state in self.values():
            if not state.config.defined_state:
                state.sum_mole_frac_out.deactivate()

    def initialize(
        self,
        state_args: Mapping[str, Any] | None = None,
        state_vars_fixed: bool = False,
        hold_state: bool = False,
        outlvl: int = idaes.logger.NOTSET,
        solver: str | None = None,
        optarg: Mapping[str, Any] | None = None,
    ) -> Any:
        """IDAES's older way. It always runs on our own solver, so `solver` and `optarg` have nothing to act on."""
        flags = None if state_vars_fixed else hold_states(self, state_args)
        sums = [each.sum_mole_frac_out for each in self.values() if not each.config.defined_state]
        sums = [constraint for constraint in sums if constraint.active]
        try:
            for constraint in sums:
                constraint.deactivate()
            solve_states(self)
        except BaseException:
            self.release_state(flags)
            raise
        finally:
            for constraint in sums:
                constraint.activate()
        return flags if hold_state else self.release_state(flags)

    def release_state(self, flags: Any, outlvl: int = idaes.logger.NOTSET) -> None:
        if flags is not None:
            revert_state_vars(self, flags)


@declare_process_block_class("State", block_class=_States)
class StateData(StateBlockData):  # type: ignore[misc]
    """It is always in phase equilibrium, whatever `has_phase_equilibrium` says: its state leaves no other choice."""

    CONFIG = StateBlockData.CONFIG()
    CONFIG.declare("all_vapor", ConfigValue(default=False, domain=Bool, description="A vapor at any temperature"))

    def build(self) -> None:
        super().build()
        add_stream(self, self.params.fluid, all_vapor=self.config.all_vapor)
        names = self.component_list
        self.flow_mol_comp = Expression(names, rule=lambda _, j: self.flow_mol * self.mole_frac_comp[j])
        self.flow_mol_phase = Expression(PHASES, rule=lambda _, p: self.flow_mol * self.phase_frac[p])
        self.flow_mol_phase_comp = Expression(
            PHASES, names, rule=lambda _, p, j: self.flow_mol_phase[p] * self.mole_frac_phase_comp[p, j]
        )
        self.enthalpy_flow_terms = Expression(PHASES, rule=lambda _, p: self.flow_mol_phase[p] * self.enth_mol_phase[p])
        if not self.config.defined_state:
            self.sum_mole_frac_out = Constraint(expr=sum(self.mole_frac_comp.values()) == 1)

    def define_state_vars(self) -> dict[str, Var]:
        return state_variables(self)

    def get_material_flow_terms(self, p: str, j: str) -> Value:
        return self.flow_mol_phase_comp[p, j]

    def get_enthalpy_flow_terms(self, p: str) -> Value:
        return self.enthalpy_flow_terms[p]

    def _once(self, name: str, rule: Callable[..., Value], *indexes: Any) -> Any:
        if self.component(name) is None:
            self.add_component(name, Expression(*indexes, rule=rule))
        return self.component(name)

    def get_material_density_terms(self, p: str, j: str) -> Value:
        def rule(_: Any, p: str, j: str) -> Value:
            return self.mole_frac_phase_comp[p, j] * self.dens_mol_phase[p]

        return self._once("material_density_terms", rule, PHASES, self.component_list)[p, j]

    def get_energy_density_terms(self, p: str) -> Value:
        def rule(_: Any, p: str) -> Value:
            return self.enth_mol_phase[p] * self.dens_mol_phase[p] - units.convert(self.pressure, units.J / units.m**3)

        return self._once("energy_density_terms", rule, PHASES)[p]

    def default_material_balance_type(self) -> Any:
        return MaterialBalanceType.componentTotal

    def default_energy_balance_type(self) -> Any:
        return EnergyBalanceType.enthalpyTotal

    def get_material_flow_basis(self) -> Any:
        return MaterialFlowBasis.molar

    def _by_phase(self, name: str, function: Callable[..., Value], unit: Any, lowest: float | None = None) -> None:
        """A variable, and the block `<name>_equations` that gives it."""
        self.add_component(name, variable := Var(PHASES, units=unit, bounds=(lowest, None)))
        self.add_component(f"{name}_equations", block := core.Block())
        T, P, thermo = self.temperature / KELVIN, self.pressure / PASCAL, self.params.fluid.symbolic

        @block.Constraint(PHASES)
        def formula(_: Any, p: str) -> Value:
            z = [self.mole_frac_phase_comp[p, j] for j in self.component_list]
            return variable[p] == function(thermo, T, P, z, self.enth_mol_phase[p] / MOLAR_ENERGY, p == "Vap") * unit

        restate(block)
        evaluate_formulas(block)

    def _entr_mol_phase(self) -> None:
        if not has_entropy(self.params.fluid.symbolic):
            raise PropertyNotSupportedError(
                f'{self.params.name} has no entropy, since "constant-alpha" and a vapor with dimers define none. '
                "Use another model, or vapor_association=False."
            )
        self._by_phase("entr_mol_phase", molar_entropy, MOLAR_ENERGY / KELVIN)

    def _vol_mol_phase(self) -> None:
        self._by_phase("vol_mol_phase", molar_volume, units.m**3 / units.mol, lowest=1e-9)

    def _mean(self, by_phase: Any) -> Value:
        return sum(self.phase_frac[p] * by_phase[p] for p in PHASES)

    def _entr_mol(self) -> None:
        self.entr_mol = Expression(expr=self._mean(self.entr_mol_phase))

    def _dens_mol(self) -> None:
        self.dens_mol = Expression(expr=1 / self._mean(self.vol_mol_phase))

    def _dens_mol_phase(self) -> None:
        self.dens_mol_phase = Expression(PHASES, rule=lambda _, p: 1 / self.vol_mol_phase[p])

    def _dens_mass_phase(self) -> None:
        self.dens_mass_phase = Expression(PHASES, rule=lambda _, p: self.mw_phase[p] / self.vol_mol_phase[p])

    def _flow_vol(self) -> None:
        self.flow_vol = Expression(expr=sum(self.flow_vol_phase.values()))

    def _flow_vol_phase(self) -> None:
        self.flow_vol_phase = Expression(PHASES, rule=lambda _, p: self.flow_mol_phase[p] * self.vol_mol_phase[p])

    def _mw_comp(self) -> None:
        self.mw_comp = Reference(self.params.mw_comp)

    def _mw(self) -> None:
        self.mw = Expression(expr=sum(z * self.params.mw_comp[j] for j, z in self.mole_frac_comp.items()))

    def _mw_phase(self) -> None:
        masses = self.params.mw_comp
        self.mw_phase = Expression(
            PHASES, rule=lambda _, p: sum(self.mole_frac_phase_comp[p, j] * masses[j] for j in masses)
        )

    def _flow_mass(self) -> None:
        self.flow_mass = Expression(expr=self.flow_mol * self.mw)

    def _flow_mass_comp(self) -> None:
        masses = self.params.mw_comp
        self.flow_mass_comp = Expression(self.component_list, rule=lambda _, j: self.flow_mol_comp[j] * masses[j])

    def _mass_frac_comp(self) -> None:
        masses = self.params.mw_comp
        self.mass_frac_comp = Expression(
            self.component_list, rule=lambda _, j: self.mole_frac_comp[j] * masses[j] / self.mw
        )

    def _saturation(self, name: str, vapor_fraction: int) -> None:
        """Indexed by the pair of phases, as in IDAES's modular packages."""
        self.add_component(f"{name}_equations", block := core.Block())
        add_saturation(block, self, self.params.fluid, vapor_fraction)
        self.add_component(name, Reference({("Vap", "Liq"): block.temperature}))

    def _temperature_bubble(self) -> None:
        self._saturation("temperature_bubble", 0)

    def _temperature_dew(self) -> None:
        self._saturation("temperature_dew", 1)
