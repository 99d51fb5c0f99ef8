"""The `downcomer` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from downcomer import api
from downcomer._version import __version__
from downcomer.case import examples
from downcomer.errors import CaseError, ConvergenceError, InfeasibleError
from downcomer.printing import printable
from downcomer.report.result import as_json

_FAILURES = {CaseError: (2, "Bad input"), InfeasibleError: (3, "Infeasible"), ConvergenceError: (4, "Not solved")}
_INTERRUPTED = 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="downcomer",
        description="Rate and design distillation columns.",
        epilog="Exit status: 0 solved, 2 bad input, 3 the specs cannot be met, 4 the solver failed.",
    )
    parser.add_argument("--version", action="version", version=f"downcomer {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for task, job in ((api.simulate, "rate a given column"), (api.optimize, "choose trays, feed trays and reflux")):
        british = ["optimise"] if task is api.optimize else []
        command = commands.add_parser(task.__name__, aliases=british, help=job, description=f"{job.capitalize()}.")
        command.add_argument("case", metavar="CASE", type=Path, help="a TOML case file")
        command.add_argument("--json", action="store_true", help="print the whole result as JSON, and nothing else")
        command.add_argument("--out", metavar="DIR", type=Path, help="write result.json and CSV tables to this folder")
        command.set_defaults(run=_solve, task=task)
    new = commands.add_parser("new", help="write a commented case to start from", description="Write a commented case.")
    new.add_argument(
        "example", metavar="EXAMPLE", nargs="?", default=examples.DEFAULT, help=f"one of {', '.join(examples.names())}"
    )
    new.add_argument(
        "--out", metavar="PATH", default=".", help="a .toml file, a folder, or - for standard output (default: here)"
    )
    new.set_defaults(run=_new)
    return parser


def _new(arguments: argparse.Namespace) -> None:
    text = examples.find(arguments.example).read_text(encoding="utf-8")
    if arguments.out == "-":
        sys.stdout.write(text)
        return
    path = api.new(arguments.example, arguments.out)
    command = "optimize" if "\n[optimize]" in text else "simulate"
    print(printable(f"Wrote {path}. Edit it, then run: downcomer {command} {path}"), file=sys.stderr)


def _solve(arguments: argparse.Namespace) -> None:
    out = arguments.out
    if out and (file := next((path for path in (out, *out.parents) if os.path.isfile(path)), None)):  # noqa: PTH113
        raise CaseError(f"--out: {file} is a file; name a folder")
    result = arguments.task(arguments.case)
    try:
        if out:
            result.save(out)
    except OSError as error:
        raise CaseError(
            f"--out: cannot write to {error.filename or out}: {error.strerror}; name another folder"
        ) from None
    finally:  # the answer is shown even if it cannot be stored
        if arguments.json:
            sys.stdout.write(as_json(result.to_dict()))
        else:
            from rich.console import Console

            from downcomer.report.terminal import print_summary

            print_summary(result.to_dict(), Console(width=None if sys.stdout.isatty() else 100))


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a title may hold letters that the console's code page lacks
    arguments = _parser().parse_args(argv)
    try:
        arguments.run(arguments)
        sys.stdout.flush()
    except (CaseError, InfeasibleError, ConvergenceError) as error:
        status, label = _FAILURES[type(error)]
        print(printable(f"{label}: {error}"), file=sys.stderr)
        return status
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has all that it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
