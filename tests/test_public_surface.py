"""All that a release offered is still offered: names, arguments, the blocks' attributes, flags and case keys."""

import inspect
from pathlib import Path

import pytest
from idaes.core import FlowsheetBlock, UnitModelCostingBlock
from pyomo.environ import Block, ConcreteModel, Var
from pyomo.network import Port

import downcomer
import downcomer.idaes
import downcomer.pyomo
from builders import spirit
from downcomer.case.json_schema import case_schema
from downcomer.cli.arguments import parser

RELEASES = sorted(Path(__file__).with_name("stored").glob("*/surface.txt"))
_DOCUMENTED_BLOCKS = ("feed", "steam", "distillate", "bottoms", "side_draw", "mesh", "costing")


def arguments(name, function):
    """A new argument breaks nothing if it has a default and takes no other's position."""
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    required = [each.name for each in parameters if each.default is each.empty and each.kind != each.VAR_KEYWORD]
    yield f"{name} requires ({', '.join(required)})"
    for position, each in enumerate(parameters):
        place = "by name" if each.kind in (each.KEYWORD_ONLY, each.VAR_KEYWORD) else f"at {position}"
        yield f"{name} takes {each.name} {place}" + ("" if each.default is each.empty else f" = {each.default!r}")


def members(name, kind):
    for owner in (base for base in kind.__mro__ if base.__module__.startswith("downcomer")):
        for key, member in vars(owner).items():
            if not key.startswith("_"):
                yield f"{name}.{key}"
                yield from arguments(f"{name}.{key}", getattr(kind, key)) if inspect.isfunction(member) else ()


def modules():
    for module in (downcomer, downcomer.pyomo, downcomer.idaes):
        for key in module.__all__:
            yield (name := f"{module.__name__}.{key}")
            if inspect.isfunction(member := getattr(module, key)):
                yield from arguments(name, member)
            elif inspect.isclass(member):
                yield from members(name, member)
    yield from arguments("downcomer.pyomo.ColumnBlock", downcomer.pyomo.ColumnBlock.__init__)


def attributes(name, block):
    for each in block.component_objects((Var, Port, Block), descend_into=False):
        if each.local_name.startswith(("_", "term")):
            continue
        if each.ctype is Var:
            yield f"{name}.{each.local_name}{[*each][:1] if each.is_indexed() else ''} in {each.get_units()}"
        elif each.local_name.startswith(_DOCUMENTED_BLOCKS):
            yield f"{name}.{each.local_name} is a {each.ctype.__name__}"


def blocks():
    case = spirit(
        {"reflux_ratio": 2, "distillate_flow": "8 kmol/h"},
        trays=6,
        efficiency=0.7,
        steam={"flow": "1 kmol/h"},
        side_draws=[{"tray": 2, "flow": "1 kmol/h"}],
        side_duties=[{"tray": 5, "duty": "1 kW"}],
        pumparounds=[{"draw_tray": 2, "return_tray": 1, "flow": "1 kmol/h", "duty": "-0.1 kW"}],
    )
    m = ConcreteModel()
    m.block, m.fs = downcomer.pyomo.ColumnBlock(case), FlowsheetBlock(dynamic=False)
    m.fs.column, m.fs.costing = downcomer.idaes.Column(case=case), downcomer.idaes.Costing()
    m.fs.column.costing = UnitModelCostingBlock(flowsheet_costing_block=m.fs.costing)
    for name, block in {"ColumnBlock": m.block, "Column": m.fs.column}.items():
        yield from attributes(name, block)
        for stage in (0, 4, 7):
            yield from attributes(f"{name}.mesh.stage[{stage}]", block.mesh.stage[stage])
    yield from attributes("ColumnBlock.feed", m.block.feed)
    yield from attributes("Column.feed_state", m.fs.column.feed_state[0])
    costs = ("diameter", "height", "area", "capital", "operating", "utilities")
    yield from (f"Column.costing.{name}" for name in costs if hasattr(m.fs.column.costing, name))
    for name, block in {"Column": m.fs.column, "Properties": m.fs.column.properties, "Costing": m.fs.costing}.items():
        yield from (f"{name} is configured by {key}" for key in block.config)


def flags():
    commands = next(action for action in parser()._actions if action.choices).choices
    for name, command in commands.items():
        for action in command._actions:
            yield from (f"downcomer {name} {flag}" for flag in action.option_strings or [action.metavar])


def case_keys(schema, path="case"):
    for key, entry in schema.get("items", schema).get("properties", {}).items():
        yield f"{path}.{key}"
        yield from case_keys(entry, f"{path}.{key}")


def surface():
    return {*modules(), *blocks(), *flags(), *case_keys(case_schema())}


@pytest.mark.parametrize("path", RELEASES, ids=lambda path: path.parent.name)
def test_all_that_a_release_offered_is_still_there(path):
    assert set(path.read_text(encoding="utf-8").splitlines()) - surface() == set()
