"""The Ipopt inside CasADi, on the same callbacks as cyipopt gets.

Left to differentiate the problem itself, CasADi would multiply the infinite slopes of fixed entries by zero.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import casadi
import numpy as np

from downcomer.solver.callbacks import Callbacks, Iterate
from downcomer.solver.options import OptionError
from downcomer.solver.template import Indices, Vector

_dense = casadi.Sparsity.dense


class _Function(casadi.Callback):  # type: ignore[misc]
    """A Python function of vectors, which returns the entries of one matrix. CasADi takes a NaN as a failure."""

    def __init__(self, function: Callable[..., Any], lengths: Sequence[int], sparsity: Any) -> None:
        super().__init__()
        self._function, self._lengths, self._sparsity = function, lengths, sparsity
        self.construct("callback", {})

    def get_n_in(self) -> int:
        return len(self._lengths)

    def get_sparsity_in(self, number: int) -> Any:
        return _dense(self._lengths[number], min(self._lengths[number], 1))

    def get_sparsity_out(self, _: int) -> Any:
        return self._sparsity

    def has_eval_buffer(self) -> bool:
        return True

    def eval_buffer(self, arguments: Sequence[Any], results: Sequence[Any]) -> int:
        vectors = [
            np.frombuffer(each) if each else np.zeros(n) for each, n in zip(arguments, self._lengths, strict=True)
        ]
        try:
            entries = self._function(*vectors)
        except FloatingPointError:
            entries = np.nan
        if results[0]:
            np.frombuffer(results[0])[:] = entries
        return 0


def _sparse(
    entries: Callable[..., Vector], lengths: Sequence[int], shape: tuple[int, int], rows: Indices, columns: Indices
) -> _Function:
    """Entries in any order, which add up where they repeat, in CasADi's order."""
    sparsity, places = casadi.Sparsity.triplet(*shape, rows.tolist(), columns.tolist(), True)
    places, count = np.array(places, dtype=np.intp), sparsity.nnz()
    return _Function(lambda *vectors: np.bincount(places, entries(*vectors), count), lengths, sparsity)


def check_options(options: Mapping[str, Any]) -> None:
    x = casadi.MX.sym("x")

    def takes(chosen: Mapping[str, Any]) -> bool:
        try:
            casadi.nlpsol("ipopt", "ipopt", {"x": x, "f": x}, {"ipopt": dict(chosen)})
        except RuntimeError:
            return False
        return True

    for name, setting in () if takes(options) else options.items():
        if not takes({name: setting}):
            raise OptionError.of(name, setting)


def run(callbacks: Callbacks, start: Iterate, options: Mapping[str, Any]) -> tuple[str, Iterate, int]:
    n, m = len(start.variables), callbacks.count
    # CasADi does not keep these alive, so each needs a name until the solve ends.
    objective = _Function(callbacks.objective, [n], _dense(1))
    gradient = _Function(callbacks.gradient, [n], _dense(n))
    constraints = _Function(callbacks.constraints, [n], _dense(m))
    jacobian = _sparse(callbacks.jacobian, [n], (m, n), *callbacks.jacobianstructure())
    upper_hessian = _sparse(callbacks.hessian, [n, m, 1], (n, n), *reversed(callbacks.hessianstructure()))
    stop = _Function(lambda *_: not callbacks.go_on(), [0] * casadi.nlpsol_n_out(), _dense(1))

    x, p, weight, weights = (casadi.MX.sym("vector", length) for length in (n, 0, 1, m))
    settings = {
        "grad_f": casadi.Function("gradient", [x, p], [objective(x), gradient(x)]),
        "jac_g": casadi.Function("jacobian", [x, p], [constraints(x), jacobian(x)]),
        "hess_lag": casadi.Function("hessian", [x, p, weight, weights], [upper_hessian(x, weights, weight)]),
        "iteration_callback": stop,
        "no_nlp_grad": True,
        "calc_lam_p": False,
        "inputs_check": False,
        "print_time": False,
        "show_eval_warnings": False,
        "ipopt": dict(options),
    }
    try:
        ipopt = casadi.nlpsol("ipopt", "ipopt", {"x": x, "f": objective(x), "g": constraints(x)}, settings)
    except RuntimeError:
        check_options(options)
        raise
    limits = dict(zip(("lbx", "ubx", "lbg", "ubg"), callbacks.limits, strict=True))
    found = ipopt(x0=start.variables, lam_g0=start.constraint_multipliers, lam_x0=start.bound_multipliers, **limits)
    stats = ipopt.stats()
    last = Iterate(*(found[name].full().ravel() for name in ("x", "lam_g", "lam_x")))
    return stats["return_status"], last, max(stats["iter_count"], 0)
