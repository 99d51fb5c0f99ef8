"""IDAES's own tools, which ask for Ipopt by name and read its log."""

import pyomo.environ as pyo
import pytest
from idaes.core.solvers import get_solver
from idaes.core.solvers.homotopy import homotopy
from idaes.core.util.diagnostics_tools.convergence_analysis import IpoptConvergenceAnalysis
from idaes.core.util.diagnostics_tools.ipopt_halt_on_error import ipopt_solve_halt_on_error
from pyomo.common import Executable
from small_models import hock_schittkowski_71, root_of

import downcomer.idaes  # noqa: F401  it registers the stand-in

pytestmark = [
    pytest.mark.usefixtures("solver"),
    pytest.mark.skipif(Executable("ipopt").available(), reason="an Ipopt executable needs no stand-in"),
]


@pytest.mark.parametrize("objective", [False, True])
def test_homotopy_reaches_its_target(objective):
    model = root_of(2)
    if objective:
        model.cost = pyo.Objective(expr=model.x**2)
    assert homotopy(model, [model.square], [400])[:2] == ("optimal", 1)
    assert model.x.value == pytest.approx(20)


def test_homotopy_from_a_start_that_cannot_be_evaluated():
    model = root_of(2)
    model.x.value = 0
    model.root.set_value(pyo.sqrt(model.x) == model.square)
    assert homotopy(model, [model.square], [3])[:2] == ("optimal", 1)
    assert model.x.value == pytest.approx(9)


def test_homotopy_stops_where_the_solutions_end():
    model = root_of(2)
    condition, progress, _ = homotopy(model, [model.square], [-1.9])
    assert condition == "minStepLength"
    assert 0.45 < progress < 2 / 3.9


def test_the_convergence_analysis_reads_the_iterations_of_newton_s_method():
    solver = get_solver("ipopt_v2")
    results, *counts, _ = IpoptConvergenceAnalysis(root_of(2))._run_ipopt_with_stats(root_of(2), solver)
    assert counts == [results.solver.iterations, 0, 0]
    assert results.solver.iterations > 0


def test_halting_on_an_error_prints_the_constraint(capsys):
    model = root_of(2)
    model.root.set_value(pyo.log(model.x - 6) == 1)
    assert not pyo.check_optimal_termination(ipopt_solve_halt_on_error(model))
    assert "cannot evaluate root" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "arguments"),
    [("ipopt", {"solver_io": "nl"}), ("ipopt", {"tee": False}), ("ipopt_v2", {"solver_options": {"tol": 1e-9}})],
)
def test_the_factory_s_arguments_are_taken(name, arguments):
    solver, model = pyo.SolverFactory(name, **arguments), hock_schittkowski_71()
    solver.solve(model, options={"linear_solver": "MA57", "linear_system_scaling": "mc19", "ma57_pivtol": 0.1})
    assert model.cost() == pytest.approx(17.0140173)
    assert solver.has_linear_solver("mumps")
    assert not solver.has_linear_solver("no_such_thing")
