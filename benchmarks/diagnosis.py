"""What random columns with arbitrary specs come to, and how long a refusal takes beside a solution.

With --release, which needs git and a clone, a release then gets the same columns, and the two are compared.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys

import numpy as np

from column_generator import arbitrary
from convergence import over_seeds, seed_options, timed

OUTCOMES = {"dict": "solved", "InfeasibleError": "refused", "CaseError": "bad input", "ConvergenceError": "failed"}


def run(seed):
    outcome, seconds = timed(arbitrary(seed))
    if (name := OUTCOMES[type(outcome).__name__]) == "failed":
        print(f"seed {seed}: {outcome}", file=sys.stderr)
    return name, seconds


def spread(records, name):
    """The median, the 95th percentile and the worst of an outcome's times."""
    return np.percentile([seconds for _, (outcome, seconds) in records if outcome == name], [50, 95, 100])


def tabulate(records):
    typical = statistics.median(seconds for _, (outcome, seconds) in records if outcome == "solved")
    print("| outcome | columns | median time | 95th percentile | worst time |\n" + "| --- " * 5 + "|")
    for name in OUTCOMES.values():
        if count := sum(outcome == name for _, (outcome, _) in records):
            print(f"| {name} | {count} | {' | '.join(f'{value / typical:.1f}' for value in spread(records, name))} |")
    print(f"\nTimes are multiples of the median solved column's, which took {typical:.2f} s.")


def of_release(revision):
    from beside_release import both_sources  # here, for it imports much that the release's process has no need of

    with both_sources(revision) as (release, _):
        command = [sys.executable, *sys.argv, "--records"]
        return json.loads(subprocess.run(command, env=os.environ | release, check=True, stdout=subprocess.PIPE).stdout)


def compare(before, now):
    print("\n| refusals | the release | now | times faster |\n" + "| --- " * 4 + "|")
    rows = zip(("median", "95th percentile", "worst"), spread(before, "refused"), spread(now, "refused"), strict=True)
    for name, old, new in rows:
        print(f"| {name} | {old:.3g} s | {new:.3g} s | {old / new:.1f} |")
    for (seed, (old, _)), (_, (new, _)) in zip(before, now, strict=True):
        if old != new:
            print(f"\nSeed {seed}: {old} by the release, {new} now.")


def main():
    parser = seed_options(__doc__, count=390)
    parser.add_argument("--release", metavar="REVISION", help="such as 9712bf8")
    parser.add_argument("--records", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    records = list(over_seeds(run, arguments))
    if arguments.records:
        print(json.dumps(records))
        return
    tabulate(records)
    if arguments.release:
        compare(of_release(arguments.release), records)


if __name__ == "__main__":
    main()
