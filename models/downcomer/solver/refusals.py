"""What Ipopt cannot take is refused by name. Left out, it would make the optimum that of another model."""

from collections.abc import Sequence
from typing import Any

from pyomo.core import Block, Constraint, Objective, Suffix
from pyomo.core.base.component import ActiveComponent

from downcomer.solver.tape import UnsupportedModel

_HANDLED = (Block, Constraint, Objective, Suffix)
_DISCRETE = "deactivate it, or use a mixed-integer solver"
_CHOICE = 'fix the choice and apply TransformationFactory("gdp.fix_disjuncts"), or use a solver for disjunctions'
_DISCRETIZE = 'discretize the model, as by TransformationFactory("dae.finite_difference")'
_ADVICE = {
    "Arc": 'apply TransformationFactory("network.expand_arcs")',
    "Complementarity": 'apply TransformationFactory("mpec.simple_nonlinear")',
    "DerivativeVar": _DISCRETIZE,
    "Disjunct": _CHOICE,
    "Disjunction": _CHOICE,
    "Integral": _DISCRETIZE,
    "LogicalConstraint": _DISCRETE,
    "SOSConstraint": _DISCRETE,
}


def listed(names: Sequence[str]) -> str:
    return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")


def _refuse(items: Sequence[Any]) -> None:
    names: dict[str, list[str]] = {}
    for item in items:
        names.setdefault(item.ctype.__name__, []).append(item.name)
    if names:
        kinds = (
            f"the {kind} {listed(each)} ({_ADVICE.get(kind, 'deactivate it, or write it as constraints')})"
            for kind, each in names.items()
        )
        raise UnsupportedModel(f"this solver cannot take {'; '.join(kinds)}")


def _asks_something(component: Any) -> bool:
    """Sets, variables and the like count only through the constraints that use them."""
    if component.ctype in _HANDLED:
        return False
    return bool(component.active) and (isinstance(component, ActiveComponent) or component.ctype.__name__ == "Integral")


def refuse_components(model: Any) -> None:
    if not hasattr(model, "is_constructed"):
        raise UnsupportedModel(f"this solver takes a model or a block of pyomo.environ, not a {type(model).__name__}")
    if not model.parent_component().is_constructed():
        raise UnsupportedModel(f"the model {model.name} is abstract; solve the result of its create_instance()")
    tops = model.values() if model.is_indexed() else [model]
    blocks = [block for top in tops for block in top.block_data_objects(active=True)]
    components = (each for block in blocks for each in block.component_map().values() if _asks_something(each))
    _refuse([item for component in components for item in component.values() if item.active])


def refuse_variables(variables: Sequence[Any]) -> None:
    """Of the free ones. A derivative is an ordinary variable once the model is discretized."""
    _refuse([variable for variable in variables if variable.ctype.__name__ == "DerivativeVar"])
    if discrete := [variable.name for variable in variables if not variable.is_continuous()]:
        raise UnsupportedModel(f"Ipopt takes continuous variables only; fix or relax {listed(discrete)}")
