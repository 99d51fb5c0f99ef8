"""This checkout beside a release, in one run: the two take turns, each time in a fresh process.

It needs git and a clone, and reads peak memory from `os.wait4`, which Windows lacks.
"""

import argparse
import compileall
import json
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import peer_columns
import scaling
from speed import run

RELEASE = "9712bf8"
ROOT = Path(__file__).parents[1]


@contextmanager
def both_sources(revision):
    """The environment variables under which Python imports the release, and those for this checkout."""
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(["git", "archive", revision, "models"], cwd=ROOT, check=True, capture_output=True)
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        sources = [Path(folder, "models"), ROOT / "models"]
        for source in sources:
            compileall.compile_dir(source, quiet=2)  # as an installed copy is
        yield [{"PYTHONPATH": str(source)} for source in sources]


def works(folder):
    """By name, Python's arguments, and whether the work times itself."""
    (case := folder / "tall.json").write_text(json.dumps(scaling.case("10 components, ideal", 300)))
    script = f"import downcomer, json; downcomer.simulate(json.load(open({str(case)!r})))"
    return {
        "a cold solve of 10 trays, imports aside": ((peer_columns.__file__, "our_ten_trays"), True),
        "a point of a sweep": ((peer_columns.__file__, "our_sweep"), True),
        "a whole command": (("-m", "downcomer", "simulate", ROOT / "data/examples/benzene-toluene.toml"), False),
        "300 trays of 10 components, as a whole script": (("-c", script), False),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", default=RELEASE)
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    print("| work | the release | now | now over the release | peak memory, the same |\n" + "| --- " * 5 + "|")
    with both_sources(arguments.release) as sources, tempfile.TemporaryDirectory() as folder:
        for name, (command, times_itself) in works(Path(folder)).items():
            turns = [[run(*map(str, command), env=source) for source in sources] for _ in range(arguments.repeats)]
            (before, memory_before), (now, memory_now) = (
                (
                    min(json.loads(each.output.splitlines()[-1])[0] if times_itself else each.seconds for each in runs),
                    min(each.megabytes for each in runs),
                )
                for runs in zip(*turns, strict=True)
            )
            memory = f"{memory_now / memory_before:.2f} ({memory_now:.0f} MB)"
            print(f"| {name} | {before:.3g} s | {now:.3g} s | {now / before:.2f} | {memory} |", flush=True)


if __name__ == "__main__":
    sys.exit(main())
