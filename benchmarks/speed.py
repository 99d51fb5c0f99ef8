"""Downcomer beside its peers, on the same columns and in one run. Install the `benchmark` extra first.

Every measurement is the least of several, each in a fresh process. It reads peak memory from `os.wait4`, which Windows
lacks. It exits with 1 if two answers disagree.
"""

import argparse
import compileall
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import numpy as np

import peer_columns
import scaling

_TOML = """components = ["benzene", "toluene"]
thermo = { model = "ideal", data = "chemsep" }
column = { trays = 10, pressure = "1 atm" }
feeds = [{ tray = 5, flow = "40 mol/s", mole_fractions = { benzene = 0.5, toluene = 0.5 }, temperature = "368 K" }]
specs = { reflux_ratio = 1.4, boilup_ratio = 1.3 }
"""
_FAULTS = {
    "a misspelled key": ("trays =", "trais ="),
    "a missing unit": ('"40 mol/s"', "40"),
    "an unknown unit": ("mol/s", "mool/s"),
    "an unknown component": ("toluene", "toluenne"),
}


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str
    cpu_seconds: float = 0.0


def run(*arguments, status=0, env=None):
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, *arguments], env=os.environ | (env or {}), stdout=output, stderr=subprocess.STDOUT
        )
        _, code, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(code)
        output.seek(0)
        text = output.read()
    if process.returncode != status:
        sys.exit(f"{' '.join(arguments)} ended with {process.returncode}:\n{text[-2000:]}")
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return Run(seconds, megabytes, text, usage.ru_utime + usage.ru_stime)


def quickest(repeats, *arguments):
    return min((run(*arguments) for _ in range(repeats)), key=lambda each: each.seconds)


class Table:
    def __init__(self, repeats):
        self.repeats, self.disagreements = repeats, 0
        print("| work | ours | compared with | its time | ratio | our memory | its memory | answers differ by |")
        print("| --- | --- | --- | --- | --- | --- | --- | --- |")

    def inside(self, function):
        """The work alone, with its answer; and the whole process."""
        runs = [run(peer_columns.__file__, function) for _ in range(self.repeats)]
        seconds, answer = min(json.loads(each.output.splitlines()[-1]) for each in runs)
        whole = min(runs, key=lambda each: each.seconds)
        return Run(seconds, whole.megabytes, ""), answer, whole

    def row(self, work, ours, peer, theirs, answers=None, tolerance=0.0):
        """The two sides take their pure-component data from different tables, which `tolerance` allows for."""
        gap = float(np.abs(np.divide(*answers) - 1).max()) if answers else None
        self.disagreements += gap is not None and not gap <= tolerance
        times = [
            f"{1000 * each.seconds:.3g} ms" if each.seconds < 0.1 else f"{each.seconds:.3g} s"
            for each in (ours, theirs)
        ]
        cells = [work, times[0], peer, times[1], f"{theirs.seconds / ours.seconds:.3g}"]
        cells += [f"{ours.megabytes:.0f} MB", f"{theirs.megabytes:.0f} MB", "" if gap is None else f"{100 * gap:.2g} %"]
        print(f"| {' | '.join(cells)} |", flush=True)


def beside_idaes(table, case):
    (ours, answer, _), (theirs, expected, whole) = map(table.inside, ("our_ten_trays", "idaes_ten_trays"))
    table.row("10 trays, imports aside", ours, "IDAES `TrayColumn`", theirs, (answer, expected), 0.01)
    command = quickest(table.repeats, "-m", "downcomer", "simulate", case)
    table.row("the same as a whole command", command, "the same", whole)


def beside_stages(table):
    ours, answer, _ = table.inside("our_sweep")
    for function, peer in (("stages_sweep", "`stages-thermo`"), ("stages_warm_sweep", "the same, from its last point")):
        theirs, expected, _ = table.inside(function)
        table.row("a point of a sweep, 20 NRTL trays", ours, peer, theirs, (answer, expected), 0.001)
    (ours, answer, _), (theirs, expected, _) = map(table.inside, ("our_design", "stages_design"))
    table.row(
        "the least n(R+1), imports aside", ours, "`stages-thermo` on 713 designs", theirs, (answer, expected), 0.01
    )


def commands(table, folder):
    """These are short enough for the machine's drift to decide the ratio, so they take turns, and run more often."""
    works = {"`--help`": (("-m", "downcomer", "--help"), 0)}
    for number, (fault, edit) in enumerate(_FAULTS.items()):
        (wrong := folder / f"wrong-{number}.toml").write_text(_TOML.replace(*edit))
        works[f"a case with {fault}"] = ("-m", "downcomer", "simulate", str(wrong)), 2
    turn = [(("-c", "import pyomo.environ"), 0), *works.values()]
    turns = [[run(*arguments, status=status) for arguments, status in turn] for _ in range(4 * table.repeats)]
    pyomo, *ours = (min(runs, key=lambda each: each.seconds) for runs in zip(*turns, strict=True))
    for work, least in zip(works, ours, strict=True):
        table.row(work, least, "importing Pyomo", pyomo)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    repeats = parser.parse_args().repeats
    if not (pounce := find_spec("pounce")) or not find_spec("stages"):
        sys.exit('The peers are missing; run pip install ".[benchmark]"')
    compileall.compile_dir(Path(find_spec("downcomer").origin).parent, quiet=2)  # as an installed copy is
    with tempfile.TemporaryDirectory() as name:
        folder, table = Path(name), Table(repeats)
        (folder / "ipopt").symlink_to(Path(pounce.origin).parent / "bin" / "pounce")  # IDAES needs an executable
        os.environ["PATH"] = f"{folder}{os.pathsep}{os.environ['PATH']}"
        (case := folder / "case.toml").write_text(_TOML)
        beside_idaes(table, str(case))
        beside_stages(table)
        commands(table, folder)
    print()
    scaling.report(30, 300)
    sys.exit(f"{table.disagreements} answers disagree" if table.disagreements else 0)


if __name__ == "__main__":
    main()
