"""The `downcomer` command."""

import io
import os
import sys
from collections.abc import Sequence

from downcomer import startup
from downcomer.cli.arguments import parser
from downcomer.errors import CaseError, ConvergenceError, InfeasibleError
from downcomer.printing import printable

_FAILURES = {CaseError: (2, "Bad input"), InfeasibleError: (3, "Infeasible"), ConvergenceError: (4, "Not solved")}
_INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None and startup.is_command_process():
        startup.hasten_command()
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a title may hold letters that the console's code page lacks
    if not (arguments := sys.argv[1:] if argv is None else argv):
        parser().print_help(sys.stderr)
        return _FAILURES[CaseError][0]
    options = vars(parser().parse_args(arguments))
    try:
        options.pop("run")(**options)
        sys.stdout.flush()
    except (CaseError, InfeasibleError, ConvergenceError) as error:
        status, label = next(failure for kind, failure in _FAILURES.items() if isinstance(error, kind))
        print(printable(f"{label}: {error}"), file=sys.stderr)
        return status
    except KeyboardInterrupt as interrupt:
        print(printable(" ".join(["Interrupted.", *getattr(interrupt, "__notes__", ())])), file=sys.stderr)
        return _INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has all that it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
