"""A component as a case means it: the databank's, the user's own, or the databank's with some of the user's data."""

import math
from collections.abc import Collection
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from downcomer.case import formulas
from downcomer.case.formulas import Formula
from downcomer.case.thermo_options import OwnComponent
from downcomer.errors import CaseError
from downcomer.thermo.association import dimerization_of
from downcomer.thermo.corrections import with_best_data
from downcomer.thermo.correlations import HeatOfVaporization, IdealGasHeatCapacity, Property, VaporPressure
from downcomer.thermo.corresponding_states import acentric_factor, ambrose_walton, chen_heat, watson
from downcomer.thermo.databank import Component, Dimerization
from downcomer.thermo.maths import ATMOSPHERE
from downcomer.thermo.names import exact_component, find_component
from downcomer.thermo.transport import ESTIMATORS

OWN = "the case"

_REQUIRED = {
    "molar_mass": '"46.03 g/mol"',
    "critical_temperature": '"588 K"',
    "critical_pressure": '"58.1 bar"',
    "ideal_gas_heat_capacity": '"52 J/mol/K"',
}
_CONSTANTS = (
    *list(_REQUIRED)[:3],
    *("acentric_factor", "boiling_point", "melting_point", "liquid_volume", "uniquac_r", "uniquac_q"),
)
_ANY_TEMPERATURE = (0.0, math.inf)


def databank_entry(name: str, given: Collection[str]) -> Component | None:
    """The component to which the user's data apply, if any. Data that are complete take no synonym for it."""
    try:
        return exact_component(name) if all(key in given for key in _REQUIRED) else find_component(name)
    except ValueError:
        return None


def _vapor_pressure(formula: Formula, Tc: float, Pc: float) -> VaporPressure:
    (a, b, c, d, e), shift = formula.padded(), math.log(formulas.VAPOR_PRESSURE.factor(formula, 1.0))
    if formula.equation == "wagner":
        number, terms = 200, (a, b, c, d, Pc)
    elif formula.equation == "dippr-101":
        number, terms = 101, (a + shift, b, c, d, e)
    else:
        base, (zero, degree) = math.log(10) if formula.equation == "antoine" else 1.0, formula.temperature_scale()
        number, terms = 10, (a * base + shift, b * base * degree, c * degree - zero, 0.0, 0.0)
    return VaporPressure(number, terms, formula.range or (0.0, Tc), Tc, OWN)


def _heat_of_vaporization(formula: Formula, molar_mass: float, Tb: float, Tc: float) -> HeatOfVaporization:
    a, b, c, d, e = formula.padded()
    a *= formulas.HEAT_OF_VAPORIZATION.factor(formula, molar_mass)
    if formula.equation == "watson":
        return replace(watson(a, Tb, Tc, OWN), fitted_range=formula.range or (0.0, Tc))
    return HeatOfVaporization(106, (1000 * a, b, c, d, e), formula.range or (0.0, Tc), Tc, OWN)


def _heat_capacity(formula: Formula, molar_mass: float, Tc: float) -> IdealGasHeatCapacity:
    factor, (a, b, c, d, e) = 1000 * formulas.HEAT_CAPACITY.factor(formula, molar_mass), formula.padded()
    if formula.equation == "dippr-107":
        return IdealGasHeatCapacity(
            107, (a * factor, b * factor, c, d * factor, e), formula.range or _ANY_TEMPERATURE, Tc, OWN
        )
    zero, degree = formula.temperature_scale()
    in_kelvin = factor * np.polynomial.Polynomial(formula.coefficients)(
        np.polynomial.Polynomial([-zero / degree, 1 / degree])
    )
    terms = replace(formula, coefficients=tuple(in_kelvin.coef.astype(float).tolist())).padded()
    return IdealGasHeatCapacity(100, terms, formula.range or _ANY_TEMPERATURE, Tc, OWN)


def _dimerization(formula: Formula) -> Dimerization:
    base, (a, b) = math.log(10) if formula.equation == "log10" else 1.0, formula.coefficients
    return Dimerization(a * base - math.log(formulas.DIMERIZATION.factor(formula, 1.0)), b * base, OWN)


class _Builder:
    """Lays the user's data over the databank's, estimates what neither has, and refuses what cannot be right."""

    def __init__(self, name: str, own: OwnComponent, base: Component | None) -> None:
        self.name, self.own, self.base = name, own, base
        self.constants = {key: value for key in _CONSTANTS if (value := getattr(own, key)) is not None}
        self.known: dict[str, Any] = (vars(base) if base else {"name": name, "cas": None}) | self.constants

    def error(self, key: str, problem: str) -> CaseError:
        return CaseError(f"thermo.components.{self.name}.{key}: {problem}")

    def _check_complete(self) -> None:
        own, lacking = self.own, [f"{k} = {v}" for k, v in _REQUIRED.items() if getattr(self.own, k) is None]
        if own.vapor_pressure is None and own.boiling_point is None and own.acentric_factor is None:
            lacking.append("one of vapor_pressure, boiling_point and acentric_factor")
        if lacking:
            raise CaseError(
                f"thermo.components.{self.name}: the databank lacks it, so add keys such as {'; '.join(lacking)}"
            )

    def _vapor_pressure(self, Tc: float, Pc: float) -> VaporPressure:
        own = self.own
        try:
            omega = acentric_factor(own.boiling_point, ATMOSPHERE, Tc, Pc) if own.boiling_point else own.acentric_factor
        except ValueError:
            problem = f"it does not fit a critical point of {Tc:.1f} K and {Pc / 1e5:.3g} bar; check all three"
            raise self.error("boiling_point", problem) from None
        if own.vapor_pressure is None and self.base and not own.boiling_point:
            return self.base.vapor_pressure
        if own.vapor_pressure is None:
            return ambrose_walton(omega or 0.0, Tc, Pc)
        fit, check = _vapor_pressure(own.vapor_pressure, Tc, Pc), "check the equation, the units and the signs"
        pressures = fit.unextended(Tc * np.linspace(0.55, 0.999, 20))
        if not (np.diff(pressures) > 0).all():
            raise self.error("vapor_pressure", f"it does not rise with the temperature; {check}")
        if not 1 / 3 < pressures[-1] / Pc < 3:
            found = (
                f"{pressures[-1] / 1e5:.3g} bar at the critical temperature, for a critical pressure of {Pc / 1e5:.3g}"
            )
            raise self.error("vapor_pressure", f"it gives {found}; {check}")
        if own.boiling_point and abs((Tb := fit.boiling_point(ATMOSPHERE)) - own.boiling_point) > 2:
            raise self.error("vapor_pressure", f"it boils at {Tb:.1f} K at 1 atm, and not at boiling_point; {check}")
        return fit

    def _heats(self, Tb: float, Tc: float, Pc: float) -> dict[str, Any]:
        own, molar_mass, found = self.own, self.known["molar_mass"], dict[str, Any]()
        if own.heat_of_vaporization:
            heat = found["heat_of_vaporization"] = _heat_of_vaporization(own.heat_of_vaporization, molar_mass, Tb, Tc)
            if not 15 < heat(Tb) / Tb < 300:
                problem = f"it gives {heat(Tb) / 1e3:.3g} kJ/mol, where {88 * Tb / 1e3:.3g} is usual; check its unit"
                raise self.error("heat_of_vaporization", problem)
        elif not self.base:
            found["heat_of_vaporization"] = chen_heat(Tb, Tc, Pc)
        if own.ideal_gas_heat_capacity:
            Cp = found["heat_capacity"] = _heat_capacity(own.ideal_gas_heat_capacity, molar_mass, Tc)
            if not 20 < Cp(np.float64(Tb)) < 20_000 * molar_mass:
                problem = (
                    f"it gives {Cp(np.float64(Tb)):.3g} J/mol/K at the boiling point, which no gas has; check its unit"
                )
                raise self.error("ideal_gas_heat_capacity", problem)
        return found

    def component(self) -> Component:
        own, known = self.own, self.known
        if self.base is None:
            self._check_complete()
        Tc, Pc = known["critical_temperature"], known["critical_pressure"]
        with np.errstate(all="ignore"):
            fit = known["vapor_pressure"] = self._vapor_pressure(Tc, Pc)
            known |= self._heats(min(fit.boiling_point(ATMOSPHERE), 0.95 * Tc), Tc, Pc)
        known.setdefault("acentric_factor", -1 - math.log10(fit(0.7 * Tc) / Pc))
        constant = {name: value for name in ESTIMATORS if (value := getattr(own, name))}
        if own.liquid_density:
            constant["liquid_density"] /= 1000 * known["molar_mass"]
        fits = {name: Property(2, (value, 0, 0, 0, 0), _ANY_TEMPERATURE, Tc, OWN) for name, value in constant.items()}
        known["transport"] = tuple((dict(known.get("transport", ())) | fits).items())
        if own.dimerization:
            known |= {"dimerization": _dimerization(own.dimerization), "acid": True}
        if groups := own.unifac_groups:
            known["own_groups"] = groups
            known["acid"] = known.get("acid") or any(name.endswith("COOH") for name, _ in groups)
            known["hydrocarbon"] = all(set(name) <= set("ACHY23=-") for name, _ in groups)
        if self.base is None or self.constants:
            known["source"] = f"{OWN} for {', '.join(self.constants)}; else {self.base.source}" if self.base else OWN
        return Component(**known)


@lru_cache(maxsize=1024)
def resolve(name: str, own: OwnComponent | None, data: str | None) -> Component:
    """Raises CaseError if the user's data are incomplete or cannot be right."""
    base = find_component(name) if own is None else databank_entry(name, own.model_dump(exclude_none=True))
    if base and data is None:
        base = with_best_data(base)
    component = _Builder(name, own, base).component() if own else base
    assert component is not None
    return replace(component, dimerization=component.dimerization or dimerization_of(component))
