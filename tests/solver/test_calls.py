"""The calls, options and suffixes of Pyomo's own interfaces to Ipopt."""

import re

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common.util import NoOptimalSolutionError
from small_models import hock_schittkowski_71, root_of

from downcomer.solver.marks import Definitions
from downcomer.solver.options import for_library


def with_suffixes(model, direction, *names):
    for name in names:
        model.add_component(name, pyo.Suffix(direction=direction))
    return model


@pytest.mark.parametrize(
    "options",
    [
        {"tol": np.float64(1e-9), "max_iter": np.int64(50), "acceptable_tol": np.float32(1e-7)},
        {"tol": "1e-9", "max_iter": "50", "mu_init": "1d-2", "mu_strategy": "adaptive"},
        {"max_iter": 1e3, "mu_init": 1, "bound_relax_factor": 0, "max_cpu_time": 60, "max_wall_time": None},
        {"halt_on_ampl_error": "yes", "wantsol": 1, "outlev": 0, "OF_mu_init": 0.01, "linear_solver": "MUMPS"},
        {"hessian_approximation": "limited-memory", "expect_infeasible_problem": False},
        {"nlp_scaling_method": "user-scaling"},
    ],
)
def test_options_are_taken_in_any_spelling_and_in_silence(solver, options, capfd):
    model = with_suffixes(hock_schittkowski_71(), pyo.Suffix.EXPORT, "scaling_factor")
    model.scaling_factor.update_values([(model.product, 0.01), (model.x[1], 10), (model.cost, 3)])
    pyo.assert_optimal_termination(solver.solve(model, options=options))
    assert model.cost() == pytest.approx(17.0140173)
    pyo.assert_optimal_termination(solver.solve(root_of(2), options=options))
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    ("name", "setting"),
    [
        ("tol", "small"),
        ("tol", -1),
        ("max_iter", 1.5),
        ("mu_strategy", "best"),
        ("mu_strategy", 1),
        ("print_level", 13),
    ],
)
def test_a_wrong_setting_is_named(solver, name, setting):
    with pytest.raises(ValueError, match=name):
        solver.solve(hock_schittkowski_71(), options={name: setting})


def test_each_number_gets_the_type_that_ipopt_documents(solver, tmp_path):
    listing = {"print_options_documentation": "yes", "print_options_mode": "doxygen", "print_advanced_options": "yes"}
    solver.solve(hock_schittkowski_71(), options=listing, logfile=tmp_path / "log")
    entries = (tmp_path / "log").read_text().split("\\anchor OPT_")[1:]
    kinds = {entry.split()[0]: found[1] for entry in entries if (found := re.search("this (real|integer) op", entry))}
    ours = {name: kind for name, kind in kinds.items() if not re.match(r"ma\d\d|pardiso|spral|wsmp", name)}
    typed = for_library(dict.fromkeys(ours, "1"))
    assert len(ours) > 100
    assert {name: "integer" if isinstance(typed[name], int) else "real" for name in ours} == ours


def test_every_way_to_give_an_option_reaches_ipopt(solver, tmp_path):
    (tmp_path / "ipopt.opt").write_text("max_iter 2\n")
    for arguments in (
        {"options_string": "tol=1e-9 max_iter=2"},
        {"solver_options": {"maxit": 2}, "symbolic_solver_labels": True, "export_defined_variables": False},
        {"options": {"option_file_name": tmp_path / "ipopt.opt"}},
    ):
        assert solver.solve(hock_schittkowski_71(), **arguments).solver.iterations == 2
    assert solver.solve(hock_schittkowski_71(), timelimit=1e-9).solver.termination_condition == "maxTimeLimit"
    solver.set_options("max_iter=2")
    with pytest.raises(NoOptimalSolutionError):
        solver.solve(hock_schittkowski_71(), raise_exception_on_nonoptimal_result=True)
    with pytest.raises(TypeError, match="no argument max_iter"):
        solver.solve(hock_schittkowski_71(), max_iter=2)


@pytest.mark.parametrize(
    ("build", "runs"), [(hock_schittkowski_71, 1), (lambda: root_of(2), 1), (lambda: root_of(-2), 2)]
)
def test_the_screen_and_the_files_get_the_same_log_of_every_run(solver, build, runs, tmp_path, capsys):
    first, second = tmp_path / "first.log", tmp_path / "second.log"
    solver.solve(build(), tee=True, logfile=first, options={"output_file": second})
    assert capsys.readouterr().out == first.read_text() == second.read_text()
    assert first.read_text().count("Number of Iterations....:") == runs
    solver.solve(build(), logfile=first, options={"print_level": 5})
    assert capsys.readouterr().out == ""
    assert "EXIT" in first.read_text()


def test_the_results_hold_the_time_the_objective_and_on_request_the_solution(solver):
    model = hock_schittkowski_71()
    results = solver.solve(model)
    assert 0 < results.solver.time < 60
    assert results.problem.upper_bound == pytest.approx(model.cost())
    model.solutions.store_to(results)
    assert results.solution(0).variable["x[1]"]["Value"] == model.x[1].value


def test_suffixes_can_be_asked_for_in_the_call(solver):
    model = hock_schittkowski_71()
    model.del_component("dual")
    results = solver.solve(model, suffixes=["dual", "ipopt_z.*"], load_solutions=False)
    with_suffixes(model, pyo.Suffix.IMPORT, "dual", "ipopt_zL_out").solutions.load_from(results)
    assert model.dual[model.product] == pytest.approx(0.55229366)
    assert model.ipopt_zL_out[model.x[0]] == pytest.approx(1.08787121)


def test_with_no_objective_every_dual_is_zero(solver):
    model = with_suffixes(root_of(2), pyo.Suffix.IMPORT, "dual")
    solver.solve(model)
    assert model.dual[model.root] == 0
    model = hock_schittkowski_71()
    solver.solve(model)
    model.cost.deactivate()
    model.sphere.deactivate()
    solver.solve(model)
    assert list(model.dual.items()) == [(model.product, 0)]


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_a_bound_s_multiplier_is_the_slope_of_the_objective(solver, sense):
    model = with_suffixes(pyo.ConcreteModel(), pyo.Suffix.IMPORT, "ipopt_zL_out", "ipopt_zU_out", "rc")
    x, y = model.x, model.y = pyo.Var(bounds=(0, 20), initialize=10), pyo.Var(bounds=(3, 9), initialize=5)
    model.cost = pyo.Objective(expr=int(sense) * ((x - 25) ** 2 + y**2), sense=sense)
    with_suffixes(model, pyo.Suffix.EXPORT, "scaling_factor").scaling_factor[model.cost] = 7
    solver.solve(model)
    found = [suffix[each] for suffix in (model.ipopt_zL_out, model.ipopt_zU_out, model.rc) for each in (x, y)]
    assert found == pytest.approx(int(sense) * np.array([0, 6, -10, 0, -10, 6]), abs=1e-5)


def test_a_warm_start_from_the_multipliers_needs_next_to_no_iterations(solver):
    model = with_suffixes(hock_schittkowski_71(), pyo.Suffix.IMPORT, "ipopt_zL_out", "ipopt_zU_out")
    with_suffixes(model, pyo.Suffix.EXPORT, "ipopt_zL_in", "ipopt_zU_in").dual.direction = pyo.Suffix.IMPORT_EXPORT
    assert solver.solve(model).solver.iterations > 5
    model.ipopt_zL_in.update(model.ipopt_zL_out)
    model.ipopt_zU_in.update(model.ipopt_zU_out)
    warm = "warm_start_init_point=yes warm_start_bound_push=1e-9 warm_start_mult_bound_push=1e-9 mu_init=1e-9"
    assert solver.solve(model, options_string=warm).solver.iterations <= 1


def test_a_constraint_that_is_substituted_away_has_the_dual_that_it_would_have_had(solver):
    duals = []
    for kind in (pyo.Constraint, Definitions):
        model = hock_schittkowski_71()
        x, pair = model.x, pyo.Var([0, 1], initialize=5)
        model.pair, model.pairs = pair, kind([0, 1])
        model.pairs[0], model.pairs[1] = pair[0] == x[0] * x[1], pair[1] == pair[0] * x[2]
        model.product.set_value(pair[1] * x[3] >= 25)
        solver.solve(model)
        duals.append({constraint.name: dual for constraint, dual in model.dual.items()})
    assert duals[1] == pytest.approx(duals[0])
