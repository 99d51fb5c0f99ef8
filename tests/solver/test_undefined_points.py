"""A value or a derivative that is not finite gives the answer, or an error that says where."""

import math

import pyomo.environ as pyo
import pytest


def cost_law(law, start=0, size=50):
    model = pyo.ConcreteModel()
    model.q, model.cost = pyo.Var(initialize=start), pyo.Var()
    model.size = pyo.Constraint(expr=model.q == size)
    model.law = pyo.Constraint(expr=model.cost == law(model.q))
    return model


@pytest.mark.parametrize("objective", [False, True])
@pytest.mark.parametrize(
    ("law", "start", "size"),
    [
        (lambda q: 10 * q**0.65, 0, 50),
        (lambda q: q**1.5, 0, 50),
        (lambda q: q * pyo.log(q), None, 50),
        (lambda q: 1 / q, 0, 50),
        (pyo.sqrt, -4, 50),
        (pyo.sqrt, math.nan, 50),
        (lambda q: pyo.sqrt(-q), 0, -50),
        (pyo.asin, 1, 0.5),
    ],
)
def test_a_start_that_cannot_be_evaluated_is_left(solver, law, start, size, objective):
    model = cost_law(law, start, size)
    if objective:
        model.least = pyo.Objective(expr=model.cost)
    pyo.assert_optimal_termination(solver.solve(model))
    assert model.cost.value == pytest.approx(law(size))


def test_a_solution_at_which_the_slope_is_infinite(solver):
    model = cost_law(lambda q: 10 * q**0.65, start=5, size=0)
    pyo.assert_optimal_termination(solver.solve(model))
    assert model.cost.value == 0


def test_an_optimum_on_the_bound_at_which_a_power_ends(solver):
    model = pyo.ConcreteModel()
    model.q = pyo.Var(bounds=(0, None), initialize=0)
    model.cost = pyo.Objective(expr=model.q**1.5 + model.q)
    pyo.assert_optimal_termination(solver.solve(model, options={"max_iter": 40}))
    assert model.q.value == pytest.approx(0, abs=1e-8)


def test_a_distance_that_starts_at_zero(solver):
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(initialize=0), pyo.Var(initialize=0)
    model.line = pyo.Constraint(expr=3 * model.x + 4 * model.y == 25)
    model.distance = pyo.Objective(expr=pyo.sqrt(model.x**2 + model.y**2))
    assert "after a move" in solver.solve(model).solver.message
    assert model.distance() == pytest.approx(5)


@pytest.mark.parametrize(
    "term",
    [
        lambda m: m.x**m.two - m.x**2,
        lambda m: m.x**m.one - m.x,
        lambda m: m.x * pyo.sqrt(m.nothing),
        lambda m: pyo.sqrt(m.nothing * m.x),
        lambda m: m.nothing**0.6 * m.x**2,
        lambda m: pyo.Expr_if(m.x > 1, pyo.sqrt(m.x - 1), 0),
    ],
)
@pytest.mark.parametrize("start", [0, -1])
def test_a_term_that_vanishes_has_no_slope(solver, term, start):
    model = pyo.ConcreteModel()
    model.x, model.nothing = pyo.Var(initialize=start), pyo.Var()
    model.nothing.fix(0)
    model.one, model.two = pyo.Param(initialize=1, mutable=True), pyo.Param(initialize=2, mutable=True)
    model.cost = pyo.Objective(expr=(model.x + 3) ** 2 + term(model))
    assert solver.solve(model).solver.message.endswith("Solve_Succeeded")
    assert model.x.value == pytest.approx(-3)


def test_what_cannot_be_evaluated_anywhere_is_named(solver):
    model = cost_law(pyo.log, -5, -2)
    model.q.setub(-1)
    results = solver.solve(model)
    assert (results.solver.status, results.solver.termination_condition) == ("error", "error")
    assert "cannot evaluate law or its derivatives at q = -5" in results.solver.message
    assert model.q.value == -5


def test_a_fixed_value_that_cannot_be_evaluated_is_no_optimum(solver):
    model = pyo.ConcreteModel()
    model.x = pyo.Var()
    model.x.fix(-2)
    model.cost = pyo.Objective(expr=pyo.log(model.x))
    assert "cannot evaluate cost" in solver.solve(model).solver.message


def test_halting_on_an_error_names_it_and_moves_nothing(solver):
    solver.options["halt_on_ampl_error"] = "yes"
    results = solver.solve(cost_law(pyo.log))
    assert results.solver.termination_condition == "error"
    assert "law or its derivatives at q = 0" in results.solver.message
    pyo.assert_optimal_termination(solver.solve(cost_law(pyo.log, start=1)))


def test_bounds_that_cross_hold_no_solution(solver):
    model = cost_law(pyo.sqrt, 50)
    model.q.bounds = 60, 50
    assert solver.solve(model).solver.termination_condition == "invalidProblem"
