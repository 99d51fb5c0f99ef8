"""Restate a block's equations so that Pyomo's and IDAES's tools can walk them. The solutions stay the same.

Those tools walk an expression as a tree, and the root of a cubic equation has millions of nodes that way. So a large
term that is used more than once becomes a variable, with one of the `Definitions` that our solver substitutes back.

They also ask whether a root, a logarithm or a quotient can fail anywhere within the variables' bounds. Where the bounds
do not rule that out, the argument is taken by its magnitude, which changes no value that was defined before.
"""

import math
from collections import Counter
from dataclasses import dataclass
from functools import reduce
from typing import Any

from pyomo.contrib.fbbt import interval
from pyomo.core import Constraint, NonNegativeIntegers, Var, expr, value

from downcomer.solver.marks import Definitions
from downcomer.solver.tape import ARITHMETIC, record

_MOST_REPEATED = 150
"""Nodes that the uses of one term may add to the trees."""
_TINY = 1e-300
_TOLERANCE = 1e-8
_ANYTHING = (-math.inf, math.inf)

_INTERVALS: dict[str, Any] = {
    "sum": lambda *terms: reduce(lambda a, b: interval.add(*a, *b), terms),
    "product": lambda a, b: interval.mul(*a, *b),
    "division": lambda a, b: interval.div(*a, *b, _TOLERANCE),
    "power": lambda a, b: interval.power(*a, *b, _TOLERANCE),
    "negation": lambda a: (-a[1], -a[0]),
    "abs": lambda a: interval.interval_abs(*a),
    "exp": lambda a: interval.exp(*a),
    "log": lambda a: interval.log(*a),
    "sqrt": lambda a: interval.power(*a, 0.5, 0.5, _TOLERANCE),
}


@dataclass(frozen=True)
class _Term:
    expression: Any
    bounds: tuple[float, float]
    size: int = 1


def _leaf(leaf: Any) -> _Term:
    """A fixed variable with no bounds is a parameter, as those of a property package are."""
    if isinstance(leaf, float) or not leaf.is_variable_type() or (leaf.fixed and leaf.bounds == (None, None)):
        return _Term(leaf, (value(leaf), value(leaf)))
    return _Term(leaf, (-math.inf if leaf.lb is None else leaf.lb, math.inf if leaf.ub is None else leaf.ub))


def _plain(name: str, *terms: _Term) -> _Term:
    bounds = _INTERVALS[name](*(term.bounds for term in terms)) if name in _INTERVALS else _ANYTHING
    expression = (ARITHMETIC.get(name) or getattr(expr, name))(*(term.expression for term in terms))
    return _Term(expression, bounds, 1 + sum(term.size for term in terms))


def _positive(term: _Term) -> _Term:
    return term if term.bounds[0] > 0 else _plain("sum", _plain("abs", term), _leaf(_TINY))


class _Rewriter:
    def __init__(self, block: Any) -> None:
        self.block = block

    def named(self, term: _Term) -> _Term:
        block = self.block
        if block.component("term") is None:
            block.term = Var(NonNegativeIntegers, dense=False, initialize=1.0)
            block.definition = Definitions(NonNegativeIntegers)
        variable = block.term[number := len(block.term)]
        block.definition[number] = expr.EqualityExpression((variable, term.expression))
        return _Term(variable, _ANYTHING)

    def shared(self, term: _Term, uses: int) -> _Term:
        return self.named(term) if (term.size - 1) * (uses - 1) > _MOST_REPEATED else term

    def _quotient(self, above: _Term, below: _Term) -> _Term:
        if below.bounds[0] >= 0:
            return _plain("division", above, _positive(below))
        below = self.shared(below, 3)
        return _plain("product", *(_plain("division", each, _positive(below)) for each in (above, below)))

    def _power(self, base: _Term, exponent: _Term) -> _Term:
        low, high = exponent.bounds
        if low == high and float(low).is_integer():
            if low < 0 and base.bounds[0] <= 0:
                return _plain("power", self._quotient(_leaf(1.0), base), _plain("negation", exponent))
            return _plain("power", base, exponent)
        if low >= 0:
            return _plain("power", base if base.bounds[0] >= 0 else _plain("abs", base), exponent)
        if base.bounds[0] > 1e-20:
            return _plain("power", base, exponent)
        return _plain("exp", _plain("product", exponent, _plain("log", _positive(base))))

    def step(self, name: str, *terms: _Term) -> _Term:
        if name == "division" and terms[1].bounds[1] >= 0:
            return self._quotient(*terms)
        if name in ("log", "log10", "sqrt"):
            return _plain(name, _positive(terms[0]))
        if name == "power":
            try:
                return self._power(*terms)
            except OverflowError:  # of its bounds, which Pyomo would meet too
                return self._power(self.named(terms[0]), terms[1])
        return _plain(name, *terms)


def restate(block: Any) -> None:
    """For the block's own constraints, all equations, and not those of its sub-blocks. Shared terms have no units."""
    constraints = list(block.component_data_objects(Constraint, descend_into=False))
    (steps, outputs), leaves = record(side for constraint in constraints for side in constraint.expr.args)
    inner = [step for step in steps if step[0] not in ("constant", "variable", "parameter")]
    uses, rewriter, terms = Counter(k for step in inner for k in step[1:]), _Rewriter(block), list[_Term]()
    for position, (name, *arguments) in enumerate(steps):
        if name == "constant":
            terms.append(_leaf(arguments[0]))
        elif name in ("variable", "parameter"):
            terms.append(_leaf(leaves[arguments[0]]))
        else:
            terms.append(rewriter.shared(rewriter.step(name, *(terms[k] for k in arguments)), uses[position]))
    for constraint, left, right in zip(constraints, outputs[::2], outputs[1::2], strict=True):
        constraint.set_value(terms[left].expression == terms[right].expression)


def update_terms(block: Any) -> None:
    """Give the variables that `restate` added the values of their definitions."""
    for definition in block.definition.values() if block.component("definition") is not None else ():
        variable, expression = definition.expr.args
        variable.set_value(value(expression), skip_validation=True)
