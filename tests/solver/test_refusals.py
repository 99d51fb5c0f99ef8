"""No active component is left out of a solve."""

import pyomo.environ as pyo
import pyomo.kernel
import pytest
from pyomo.dae import ContinuousSet, DerivativeVar, Integral
from pyomo.gdp import Disjunct, Disjunction
from pyomo.mpec import Complementarity, complements
from pyomo.network import Arc, Port


def nearest_to_ones():
    model = pyo.ConcreteModel()
    model.x = pyo.Var([1, 2], bounds=(0, 5), initialize={1: 1, 2: 0.1})
    model.distance = pyo.Objective(expr=(model.x[1] - 1) ** 2 + (model.x[2] - 1) ** 2)
    model.on, model.part = pyo.BooleanVar(), pyo.Block()
    model.out, model.into = Port(initialize={"x": model.x[1]}), Port(initialize={"x": model.x[2]})
    return model


COMPONENTS = {
    "Disjunction": lambda m: Disjunction(expr=[[m.x[1] == 0], [m.x[2] == 0]]),
    "Disjunct": lambda m: Disjunct([1, 2]),
    "Complementarity": lambda m: Complementarity(expr=complements(m.x[1] >= 0, m.x[2] >= 0)),
    "SOSConstraint": lambda m: pyo.SOSConstraint(var=m.x, sos=1),
    "LogicalConstraint": lambda m: pyo.LogicalConstraint(expr=~m.on),
    "Arc": lambda m: Arc(source=m.out, destination=m.into),
}


@pytest.mark.parametrize("kind", COMPONENTS)
def test_an_active_component_is_refused_by_name_until_it_is_switched_off(solver, kind):
    model = nearest_to_ones()
    model.part.extra = COMPONENTS[kind](model)
    with pytest.raises(ValueError, match=f"the {kind} part.extra"):
        solver.solve(model)
    model.part.deactivate()
    pyo.assert_optimal_termination(solver.solve(model))
    assert model.distance() == pytest.approx(0, abs=1e-12)


def test_the_transformations_that_a_refusal_names_lead_to_the_answer(solver):
    model = nearest_to_ones()
    model.either = COMPONENTS["Complementarity"](model)
    pyo.TransformationFactory("mpec.simple_nonlinear").apply_to(model)
    solver.solve(model)
    assert model.distance() == pytest.approx(1, abs=1e-6)

    model = nearest_to_ones()
    model.either = COMPONENTS["Disjunction"](model)
    for disjunct, chosen in zip(model.either.disjuncts, (True, False), strict=True):
        disjunct.indicator_var.fix(chosen)
    pyo.TransformationFactory("gdp.fix_disjuncts").apply_to(model)
    solver.solve(model)
    assert [each.value for each in model.x.values()] == pytest.approx([0, 1], abs=1e-6)


def test_a_differential_equation_must_be_discretized(solver):
    model = pyo.ConcreteModel()
    model.t = ContinuousSet(bounds=(0, 1))
    model.x = pyo.Var(model.t, initialize=1)
    model.rate = DerivativeVar(model.x)
    model.decay = pyo.Constraint(model.t, rule=lambda m, t: m.rate[t] == -m.x[t])
    model.x[0].fix()
    with pytest.raises(ValueError, match=r"DerivativeVar rate\[0\]"):
        solver.solve(model)
    model.area = Integral(model.t, wrt=model.t, rule=lambda m, t: m.x[t])
    with pytest.raises(ValueError, match="Integral area"):
        solver.solve(model)
    pyo.TransformationFactory("dae.collocation").apply_to(model, nfe=4, ncp=3)
    solver.solve(model)
    assert model.x[1].value == pytest.approx(pyo.exp(-1), rel=1e-6)


@pytest.mark.parametrize(
    ("model", "words"), [(pyo.AbstractModel, "is abstract"), (pyomo.kernel.block, "pyomo.environ")]
)
def test_what_is_no_concrete_model_is_refused(solver, model, words):
    with pytest.raises(ValueError, match=words):
        solver.solve(model())
