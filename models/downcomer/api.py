"""The Python calls. Each loads the solver only once the case has been read, so that a mistake is reported at once."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from downcomer.case import examples
from downcomer.errors import CaseError
from downcomer.files import write_atomically
from downcomer.report.result import Fit, PhaseDiagram, Result, Shortcut, Sweep


def simulate(case: str | os.PathLike[str] | Mapping[str, Any], *, sensitivities: Sequence[str] = ()) -> Result:
    """Rate a given column. `case` is the path of a TOML file, or a mapping shaped like one.

    `sensitivities` are the paths of inputs, such as "feeds.1.temperature", by which every figure is differentiated.
    Raises CaseError for bad input, InfeasibleError if no such column exists, and ConvergenceError if the solver fails.
    """
    from downcomer.case.load import load_case

    loaded, warnings = load_case(case)

    from downcomer.studies import tasks
    from downcomer.studies.sensitivity import read_input, sensitivity

    paths = [sensitivities] if isinstance(sensitivities, str) else sensitivities or ()
    inputs = [read_input(loaded, path) for path in paths]
    solution = tasks.simulated(loaded)
    slopes = {"sensitivities": [sensitivity(solution, *each) for each in inputs]} if inputs else {}
    return Result(tasks.simulation_record(solution, warnings) | slopes)


def optimize(
    case: str | os.PathLike[str] | Mapping[str, Any],
    *,
    objective: Callable[[Any], Any] | None = None,
    exhaustive: bool = False,
    progress: Callable[[int, str], None] | None = None,
) -> Result:
    """Choose the trays, the feed trays, the reflux and all in [optimize.vary], to meet the specs at least objective.

    It takes and raises what `simulate` does. Trays and feed trays in the case are only a hint. `objective` takes the
    place of the case's: it is given a column, and returns a Pyomo expression. `exhaustive` solves every design in the
    range of optimize.trays. `progress` is given the count of designs solved, and the best so far in words. The
    KeyboardInterrupt that stops a search has that design as its `result`, if there is one.
    """
    from downcomer.case.load import load_case

    loaded, warnings = load_case(case, task="optimize")

    from downcomer.studies import tasks

    return Result(tasks.optimized(loaded, warnings, objective, exhaustive, progress))


def design_model(
    case: str | os.PathLike[str] | Mapping[str, Any], *, objective: Callable[[Any], Any] | None = None
) -> Any:
    """The design problem as a Pyomo model with its objective, at the optimum that `optimize` finds.

    It takes and raises what `optimize` does. The trays are those of that optimum, or the case's own if they are fixed.
    """
    from downcomer.case.load import load_case

    loaded, _ = load_case(case, task="optimize")

    from downcomer.studies import tasks

    return tasks.design_model(loaded, objective)


def shortcut(case: str | os.PathLike[str] | Mapping[str, Any]) -> Shortcut:
    """Find the minimum reflux and the stages by McCabe-Thiele, Ponchon-Savarit or Fenske-Underwood-Gilliland.

    It takes and raises what `simulate` does. Trays and feed trays may be left out.
    """
    from downcomer.case.load import load_case

    loaded, warnings = load_case(case, task="shortcut")

    from downcomer.studies import tasks

    return Shortcut(tasks.shortcut(loaded, warnings))


def sweep(
    case: str | os.PathLike[str] | Mapping[str, Any],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    journal: str | os.PathLike[str] | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Sweep:
    """Run the case's task at every point of [sweep.vary]. A point that fails is recorded, and the rest go on.

    `workers` is a number of processes; left out, all cores are used once that is quicker. `scheduler` is the address
    of a Dask cluster to use in their place. `journal` is a file that keeps the finished points, from which a second
    call resumes. `progress` is called with the points done and their total. Raises CaseError for bad input.
    """
    from downcomer.case.grid import load_grid

    if workers is not None and (not isinstance(workers, int) or workers < 1):
        raise CaseError(f"workers: {workers!r} is no number of processes; give 1 or more, or leave it out")
    if workers is not None and scheduler is not None:
        raise CaseError("workers: a Dask cluster brings its own; drop workers, or drop scheduler")
    grid = load_grid(case)
    points = grid.points()

    from downcomer.studies.sweep import run_sweep

    return Sweep(run_sweep(grid, points, workers=workers, scheduler=scheduler, journal=journal, progress=progress))


def vle(
    first: str,
    second: str,
    pressure: str = "1 atm",
    *,
    model: str | None = None,
    data: str | None = None,
    table: str | os.PathLike[str] | None = None,
    case: str | os.PathLike[str] | Mapping[str, Any] | None = None,
) -> PhaseDiagram:
    """The T-x-y and y-x diagrams of a binary, with its azeotropes. x and y are mole fractions of `first`.

    `case` lends its [thermo] table, which `model` and `data` override. `table` is a CSV file of measurements to
    compare with. Raises CaseError for bad input, and InfeasibleError if nothing boils at that pressure.
    """
    from downcomer.case.binary import load_binary

    binary = load_binary((first, second), pressure, model=model, data=data, table=table, case=case)

    from downcomer.binary.diagram import phase_diagram
    from downcomer.report.diagram_record import diagram_record

    return PhaseDiagram(diagram_record(binary, phase_diagram(binary)))


def fit(
    first: str,
    second: str,
    pressure: str | None = None,
    *,
    table: str | os.PathLike[str],
    model: str | None = None,
    data: str | None = None,
    case: str | os.PathLike[str] | Mapping[str, Any] | None = None,
    alpha: float | None = None,
    temperature_dependent: bool = False,
) -> Fit:
    """Regress a pair's parameters from `table`, a CSV file of x, y and T. The rest is as in `vle`.

    `pressure` may be left out only if the table has a column of it. `alpha` holds NRTL's alpha, and
    `temperature_dependent` fits a constant beside each energy.
    """
    from downcomer.case.binary import load_binary

    binary = load_binary((first, second), pressure, model=model, data=data, table=table, case=case)

    from downcomer.binary.fitting import fitted_diagram
    from downcomer.report.diagram_record import fit_record

    return Fit(fit_record(binary, fitted_diagram(binary, alpha, temperature_dependent)))


def new(example: str = examples.DEFAULT, out: str | os.PathLike[str] = ".") -> Path:
    """Write a commented example case to `out`, a .toml file or a folder, and return its path.

    Raises CaseError if there is no such example, or if the file exists.
    """
    source, path = examples.find(example), Path(out)
    if path.suffix.lower() != ".toml":
        path /= source.name
    try:
        if path.exists():
            raise CaseError(f"out: {path} exists and was left as it is; name another file with --out")
        write_atomically({path: source.read_bytes()})
    except OSError as error:
        raise CaseError(f"out: cannot write {path}: {error.strerror}; name another file with --out") from None
    return path
