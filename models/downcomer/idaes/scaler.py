"""Scaling factors for the column and for the streams of `Properties`, by what each variable and equation measures."""

from typing import Any

from idaes.core.scaling import CustomScalerBase
from pyomo.core import Constraint, Var, value
from pyomo.environ import units

from downcomer.equations.column import STEAM
from downcomer.equations.variables import Block
from downcomer.pyomo.quantities import MOLAR_ENERGY, MOLAR_FLOW, plain
from downcomer.solver.marks import Definitions

_ENTHALPY = 1e-4
_BY_WORD = {
    **dict.fromkeys(("T", "temperature", "cooling"), 1e-2),
    **dict.fromkeys(("h", "enth", "enthalpy"), _ENTHALPY),
    **dict.fromkeys(("P", "pressure"), 1e-5),
    **dict.fromkeys(("x", "y", "z", "frac", "fraction", "fractions", "recovery", "extent"), 10.0),
    "entr": 1e-2,
}
_FLOWS = {"L", "V", "D", "flow", "material"}
_HEATS = {"duty", "energy", "loss"}


def _factor(item: Any, flow: float) -> float:
    """`flow` is the factor of a molar flow."""
    component = item.parent_component()
    if isinstance(component, Definitions) or component.local_name == "formula":
        return _factor(item.expr.args[0], flow)
    if component.local_name in ("term", "vol_mol_phase"):
        size = abs(item.value or 1.0)
        return 1 / (max(size, 1.0) if component.local_name == "term" else size)
    words = component.local_name.split("_")
    if "drop" in words or "hydraulics" in words:
        return 1e-3
    if _HEATS.intersection(words) and "share" not in words:
        return flow * _ENTHALPY
    if _FLOWS.intersection(words):
        return flow * (10.0 if "mass" in words else 1.0)
    if component.ctype is Constraint and words[-1] in ("ratio", "recovery", "feed"):  # each is multiplied by a flow
        return flow
    return next((_BY_WORD[word] for word in words if word in _BY_WORD), 1.0)


class _ByName(CustomScalerBase):  # type: ignore[misc]
    """Scales each variable and equation by what its name says that it measures."""

    def _scale(self, blocks: list[Block], kind: Any, flow: float, overwrite: bool) -> None:
        for block in blocks:
            for item in block.component_data_objects(kind, descend_into=False):
                if item.parent_block() is block:  # and not a reference
                    self.set_component_scaling_factor(item, _factor(item, flow), overwrite=overwrite)


class StateScaler(_ByName):
    """Scales a stream. A flow with no factor yet is scaled by `default_scaling_factors`, or else by its value."""

    def variable_scaling_routine(self, model: Block, overwrite: bool = False, submodel_scalers: Any = None) -> None:
        given = self.default_scaling_factors.get("flow_mol") or (
            not overwrite and self.get_scaling_factor(model.flow_mol)
        )
        flow = given or 1 / (model.flow_mol.value or 1.0)
        self._scale(list(model.block_data_objects()), Var, flow, overwrite)
        for terms, factor in ((model.flow_mol_phase_comp, flow), (model.enthalpy_flow_terms, flow * _ENTHALPY)):
            for term in terms.values():
                self.set_component_scaling_factor(term, factor, overwrite=overwrite)

    def constraint_scaling_routine(self, model: Block, overwrite: bool = False, submodel_scalers: Any = None) -> None:
        self._scale(list(model.block_data_objects()), Constraint, 1.0, overwrite)


class ColumnScaler(_ByName):
    """Scales flows and duties by the feeds' present flows, so fix or propagate those first."""

    def _scale_flows(self, state: Block, flow: float, overwrite: bool) -> None:
        """A modular package leaves these to its user."""
        for name, factor, unit in (
            ("flow_mol", flow, MOLAR_FLOW),
            ("flow_mol_phase", flow, MOLAR_FLOW),
            ("enth_mol_phase", _ENTHALPY, MOLAR_ENERGY),
        ):
            for each in getattr(state, name).values():
                in_si = value(plain(1.0 * units.get_units(each), unit))
                self.set_component_scaling_factor(each, factor * in_si, overwrite=overwrite)

    def _routine(self, model: Block, kind: Any, method: str, overwrite: bool, submodel_scalers: Any) -> None:
        feeds = [state for number, state in model.wiring.inlets.items() if number != STEAM]
        flow = 1 / (sum(value(plain(state.flow_mol, MOLAR_FLOW)) for state in feeds) or 1.0)
        for states in model.state_blocks():
            for state in states.values() if kind is Var else ():
                self._scale_flows(state, flow, overwrite)
            self.call_submodel_scaler_method(states, method, submodel_scalers=submodel_scalers, overwrite=overwrite)
        self._scale(
            [model, model.readings, *model.links.values(), *model.mesh.block_data_objects()], kind, flow, overwrite
        )

    def variable_scaling_routine(self, model: Block, overwrite: bool = False, submodel_scalers: Any = None) -> None:
        self._routine(model, Var, "variable_scaling_routine", overwrite, submodel_scalers)

    def constraint_scaling_routine(self, model: Block, overwrite: bool = False, submodel_scalers: Any = None) -> None:
        self._routine(model, Constraint, "constraint_scaling_routine", overwrite, submodel_scalers)
