"""A formulation, compiled; and its optimum, by Ipopt with exact derivatives."""

import threading
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from downcomer.case.paths import Path, Quantity
from downcomer.column.compiled import CompiledColumn
from downcomer.column.profile import Profile
from downcomer.column.topology import Address
from downcomer.column.variable_index import VariableIndex
from downcomer.design.nlp.formulation import GOAL, TRAY_FLOODING, TRAY_LOAD, Formulation
from downcomer.design.nlp.streams import CORNERS
from downcomer.design.objectives import COST, SIZE
from downcomer.design.problem import ON_BOUND, Setting
from downcomer.equations.links import FORMULA
from downcomer.equations.network import Network, Node, Place
from downcomer.equations.variables import MOLE_FRACTION, NUMBER
from downcomer.solver import ipopt
from downcomer.solver.merit import Minimizing
from downcomer.solver.problem import SOLVED, Problem
from downcomer.solver.template import Indices, Vector
from downcomer.thermo.protocol import Thermo

_OPTIONS = {
    "constr_viol_tol": 1e-8,
    "max_iter": 40,
    "mu_init": 1e-6,
    "bound_push": 1e-6,
    "bound_frac": 1e-6,
    "bound_relax_factor": 0.0,
    "bound_mult_init_method": "mu-based",
    "constr_mult_init_max": 1e8,
    "nlp_scaling_method": "none",
    "mumps_permuting_scaling": 0,
    "mumps_scaling": 0,
    "mumps_pivot_order": 0,
    "min_refinement_steps": 0,
    "line_search_method": "penalty",
}
"""It starts from a solved column, and is scaled already. A filter would circle around a corner of the cost."""
_OBJECTIVE_SIZE = 10.0
_PENALTY = 1e3
"""On a limit's excess, as a multiple of the objective."""
_RESERVE = 1e-7
"""By which a limit is aimed inside its bound, so that rounding leaves it kept."""
_SMALLEST_FRACTION = 1e-7
_STRIDE, _MOST_STRIDES = 0.2, 25
_DEPTH = 5
"""Of formulas that read other formulas."""


@dataclass(frozen=True)
class _Compiled:
    index: VariableIndex
    lower: Vector
    upper: Vector
    formulas: tuple[Indices, Indices]
    """The rows that give a variable outright, and the positions of those variables."""
    plain: Indices
    """The positions of the variables that may pass through zero and have no typical size."""


@lru_cache(maxsize=16)
def _compile(thermo: Thermo, nodes: tuple[tuple[Place, Node], ...], thread: int) -> _Compiled:
    """A mole fraction gets no bounds. Its equations keep it within them, and a barrier on a trace only slows Ipopt."""
    index = VariableIndex(Network(thermo, dict(nodes), {}))
    lower, upper, plain = np.full(len(index.fixed), -np.inf), np.full(len(index.fixed), np.inf), []
    for unit, places in index.like_units.items():
        for name, variable in index.variables(places[0]).items():
            at, kind = index.positions(unit, name).ravel(), variable.dimension
            for side, bound in zip((lower, upper), kind.bounds, strict=True):
                side[at] = side[at] if bound is None or kind is MOLE_FRACTION else bound
            plain += at.tolist() * (not kind.positive and kind.floor == NUMBER.floor)
    rows = [(row, *index.equation(row)) for row in range(index.program.constraint_count)]
    given = [(row, index.at(at, name.removesuffix(FORMULA))[0]) for row, at, name, _ in rows if name.endswith(FORMULA)]
    return _Compiled(index, lower, upper, (np.array(given)[:, 0], np.array(given)[:, 1]), np.array(plain))


@dataclass(frozen=True)
class Optimum:
    setting: Setting
    value: float
    profile: Profile
    """With the inputs of the start: a guess from which to rate the new setting."""


class DesignProgram:
    """`vector` is the start, and then each optimum in turn."""

    def __init__(self, form: Formulation) -> None:
        self.form, self._column = form, CompiledColumn(form.definition)
        self._compiled = _compile(form.network.thermo, tuple(form.network.nodes.items()), threading.get_ident())
        self.index = index = self._compiled.index
        self.lower, self.upper, self.free = self._compiled.lower.copy(), self._compiled.upper.copy(), ~index.fixed
        self._chosen = {each: self.position(form.decisions[each.path].address) for each in form.variables}
        self.free[self._positions(form.freed)], self.free[self._positions(form.held)] = True, False
        self.free[list(self._chosen.values())] = True
        for address, (low, high) in form.bounds.items():
            self.lower[index.at(*address)], self.upper[index.at(*address)] = low, high
        self.lower[clearances := self._positions({(COST, name) for name in self._clearances()})] = -np.inf
        self.clearances, self.excesses = clearances, self._positions({(at, "excess") for at in form.limits.values()})
        self._shared = self._shared_positions()
        self._column_vector = self._column.vector(form.column.profile)
        self.vector = np.ones(len(self.free))
        self.vector[index.fixed] = 0.0
        self.vector[self._shared[0]] = self._column_vector[self._shared[1]]
        for address, value in form.values.items():
            if (at := index.at(*address)).size:
                self.vector[at] = value
        self.vector[index.each("limit", "reserve")] = _RESERVE
        self.slopes = np.zeros(len(self.free))
        """Of the objective by each input and each bound, from the multipliers."""

    def position(self, address: Address) -> int:
        return int(self.index.at(*address)[0])

    def _positions(self, addresses: set[Address]) -> Indices:
        return np.concatenate([np.zeros(0, np.intp), *(self.index.at(*address) for address in addresses)])

    def _clearances(self) -> list[str]:
        names = self.index.variables(COST) if COST in self.form.network.nodes else ()
        return [name for name in names if name.startswith("clearance")]

    def _shared_positions(self) -> tuple[Indices, Indices]:
        """Of the column's own variables: here, and in the column's vector."""
        pairs = [
            (self.index.at(place, name), self._column.index.at(place, name))
            for place in self.form.topology.network.nodes
            for name in self.index.variables(place)
        ]
        here, there = map(np.concatenate, zip(*pairs, strict=True))
        return here, there

    def round_corners(self, rounding: float) -> None:
        """A clearance keeps a reserve for what the rounding blurs, unless it starts with less, as on a pinch."""
        self.vector[self.position((CORNERS, "rounding"))] = rounding
        rows, positions = self._compiled.formulas
        for _ in range(_DEPTH):
            residuals = (self.index.program.rows(self.vector) - self.index.program.lower)[rows]
            self.vector[positions] -= np.where(np.isfinite(residuals), residuals, 0.0)
        if self.form.variables:
            self.lower[self.clearances] = 3 * rounding

    def pinned(self) -> list[Indices]:
        """The trays' loads, wherever nothing else would keep the highest of them at 1."""
        form, flooding = self.form, self.index.each(TRAY_FLOODING, "load")
        lower_limit = any(each.path == "diameter" and each.sign < 0 for each in form.problem.constraints)
        wider_pays = form.definition.needs_area or flooding.size or lower_limit
        tight = form.variables and form.problem.objective.pays_for_diameter and not wider_pays
        return [loads for loads in (flooding, *[self.index.each(TRAY_LOAD, "load")] * (not tight)) if loads.size]

    def _sizes(self) -> Vector:
        scales = self.index.equations(self._column.typical).scales
        size = np.where(scales.fraction, np.hypot(self.vector, _SMALLEST_FRACTION), scales.size(self.vector))
        size[self._compiled.plain] = np.hypot(self.vector[self._compiled.plain], 1.0)
        size[self.excesses] = 1 / _PENALTY
        for variable, at in self._chosen.items():
            span = self.upper[at] - self.lower[at]
            size[at] = size[at] if variable.is_spec else min(span, max(abs(self.vector[at]), span / 100))
        return size

    def _find_slopes(self, multipliers: Vector, jacobian: Vector) -> None:
        rows, positions = self.index.program.jacobian_structure
        self.slopes[:] = -np.bincount(positions, multipliers[rows] * jacobian, len(self.vector))

    def _scaling(self, free: Indices) -> tuple[Vector, Vector, Vector]:
        """Each variable's size, the scale of each row, and the scaled Jacobian."""
        rows, positions = self.index.program.jacobian_structure
        size = np.zeros(len(self.vector))
        size[free] = self._sizes()[free]
        entries, largest = (
            self.index.program.jacobian(self.vector) * size[positions],
            np.zeros(self.index.program.row_count),
        )
        np.maximum.at(largest, rows, np.abs(np.nan_to_num(entries)))
        scale = 1 / np.where(largest > 0, largest, 1.0)
        return size[free], scale, entries * scale[rows]

    def _residuals_of_goal(self, goal: int) -> Vector:
        """The weights with which the residuals of the goal and of the costs turn its variable into its formula."""
        program, (rows, given) = self.index.program, self._compiled.formulas
        weights, own = np.zeros(program.constraint_count), rows[given == goal][0]
        in_goal = program.jacobian_structure[0] == own
        slopes = np.bincount(
            program.jacobian_structure[1][in_goal], program.jacobian(self.vector)[in_goal], len(self.vector)
        )
        weights[rows], weights[own] = slopes[given], -1.0
        return weights

    def _by_ipopt(self, free: Indices, lower: Vector, upper: Vector) -> bool:
        goal, (size, row_scale, _) = self.position((GOAL, "value")), self._scaling(free)
        typical = abs(self.vector[goal]) or 1.0
        on_vector, on_residuals = np.zeros(len(self.vector)), self._residuals_of_goal(goal)
        on_vector[goal], on_vector[self.excesses], scale = 1.0, _PENALTY * typical, _OBJECTIVE_SIZE / typical
        program = Minimizing(self.index.program, on_vector, on_residuals)
        size[free == goal] = typical
        problem = Problem(program, self.vector, free, lower[free], upper[free], size, np.append(row_scale, scale))
        outcome = ipopt.solve(problem, _OPTIONS | {"tol": self._tolerance})
        if outcome.status in SOLVED:
            self.vector = outcome.vector
            self._find_slopes(
                outcome.multipliers.constraints / scale - on_residuals, self.index.program.jacobian(self.vector)
            )
        return outcome.status in SOLVED

    def _in_strides(self, free: Indices) -> bool:
        """Within a box around the decisions, which moves on for as long as the optimum lies on its side."""
        chosen, reach = list(self._chosen.values()), _STRIDE
        for _ in range(_MOST_STRIDES):
            lower, upper, stride = self.lower.copy(), self.upper.copy(), reach * self._sizes()[chosen]
            lower[chosen] = np.maximum(lower[chosen], self.vector[chosen] - stride)
            upper[chosen] = np.minimum(upper[chosen], self.vector[chosen] + stride)
            before = self.vector[chosen]
            if not self._by_ipopt(free, lower, upper):
                if (reach := reach / 5) < _STRIDE / 100:
                    break
            elif (np.abs(self.vector[chosen] - before) < 0.99 * stride).all():
                return True
        return False

    def _optimize(self, pins: list[int], rounding: float) -> bool:
        """Where a long step fails, as among the corners of a cost, it takes short ones, with blunter corners first."""
        self.vector[pins], free = 1.0, np.setdiff1d(np.flatnonzero(self.free), pins)
        if not self._chosen:
            return self._by_adjoint(free)
        if self._by_ipopt(free, self.lower, self.upper):
            return True
        for width in (100 * rounding, 10 * rounding, rounding):
            self.round_corners(width)
            self.vector[pins] = 1.0
            found = self._in_strides(free)
        return found

    def _by_adjoint(self, free: Indices) -> bool:
        """With nothing to move, the start is the optimum, and its multipliers solve one linear system."""
        rows, positions = self.index.program.jacobian_structure
        size, row_scale, entries = self._scaling(free)
        matrix = sparse.csc_array((entries, (rows, positions)), (len(row_scale), len(self.vector)))[:, free]
        try:
            multipliers = splu(matrix).solve(size * (free == self.position((GOAL, "value"))), "T") * row_scale
        except (RuntimeError, ValueError):
            return False
        self._find_slopes(multipliers, self.index.program.jacobian(self.vector))
        return bool(np.isfinite(self.slopes).all())

    def _setting(self) -> Setting:
        moved = {}
        for variable, at in self._chosen.items():
            number = Quantity(float(self.form.decisions[variable.path].number(self.vector[at])), variable.low.unit)
            coordinate, (low, high) = variable.coordinate(number), variable.bounds
            moved[variable.path] = variable.at(
                low if coordinate < low + ON_BOUND else high if coordinate > high - ON_BOUND else coordinate
            )
        return {**self.form.design.setting, **moved}

    def solve(self, rounding: float) -> Optimum | None:
        """None if Ipopt fails. A tray that is pinned hands over to another that has come up to it, if that pays."""
        self.round_corners(rounding)
        self._tolerance = 1e-3 * rounding
        groups = self.pinned()
        pins, tried = [int(loads[np.argmax(self.vector[loads])]) for loads in groups], set[int]()
        while not tried.issuperset(pins) or not tried:
            tried.update(pins or [-1])
            if not self._optimize(pins, rounding):
                return None
            eased = 1e-6 * abs(self.vector[self.position((GOAL, "value"))])
            for k, loads in enumerate(groups if self._chosen else ()):
                rivals = [int(at) for at in loads if self.vector[at] > 1 - 1e-5 and at not in tried]
                pins[k] = rivals[0] if rivals and self.slopes[pins[k]] > eased else pins[k]
        self._column_vector[self._shared[1]] = self.vector[self._shared[0]]
        value = float(self.vector[self.position((GOAL, "value"))])
        return Optimum(self._setting(), value, self._column.profile(self._column_vector))

    def marginal(self, path: Path) -> float | None:
        """The objective's slope by a spec or an input, for each SI unit."""
        if (decision := self.form.decisions.get(path)) is None:
            return None
        here = self.vector[at := self.position(decision.address)]
        rate = np.imag(decision.number(here * (1 + 1e-20j))) / (here * 1e-20) if decision.spec else 1.0
        return float(self.slopes[at] / rate)

    def price_of_limit(self, number: int) -> float:
        """What the objective loses as the limit is tightened by 1 in its level."""
        if place := self.form.limits.get(number):
            return float(self.slopes[self.position((place, "reserve"))])
        if self.form.problem.constraints[number].path == "flooding" and self.form.column.size.sized_by == "flooding":
            at = self.position((SIZE, "design_load"))  # the diameter follows that limit
            return float(-self.slopes[at] * self.vector[at])
        return 0.0
