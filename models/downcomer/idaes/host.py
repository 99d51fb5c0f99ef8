"""A flowsheet's own modular property package as the column's thermodynamics.

Its formulas are read once from a stream of its own, and then serve numbers and Pyomo expressions like any of ours.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
from idaes.models.properties.modular_properties.base.generic_property import GenericParameterData
from idaes.models.properties.modular_properties.eos.ideal import Ideal
from pyomo.core import ConcreteModel, expr, value
from pyomo.environ import units

from downcomer.basis.basis import Basis, basis_of
from downcomer.case.components import databank_entry
from downcomer.case.load import load_chemistry
from downcomer.equations.variables import Block
from downcomer.errors import CaseError
from downcomer.pyomo.fluid import Fluid
from downcomer.pyomo.quantities import KELVIN, MOLAR_ENERGY, PASCAL, plain
from downcomer.solver.tape import record, replay
from downcomer.thermo.databank import Component
from downcomer.thermo.flash import Flash
from downcomer.thermo.maths import ATMOSPHERE, Value
from downcomer.thermo.protocol import Thermo

_CONSTANTS = {
    "molar_mass": ("mw", "kg/mol", units.kg / units.mol),
    "critical_temperature": ("temperature_crit", "K", KELVIN),
    "critical_pressure": ("pressure_crit", "Pa", PASCAL),
}


class _Formula:
    """Expressions of a stream's temperature, pressure and one phase's mole fractions, as a function of those."""

    def __init__(self, expressions: Sequence[Value], probe: Block, phase: str) -> None:
        self.tape, self.leaves = record(expressions)
        self.inputs = [
            probe.temperature,
            probe.pressure,
            *(probe.mole_frac_phase_comp[phase, j] for j in probe.component_list),
        ]
        self.factors = [
            value(plain(1.0 * unit, each.get_units()))
            for unit, each in zip((KELVIN, PASCAL), self.inputs, strict=False)
        ]
        own = set(map(id, self.inputs))
        if other := [each for each in self.leaves if not each.is_fixed() and id(each) not in own]:
            raise CaseError(
                f"property_package: its enthalpies or fugacities depend on {other[0].local_name}, and the column takes "
                "only those that are explicit in temperature, pressure and mole fractions"
            )

    def __call__(self, T: Value, P: Value, z: Sequence[Value], parameter: Callable[[Any], Value]) -> list[Value]:
        arguments = [T * self.factors[0], P * self.factors[1], *z]
        symbolic = any(hasattr(each, "is_expression_type") for each in arguments)
        if not symbolic:
            arguments = [np.float64(each) for each in arguments]
        given = dict(zip(map(id, self.inputs), arguments, strict=True))
        leaves = [given[id(leaf)] if id(leaf) in given else parameter(leaf) for leaf in self.leaves]
        with np.errstate(all="ignore"):
            return replay(self.tape, leaves, expr if symbolic else np)


def _live(leaf: Any) -> Value:
    """A parameter stays in the equations, so that it can be changed later."""
    return leaf / units.get_units(leaf) if leaf.is_variable_type() or leaf.is_parameter_type() else value(leaf)


class _HostThermo(Thermo):
    def __init__(
        self,
        host: "HostFluid",
        names: Sequence[str],
        components: Sequence[Component],
        parameter: Callable[[Any], Value],
    ) -> None:
        super().__init__(components)
        self._host, self._names, self._parameter = host, tuple(names), parameter

    def _of_all(self, formula: _Formula, T: Value, P: Value, z: Sequence[Value]) -> list[Value]:
        shares = dict(zip(self._names, z, strict=True))
        return formula(T, P, [shares.get(name, 0.0) for name in self._host.names], self._parameter)

    def k_values(self, T: Value, P: Value, x: Sequence[Value]) -> list[Value]:
        """An ideal liquid's fugacities are proportional to its mole fractions."""
        pure = self._host.fugacities(T, P, [1.0] * len(self._host.names), self._parameter)
        return [pure[self._host.names.index(name)] / P for name in self._names]

    def liquid_enthalpy(self, T: Value, P: Value, x: Sequence[Value], saturation: Value = None) -> Value:
        return self._of_all(self._host.liquid_enthalpy, T, P, x)[0]

    def vapor_enthalpy(self, T: Value, P: Value, y: Sequence[Value], saturation: Value = None) -> Value:
        return self._of_all(self._host.vapor_enthalpy, T, P, y)[0]


def _phases(package: Block) -> tuple[str, str]:
    """The liquid and the vapor."""
    if not isinstance(package, GenericParameterData):
        raise CaseError(
            f"property_package: {package.name} is neither downcomer.idaes.Properties nor a GenericParameterBlock; "
            "give one of those"
        )
    phases = [package.get_phase(name) for name in package.phase_list]
    liquid, vapor = (
        [p.local_name for p in phases if getattr(p, test)()] for test in ("is_liquid_phase", "is_vapor_phase")
    )
    if (len(phases), len(liquid), len(vapor)) != (2, 1, 1) or not package.config.phases_in_equilibrium:
        raise CaseError(f"property_package: give {package.name} one liquid and one vapor, and put them in equilibrium")
    if other := [p.config.equation_of_state for p in phases if p.config.equation_of_state is not Ideal]:
        raise CaseError(
            f"property_package: {package.name} uses {other[0].__name__}, and the column reads only Ideal. IDAES's "
            'cubic equations call compiled external functions; use downcomer.idaes.Properties with model="srk" or '
            '"peng-robinson".'
        )
    if len(package.get_phase_component_set()) < 2 * len(package.component_list):
        raise CaseError(
            f"property_package: a component of {package.name} is kept out of a phase; allow each in both, as a gas "
            "with a Henry constant if need be, or use downcomer.idaes.Properties"
        )
    return liquid[0], vapor[0]


def _constants(package: Block, name: str) -> dict[str, str]:
    found = {}
    for key, (attribute, symbol, unit) in _CONSTANTS.items():
        if (constant := package.get_component(name).component(attribute)) is not None:
            found[key] = f"{float(value(plain(constant, unit)))!r} {symbol}"
    return found


class HostFluid(Fluid):
    """Our databank serves only for first guesses, and for the densities and the like that trays and sizes need."""

    def __init__(self, package: Block) -> None:
        liquid, vapor = _phases(package)
        self.source, self.names, scratch = package.name, tuple(package.component_list), ConcreteModel()
        scratch.probe = package.build_state_block([0], defined_state=True)
        probe = scratch.probe[0]
        self.liquid_enthalpy, self.vapor_enthalpy = (
            _Formula([plain(probe.enth_mol_phase[phase], MOLAR_ENERGY)], probe, phase) for phase in (liquid, vapor)
        )
        self.fugacities = _Formula([plain(probe.fug_phase_comp[liquid, j], PASCAL) for j in self.names], probe, liquid)
        self._scratch = scratch
        own = {name: data for name in self.names if (data := self._own_data(package, name))}
        raw = {"components": list(self.names), "thermo": {"model": "ideal", "components": own}}
        super().__init__(load_chemistry(raw, Path(), ATMOSPHERE)[0], ATMOSPHERE)
        self.symbolic = _HostThermo(self, self.names, self.symbolic.components, _live)

    def _own_data(self, package: Block, name: str) -> dict[str, Any]:
        """The package's molar mass; and for a name that the databank lacks, all that an estimate of the rest needs."""
        constants = _constants(package, name)
        if databank_entry(name, ()):
            return {key: text for key, text in constants.items() if key == "molar_mass"}
        if len(constants) < len(_CONSTANTS):
            raise CaseError(
                f"property_package: the databank does not know {name}; give it mw, temperature_crit and pressure_crit"
            )
        pure: Any = SimpleNamespace(critical_temperature=float(constants["critical_temperature"].split()[0]))
        thermo = _HostThermo(self, [name], [pure], value)
        T = Flash(thermo, ATMOSPHERE, [1.0]).bubble.temperature
        heat_capacity = thermo.vapor_enthalpy(T + 1, ATMOSPHERE, [1.0]) - thermo.vapor_enthalpy(T, ATMOSPHERE, [1.0])
        return constants | {"boiling_point": f"{T!r} K", "ideal_gas_heat_capacity": f"{heat_capacity:.6g} J/mol/K"}

    def numeric(self, names: Sequence[str]) -> tuple[Basis, Thermo]:
        """A new one each time, for compiled equations keep the values that the parameters had."""
        basis = basis_of(self.chemistry, names, self.pressure)
        return basis, _HostThermo(self, names, list(basis.components.values()), value)

    def credit(self, record: dict[str, Any]) -> dict[str, Any]:
        source = f"the property package {self.source}"
        for sources in record["thermo"]["components"].values():
            sources |= dict.fromkeys(("vapor_pressure", "heat_of_vaporization", "ideal_gas_heat_capacity"), source)
        record["thermo"] |= {"source": source, "data": source}
        record["warnings"].append(
            f"K-values and enthalpies are those of {source}, which the stored case does not hold. Other properties, "
            "and any warning about the range of the data, are from Downcomer's databank."
        )
        return record
