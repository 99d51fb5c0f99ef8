"""`SolverFactory("downcomer")` on models that are no columns, through both copies of Ipopt."""

import signal
import threading

import numpy as np
import pyomo.environ as pyo
import pytest
from small_models import hock_schittkowski_71, root_of

from downcomer.solver import ipopt
from downcomer.solver.program import Program


def test_a_published_optimum(solver):
    model = hock_schittkowski_71()
    results = solver.solve(model)
    assert pyo.check_optimal_termination(results)
    assert ipopt.interface() in results.solver.message
    assert [each.value for each in model.x.values()] == pytest.approx([1, 4.7429996, 3.8211500, 1.3794083])


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
def test_a_dual_is_the_slope_of_the_objective_whatever_the_sense_and_the_scaling(solver, sense):
    model = hock_schittkowski_71()
    model.cost.expr, model.cost.sense = model.cost.expr * int(sense), sense
    model.scaling_factor = pyo.Suffix(direction=pyo.Suffix.EXPORT)
    model.scaling_factor.update_values([(model.product, 0.01), (model.x[1], 10), (model.cost, 3)])
    solver.solve(model)
    cost, dual = model.cost(), model.dual[model.product]
    model.least = 25.01
    solver.solve(model)
    assert cost == pytest.approx(17.0140173 * int(sense))
    assert (model.cost() - cost) / 0.01 == pytest.approx(dual, rel=1e-3)


def test_a_solution_can_be_loaded_later(solver):
    model = hock_schittkowski_71()
    results = solver.solve(model, load_solutions=False)
    assert model.cost() == 16
    model.solutions.load_from(results)
    assert model.cost() == pytest.approx(17.0140173)


def test_a_square_system(solver):
    model = root_of(2)
    solver.solve(model)
    assert model.x.value == pytest.approx(2**0.5)


@pytest.mark.parametrize(("value", "condition"), [(2, "optimal"), (3, "infeasible")])
def test_a_constraint_on_fixed_variables_is_checked_and_not_counted(solver, value, condition):
    model = root_of(2)
    model.also = pyo.Constraint(expr=model.square == value)
    assert solver.solve(model).solver.termination_condition == condition


def test_an_objective_whose_only_constraint_is_on_fixed_variables(solver):
    model = root_of(2)
    model.root.set_value(model.square >= 1)
    model.cost = pyo.Objective(expr=(model.x - model.square) ** 2)
    solver.solve(model)
    assert model.x.value == pytest.approx(2)


def test_a_failed_solve_says_so_and_leaves_the_model_alone(solver):
    model = root_of(-2)
    assert solver.solve(model).solver.termination_condition == "infeasible"
    assert model.x.value == 1


def test_options_reach_ipopt(solver):
    solver.options["max_iter"] = 1
    results = solver.solve(hock_schittkowski_71(), options={"max_cpu_time": 60})
    assert results.solver.termination_condition == "maxIterations"
    with pytest.raises(ValueError, match="no_such_thing"):
        solver.solve(hock_schittkowski_71(), options={"no_such_thing": 1})


def test_what_ipopt_cannot_do_is_refused_by_name(solver):
    model = root_of(2)
    model.x.domain = pyo.Integers
    with pytest.raises(ValueError, match="continuous variables only; fix or relax x"):
        solver.solve(model)
    model = root_of(2)
    model.compiled = pyo.ExternalFunction(lambda x: x)
    model.cost = pyo.Objective(expr=model.compiled(model.x))
    with pytest.raises(ValueError, match="external function compiled"):
        solver.solve(model)


def test_an_interrupt_stops_ipopt_and_is_raised(solver, monkeypatch):
    """Rosenbrock's valley takes 21 iterations. The signal is sent from Ipopt's third."""
    model, iterations = pyo.ConcreteModel(), []
    model.x, model.y = pyo.Var(initialize=-1.2), pyo.Var(initialize=1)
    model.cost = pyo.Objective(expr=(1 - model.x) ** 2 + 100 * (model.y - model.x**2) ** 2)

    class AskedEachIteration(threading.Event):
        def is_set(self):
            iterations.append(None)
            if len(iterations) == 3:
                signal.raise_signal(signal.SIGINT)
            return super().is_set()

    monkeypatch.setattr(threading, "Event", AskedEachIteration)
    handler = signal.getsignal(signal.SIGINT)
    with pytest.raises(KeyboardInterrupt):
        solver.solve(model)
    assert 3 <= len(iterations) <= 5
    assert model.x.value == -1.2
    assert signal.getsignal(signal.SIGINT) is handler


def test_values_and_derivatives_are_exact_in_blocks_that_share_a_template():
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(5), initialize=lambda _, i: 0.3 + 0.1 * i)
    model.p = pyo.Param(initialize=1.7, mutable=True)

    @model.Block(range(4))
    def link(block, i):
        a, b = model.x[i], model.x[i + 1]
        block.shared = pyo.Expression(expr=pyo.exp(a * b) / (1 + a))
        block.smooth = pyo.Constraint(expr=block.shared * pyo.log(b) + a**b + pyo.sqrt(model.p * a) - pyo.tanh(b) == 0)
        block.pieces = pyo.Constraint(expr=pyo.Expr_if(a <= 0.45, a**3, -pyo.sin(a * b)) + abs(-block.shared) == 0)

    program = Program(model)
    vector, weights, free = program.read(), np.linspace(1, 2, 8), program.free()
    assert program.rows(vector) == pytest.approx([pyo.value(row.body) for row in program.constraints])

    def jacobian(at):
        matrix = np.zeros((8, len(vector)))
        np.add.at(matrix, program.jacobian_structure, program.jacobian(at))
        return matrix

    hessian = np.zeros((len(vector), len(vector)))
    np.add.at(hessian, program.hessian_structure, program.hessian(vector, weights))
    hessian += np.tril(hessian, -1).T
    for k in free:
        up, down = (vector + step * np.eye(len(vector))[k] for step in (1e-6, -1e-6))
        assert jacobian(vector)[:, k] == pytest.approx((program.rows(up) - program.rows(down)) / 2e-6)
        assert hessian[k] == pytest.approx(weights @ (jacobian(up) - jacobian(down)) / 2e-6)
    assert len(program.jacobian(vector)) == 16


def test_a_square_system_keeps_a_trace_exact_beside_a_large_term(solver):
    model = pyo.ConcreteModel()
    model.trace, model.heat = pyo.Var(bounds=(0, 1), initialize=0.5), pyo.Var(initialize=1)
    model.balance = pyo.Constraint(expr=model.trace * model.heat == 3e-4)
    model.duty = pyo.Constraint(expr=model.heat * (1 + model.trace) == 3e9)
    assert "Newton" in solver.solve(model).solver.message
    assert model.trace.value == pytest.approx(1e-13, rel=1e-9, abs=0)
    with pytest.raises(ValueError, match="no_such_thing"):
        solver.solve(model, options={"no_such_thing": 1})


def test_a_square_system_keeps_to_its_bounds_and_its_inequalities(solver):
    model = root_of(4)
    model.negative = pyo.Constraint(expr=model.x <= 0)
    model.x.value = -1
    assert solver.solve(model).solver.termination_condition == "optimal"
    model.x.setlb(-1.5)
    assert solver.solve(model).solver.termination_condition == "infeasible"
    model.x.bounds, model.x.value = (0.5, None), 1
    assert solver.solve(model).solver.termination_condition == "infeasible"


def test_a_start_with_huge_terms_does_not_loosen_the_tolerance(solver):
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(initialize=25), pyo.Var(initialize=0)
    model.curve = pyo.Constraint(expr=pyo.exp(model.x) == 2)
    model.cost = pyo.Objective(expr=(model.y - 1) ** 2)
    pyo.assert_optimal_termination(solver.solve(model))
    assert model.x.value == pytest.approx(np.log(2), rel=1e-7)


def test_variables_that_run_off_to_infinity_are_no_solution(solver):
    """The residual of 1 is nothing beside terms of 1e13."""
    model = pyo.ConcreteModel()
    model.a, model.b = pyo.Var(initialize=1e13), pyo.Var(initialize=1e13)
    model.one = pyo.Constraint(expr=model.a - model.b == 0)
    model.other = pyo.Constraint(expr=model.a - model.b == 1)
    assert not pyo.check_optimal_termination(solver.solve(model))
