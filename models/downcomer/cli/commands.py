"""What each command does."""

import os
import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from downcomer import api
from downcomer.case import examples
from downcomer.errors import CaseError, ConvergenceError, InfeasibleError, Interrupted
from downcomer.files import write_atomically
from downcomer.printing import printable
from downcomer.report.folder import PAGE, check_folder
from downcomer.report.outcome import Outcome, as_json, record_of
from downcomer.report.result import load
from downcomer.report.stored import blaming_the_file
from downcomer.report.units import SYSTEMS


@contextmanager
def _writing(out: Path | None) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        file = error.filename if out and error.filename and Path(error.filename).parent == out else out
        advice = (
            "close it if it is open, or name another place"
            if isinstance(error, PermissionError) and file and os.path.isfile(file)  # noqa: PTH113
            else "name another place"
        )
        raise CaseError(f"--out: cannot write to {file}: {error.strerror or error}; {advice}") from None


@dataclass(frozen=True)
class _Output:
    out: Path | None = None
    units: str = SYSTEMS[0]
    json: bool = False

    @classmethod
    def taken_from(cls, options: dict[str, Any]) -> "_Output":
        """A folder that cannot be written to is refused before the work is done."""
        output = cls(**{key: options.pop(key) for key in ("out", "units", "json") if key in options})
        out = output.out
        if out and (file := next((path for path in (out, *out.parents) if os.path.isfile(path)), None)):  # noqa: PTH113
            raise CaseError(f"--out: {file} is a file; name a folder")
        if out:
            with _writing(out):
                check_folder(out)
        return output

    def _print(self, result: Outcome) -> None:
        if self.json:
            sys.stdout.write(as_json(record_of(result)))
        else:
            from rich.console import Console

            Console(width=None if sys.stdout.isatty() else 100).print(result, crop=False)
        sys.stdout.flush()

    def deliver(self, result: Outcome) -> None:
        """The answer is shown first, for plots take seconds. It is stored even if nobody reads it."""
        result = result.with_units(self.units)
        try:
            self._print(result)
        finally:
            if self.out:
                with _writing(self.out):
                    result.save(self.out)
        if self.out and sys.stderr.isatty():
            print(printable(f"Wrote {self.out / PAGE}, with its tables and plots."), file=sys.stderr)


def _solved(task: str, **options: Any) -> Outcome:
    result: Outcome = getattr(api, task)(**options)
    return result


def solve(task: str, **options: Any) -> None:
    output = _Output.taken_from(options)
    output.deliver(_solved(task, **options))


@contextmanager
def _search_status() -> Iterator[Callable[[int, str], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return

    from rich.console import Console
    from rich.text import Text

    with Console(stderr=True).status("Looking for a first design") as status:
        yield lambda solved, best: status.update(Text(f"{solved} designs solved. Best so far: {best}"))


def optimize(**options: Any) -> None:
    output = _Output.taken_from(options)
    try:
        with _search_status() as progress:
            result = _solved("optimize", progress=progress, **options)
    except Interrupted as interrupt:
        output.deliver(interrupt.result)
        interrupt.add_note("That is the best design so far. It is not proved to be an optimum.")
        raise
    output.deliver(result)


def report(result: Path, **options: Any) -> None:
    output, stored = _Output.taken_from(options), load(result)
    with blaming_the_file(result):
        output.deliver(stored)


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return

    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = ("Sweep", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        points = bar.add_task("", total=None)
        yield lambda done, total: bar.update(points, completed=done, total=total)


def sweep(case: Path, journal: Path | None = None, **options: Any) -> None:
    output = _Output.taken_from(options)
    kept = journal or Path(f"{output.out.resolve() if output.out else case}.journal")
    try:
        with _progress_bar() as progress:
            result = _solved("sweep", case=case, journal=kept, progress=progress, **options)
        output.deliver(result)
    except KeyboardInterrupt as interrupt:
        interrupt.add_note(f"Finished points are kept in {kept}. Run the same command again to resume.")
        raise
    if journal is None:
        kept.unlink(missing_ok=True)
    points = record_of(result)["points"]
    if all(point["status"] != "solved" for point in points):
        failed = [point for point in points if point["status"] == "failed"]
        message = f"None of the {len(points)} points was solved. {(failed or points)[0]['message']}"
        raise ConvergenceError(message) if failed else InfeasibleError(message)


def new(example: str, out: str = ".") -> None:
    if out == "-":
        sys.stdout.write(examples.find(example).read_text(encoding="utf-8"))
        return
    path = api.new(example, out)
    typed = str(path) if os.name == "nt" else shlex.quote(str(path))
    print(printable(f"Wrote {path}. Edit it, then run: downcomer {examples.command(example)} {typed}"), file=sys.stderr)


def schema(out: Path | None = None) -> None:
    from downcomer.case.json_schema import case_schema

    if out is None:
        sys.stdout.write(as_json(case_schema()))
        return
    with _writing(out):
        write_atomically({out: as_json(case_schema()).encode()})
