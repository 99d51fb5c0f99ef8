"""What each of the command's start-up tricks saves: the CPU time of fresh processes that take turns, with one left out.

It reads the time from `os.wait4`, which Windows lacks.
"""

import argparse
import compileall
import statistics
import tempfile
from importlib.util import find_spec
from pathlib import Path

from speed import run

EXAMPLE = Path(__file__).parents[1] / "data/examples/benzene-toluene.toml"
_COMMAND = """
import gc, sys
sys.argv[0] = "downcomer"
from downcomer import cli, startup
from downcomer.case import common_units
{}
sys.exit(cli.main())
"""
_UNDONE = {
    "nothing": "",
    "less garbage collection": "gc.set_threshold = gc.freeze = lambda *_: None",
    "deferred NumPy": "startup._DEFERRED = set(startup._DEFERRED) - {'numpy'}",
    "deferred `scipy.stats`": "startup._DEFERRED = set(startup._DEFERRED) - {'scipy.stats'}",
    "common units": "common_units.COMMON.clear()",
}


def cells(case, status, repeats):
    """The median time with every trick, and for each trick the median and the quartiles of what it saves in a turn."""
    scripts = [_COMMAND.format(undo) for undo in _UNDONE.values()]
    turns = [
        [run("-c", script, "simulate", str(case), status=status).cpu_seconds for script in scripts]
        for _ in range(repeats)
    ]
    yield f"{statistics.median(turn[0] for turn in turns):.2f} s"
    for k in range(1, len(scripts)):
        low, middle, high = statistics.quantiles((turn[k] - turn[0] for turn in turns), method="inclusive")
        yield f"{middle:+.2f} s ({low:+.2f} to {high:+.2f})"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=11)
    repeats = parser.parse_args().repeats
    compileall.compile_dir(Path(find_spec("downcomer").origin).parent, quiet=2)  # as an installed copy is
    with tempfile.TemporaryDirectory() as folder:
        (wrong := Path(folder, "wrong.toml")).write_text(EXAMPLE.read_text().replace("trays =", "trais ="))
        rows = list(zip(_UNDONE, cells(EXAMPLE, 0, repeats), cells(wrong, 2, repeats), strict=True))
    for row in (("left out", "a small column", "a misspelled key"), ["---"] * 3, *rows):
        print(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()
