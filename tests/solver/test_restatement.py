"""Equations restated for Pyomo's tools."""

import pyomo.environ as pyo
import pytest

from downcomer.solver.restatement import restate


def test_restated_equations_keep_their_values_and_shrink_their_trees():
    def equations():
        model = pyo.ConcreteModel()
        model.x, model.y = pyo.Var(initialize=0.7), pyo.Var(initialize=0.0)
        root = model.x
        for _ in range(7):
            root = (root + model.x / root) / 2
        model.equation = pyo.Constraint(expr=model.y == root + pyo.log(model.x) / (model.x - 2) + model.x**-1.5)
        return model

    plain, restated = equations(), equations()
    restate(restated)
    assert restated.equation.body.size() < plain.equation.body.size() / 3
    restated.x.fix()
    pyo.assert_optimal_termination(pyo.SolverFactory("downcomer").solve(restated))
    assert restated.y.value == pytest.approx(plain.equation.expr.args[1](), rel=1e-14)
    assert [each.body() - each.ub for each in restated.definition.values()] == pytest.approx([0] * len(restated.term))
