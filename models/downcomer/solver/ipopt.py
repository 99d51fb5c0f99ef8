"""Run Ipopt on a compiled program, in this process.

Ipopt is called through cyipopt. On a platform that has no cyipopt wheel, the copy inside CasADi is called.
"""

import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np

from downcomer.solver.callbacks import Callbacks, Iterate
from downcomer.solver.problem import UNDEFINED, Multipliers, Outcome, Problem

__all__ = ["Outcome", "Problem", "check_options", "interface", "solve"]


def interface() -> str:
    return "cyipopt" if find_spec("cyipopt") else "casadi"


def _route() -> Any:
    return import_module(f"downcomer.solver.through_{interface()}")


def check_options(options: Mapping[str, Any]) -> None:
    """Raise ValueError for an option that Ipopt does not take, without a problem to solve."""
    if options:
        _route().check_options(options)


def solve(problem: Problem, options: Mapping[str, Any]) -> Outcome:
    """Options are Ipopt's own. An interrupt stops Ipopt at its next iteration and is raised here."""
    scale, size = problem.row_scale[: problem.program.constraint_count], problem.size
    guess = problem.warm_start or problem.zero_multipliers()
    logging: Any = problem.log.from_ipopt() if problem.log else nullcontext(({}, lambda: None))
    with _deferred_interrupt() as interrupted, logging as (to_file, pass_on), np.errstate(all="ignore"):

        def go_on() -> bool:
            pass_on()
            return not interrupted.is_set()

        callbacks = Callbacks(problem, go_on)
        start = Iterate(problem.start[problem.free] / size, -guess.constraints / scale, -guess.bounds * size)
        status, last, iterations = _route().run(callbacks, start, {"print_level": 0, "sb": "yes", **options, **to_file})
        vector = callbacks.failed_at if status == UNDEFINED else problem.vector(last.variables)
        multipliers = Multipliers(-last.constraint_multipliers * scale, -last.bound_multipliers / size)
    return Outcome(status, vector, multipliers, iterations, callbacks.failed_beyond_bounds)


@contextmanager
def _deferred_interrupt() -> Iterator[threading.Event]:
    """Hold back Ctrl-C while compiled code runs, which would swallow it or report it as a solver failure."""
    interrupted = threading.Event()
    ours = threading.current_thread() is threading.main_thread() and callable(signal.getsignal(signal.SIGINT))
    previous = signal.signal(signal.SIGINT, lambda *_: interrupted.set()) if ours else None
    try:
        yield interrupted
    finally:
        if callable(previous):
            signal.signal(signal.SIGINT, previous)
            if interrupted.is_set():
                previous(signal.SIGINT, None)
