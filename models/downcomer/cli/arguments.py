"""The commands and their options. Each option goes by name to the command's function."""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from downcomer._version import __version__
from downcomer.case import examples
from downcomer.cli import commands
from downcomer.report.units import SYSTEMS

_START = """To start: downcomer new, edit the case that it writes, and run the command that it names.
Exit status: 0 solved, 2 bad input, 3 the specs cannot be met, 4 the solver failed."""


def _add(group: Any, name: str, job: str, run: Callable[..., None], **more: Any) -> argparse.ArgumentParser:
    """An option that is not given is not passed on, so that its default stands in one place."""
    description = f"{job[0].upper()}{job[1:]}."
    command: argparse.ArgumentParser = group.add_parser(
        name, help=job, description=description, argument_default=argparse.SUPPRESS, **more
    )
    command.set_defaults(run=run)
    return command


def _add_output(command: argparse.ArgumentParser) -> argparse.ArgumentParser:
    output = command.add_argument_group("output")
    output.add_argument(
        "--out", metavar="DIR", type=Path, help="write report.html, result.json, tables and plots there"
    )
    output.add_argument(
        "--units", choices=SYSTEMS, type=str.lower, help="of the summary, page, plots and workbook (default: metric)"
    )
    output.add_argument("--json", action="store_true", help="print the whole result as JSON in SI, and nothing else")
    return command


def _add_task(group: Any, name: str, job: str, **more: Any) -> argparse.ArgumentParser:
    own: dict[str, Callable[..., None]] = {"sweep": commands.sweep, "optimize": commands.optimize}
    run = own.get(name) or partial(commands.solve, name)
    return _add_output(_add(group, name, job, run, **more))


def _add_columns(group: Any) -> None:
    simulate = _add_task(group, "simulate", "rate a given column")
    optimize = _add_task(group, "optimize", "design one: choose its trays, feed trays and reflux", aliases=["optimise"])
    shortcut = _add_task(group, "shortcut", "design by McCabe-Thiele, Ponchon-Savarit or Fenske-Underwood-Gilliland")
    sweep = _add_task(group, "sweep", "run a case over the values in its [sweep] table")
    for command in (simulate, optimize, shortcut, sweep):
        command.add_argument("case", metavar="CASE", type=Path, help="a TOML case file")
    simulate.add_argument(
        "--sensitivity",
        metavar="PATH",
        dest="sensitivities",
        action="append",
        help="add the results' derivatives by this input, as in feeds.1.temperature; may be repeated",
    )
    optimize.add_argument("--exhaustive", action="store_true", help="prove the optimum over the whole range of trays")
    sweep.add_argument("--workers", metavar="N", type=int, help="the number of processes")
    sweep.add_argument("--scheduler", metavar="ADDRESS", help="run the points on the workers of this Dask scheduler")
    sweep.add_argument(
        "--journal",
        metavar="FILE",
        type=Path,
        help="keep finished points here, to resume from (default: beside DIR or CASE, and deleted at the end)",
    )


def _add_binary(command: argparse.ArgumentParser, models: str) -> None:
    command.add_argument("first", metavar="A", help="the component whose mole fractions x and y are")
    command.add_argument("second", metavar="B", help="the other component")
    command.add_argument("--model", help=models)
    command.add_argument("--data", help="chemsep, for ChemSep's tables as they are")
    command.add_argument("--case", metavar="CASE", type=Path, help="use this case's [thermo], with its own components")


def _add_binaries(group: Any) -> None:
    vle = _add_task(group, "vle", "show a binary's T-x-y and y-x diagrams, with its azeotropes")
    _add_binary(vle, "any that a case takes, such as nrtl, unifac or peng-robinson (default: a fitting one)")
    vle.add_argument("--pressure", help='with its unit (default: "1 atm")')
    vle.add_argument("--table", metavar="CSV", type=Path, help="measured x, y and T to compare with")

    fit = _add_task(group, "fit", "regress a pair's parameters from a T-x-y table, as lines to paste")
    _add_binary(fit, "nrtl (the default), wilson, uniquac, peng-robinson or srk")
    fit.add_argument("--table", metavar="CSV", type=Path, required=True, help="measured x, y and T")
    fit.add_argument("--pressure", help='that of the measurements, as in "1 atm", unless the table has a column of it')
    fit.add_argument("--alpha", type=float, help="hold NRTL's alpha at this (default: fitted, and drawn toward 0.3)")
    fit.add_argument("--temperature-dependent", action="store_true", help="fit a constant beside each energy")


def _add_new(group: Any) -> None:
    listing = "\n".join(f"  {name:22}{examples.purpose(name)}" for name in examples.names())
    look = {
        "epilog": f"examples:\n{listing.replace('%', '%%')}",
        "formatter_class": argparse.RawDescriptionHelpFormatter,
    }
    new = _add(group, "new", "write a commented case to start from", commands.new, **look)
    new.add_argument(
        "example",
        metavar="EXAMPLE",
        nargs="?",
        default=examples.DEFAULT,
        help="one of those below (default: %(default)s)",
    )
    new.add_argument("--out", metavar="PATH", help="a .toml file, a folder, or - for standard output (default: here)")


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="downcomer",
        description="Rate and design distillation columns.",
        epilog=_START,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    top.add_argument("--version", action="version", version=f"downcomer {__version__}")
    group = top.add_subparsers(required=True, metavar="COMMAND")
    _add_new(group)
    _add_columns(group)
    _add_binaries(group)
    report = _add_output(_add(group, "report", "show or save a stored result again", commands.report))
    report.add_argument("result", metavar="RESULT", type=Path, help="a result.json, or its folder")
    schema = _add(group, "schema", "print the JSON Schema of a case, for an editor's completion", commands.schema)
    schema.add_argument("--out", metavar="FILE", type=Path, help="write it to this file")
    return top
