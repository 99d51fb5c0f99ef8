"""What random columns with arbitrary specs come to, and how long a refusal takes beside a solution."""

import statistics
import sys
from collections import defaultdict

import numpy as np

from column_generator import arbitrary
from convergence import over_seeds, timed

OUTCOMES = {"dict": "solved", "InfeasibleError": "refused", "CaseError": "bad input", "ConvergenceError": "failed"}


def run(seed):
    return timed(arbitrary(seed))


def main():
    seconds = defaultdict(list)
    for seed, (outcome, time_taken) in over_seeds(run, __doc__, count=390):
        name = OUTCOMES[type(outcome).__name__]
        seconds[name].append(time_taken)
        if name == "failed":
            print(f"seed {seed}: {outcome}", file=sys.stderr)
    typical = statistics.median(seconds["solved"])
    print("| outcome | columns | median time | 95th percentile | worst time |")
    print("| --- | --- | --- | --- | --- |")
    for name in (name for name in OUTCOMES.values() if seconds[name]):
        times = " | ".join(f"{value / typical:.1f}" for value in np.percentile(seconds[name], [50, 95, 100]))
        print(f"| {name} | {len(seconds[name])} | {times} |")
    print(f"\nTimes are multiples of the median solved column's, which took {typical:.2f} s.")


if __name__ == "__main__":
    main()
