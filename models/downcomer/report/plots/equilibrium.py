"""The equilibrium behind a solved column, worked out again from the case that its result holds."""

from functools import cached_property
from pathlib import Path

import numpy as np

from downcomer.basis.basis import basis_of
from downcomer.case.load import load_chemistry
from downcomer.errors import CaseError
from downcomer.report.key_components import present
from downcomer.report.tables import Record, charge
from downcomer.thermo.bubble import bubble_points, k_matrix
from downcomer.thermo.maths import Array

_AGREEMENT = 1e-3
_LEAN = np.concatenate([np.geomspace(1e-33, 1e-4, 60), np.geomspace(1.5e-4, 0.05, 40), np.linspace(0.055, 0.5, 60)])


class Equilibrium:
    """Arrays are by stage and by component, of those that enter. Raises CaseError if the model has changed since."""

    def __init__(self, record: Record) -> None:
        case, stages = record["case"], record["stages"]
        self.names = present(record)
        self.x, self.y = (np.array([[stage[phase][name] for name in self.names] for stage in stages]) for phase in "xy")
        self.T, self.P = (np.array([stage[key] for stage in stages]) for key in ("temperature_K", "pressure_Pa"))
        thermo = case["thermo"] if "thermo" in record else case["thermo"] | {"data": "chemsep"}  # as first released
        chemistry, _ = load_chemistry({"components": case["components"], "thermo": thermo}, Path(), self.P[0])
        fed = np.array(list(map(charge(record).get, self.names)))
        self.thermo = basis_of(chemistry, self.names, float(self.P[0])).thermo((fed / fed.sum()).tolist())
        self.y_star = k_matrix(self.thermo, self.T, self.P, self.x) * self.x
        # A condenser may be below its bubble point, and a dry tray above it. Their x and y are in equilibrium.
        unboiling = [not (stage["stage"] and stage["liquid_flow_mol_s"]) for stage in stages]
        self.y_star[unboiling] = self.y[unboiling]
        if not np.abs(self.y_star.sum(axis=1) - 1).max() < _AGREEMENT:
            raise CaseError("thermo: this release's data do not give the stored temperatures; run the case again")

    @cached_property
    def curve(self) -> tuple[Array, Array, Array, Array]:
        """A binary's x, y, T and P from end to end. P is that of the stages which have that liquid."""
        lean = np.column_stack([_LEAN, 1 - _LEAN])
        x = np.vstack([lean, lean[-2::-1, ::-1]])
        odds, here = (np.log(np.maximum(each, 1e-300)) @ [1, -1] for each in (x, self.x))
        P = np.interp(odds, np.sort(here), self.P[np.argsort(here)])
        T, y = bubble_points(self.thermo, P, x)
        return x, y, T, P

    def enthalpies(self, x: Array, y: Array, T: Array, P: Array) -> tuple[Array, Array]:
        """Of saturated liquids and vapors."""
        with np.errstate(all="ignore"):
            liquid, vapor = self.thermo.liquid_enthalpy(T, P, list(x.T)), self.thermo.vapor_enthalpy(T, P, list(y.T))
        return liquid + 0 * T, vapor + 0 * T
