"""docs/api.md names all that is public and nothing else, with the real signatures."""

import inspect
import re
from importlib import import_module
from pathlib import Path
from types import FunctionType

import pytest

PAGE = (Path(__file__).parents[1] / "docs/api.md").read_text(encoding="utf-8")
MODULES = ("downcomer", "downcomer.pyomo", "downcomer.idaes")
_FOR_IDAES = {"build", "fix_initialization_states", "state_blocks"}
"""What the framework calls, and a user does not."""


def documented(module):
    """All that stands in the first cell of a row, under the module's heading."""
    section = PAGE.partition(f"\n## `{module}`\n")[2].partition("\n## ")[0]
    return {entry for cell in re.findall(r"(?m)^\| (`.*?`) \|", section) for entry in re.findall("`(.*?)`", cell)}


def written(name, member):
    """As in the page: a function has its arguments, without their types."""
    if not inspect.isfunction(member):
        return name
    parameters = inspect.signature(member).parameters.values()
    plain = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return f"{name}{inspect.Signature(plain)}"


def members(name, kind):
    """Those of a class's base, which is not public itself, are written with no class before the dot."""
    for owner in (base for base in kind.__mro__ if base.__module__.startswith("downcomer")):
        prefix = "" if inspect.isabstract(owner) else name if owner is kind else owner.__name__
        for key, member in vars(owner).items():
            if isinstance(member, FunctionType | property) and not key.startswith("_") and key not in _FOR_IDAES:
                yield written(f"{prefix}.{key}", member)


def offered(module):
    for name in module.__all__:
        member = getattr(module, name)
        yield written(name, member.__init__ if name in ("ColumnBlock", "ColumnCosts") else member)
        if name in ("Column", "Properties"):  # IDAES keeps a block's methods in a class of their own
            yield from members(name, member._ComponentDataClass)
        elif inspect.isclass(member) and module.__name__ != "downcomer.idaes":
            yield from members(name, member)


@pytest.mark.parametrize("module", MODULES)
def test_the_reference_has_the_real_names_and_signatures(module):
    assert documented(module) == set(offered(import_module(module)))
