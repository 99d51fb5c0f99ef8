"""Models that are no columns."""

import pyomo.environ as pyo


def hock_schittkowski_71():
    model = pyo.ConcreteModel()
    x = model.x = pyo.Var(range(4), bounds=(1, 5), initialize=dict(enumerate([1, 5, 5, 1])))
    model.least = pyo.Param(initialize=25, mutable=True)
    model.cost = pyo.Objective(expr=x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2])
    model.product = pyo.Constraint(expr=x[0] * x[1] * x[2] * x[3] >= model.least)
    model.sphere = pyo.Constraint(expr=sum(each**2 for each in x.values()) == 40)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


def root_of(number):
    model = pyo.ConcreteModel()
    model.x, model.square = pyo.Var(initialize=1), pyo.Var()
    model.square.fix(number)
    model.root = pyo.Constraint(expr=model.x**2 == model.square)
    return model
