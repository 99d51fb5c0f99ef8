"""How often, and how fast, random columns are solved with no guess.

Each column is solved at a reflux ratio and a distillate flow. It is then asked for again by other specs, taken from
that result, so that a solution is known to exist.
"""

import argparse
import statistics
import sys
import time
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor

import downcomer
from column_generator import KINDS, random_column, reposed


def timed(case):
    start = time.perf_counter()
    try:
        outcome = downcomer.simulate(case).to_dict()
    except downcomer.DowncomerError as error:
        outcome = error
    return outcome, time.perf_counter() - start


def run(seed):
    """The kind of column, and for each of its solves the case, the outcome and the seconds."""
    kind, case = random_column(seed)
    solves = [(case, *timed(case))]
    if isinstance(solves[0][1], dict) and (again := reposed(seed, case, solves[0][1])):
        solves.append((again, *timed(again)))
    return kind, solves


def same_column(a, b):
    flows = [(r["distillate"]["flow_mol_s"], r["reflux_ratio"] + 1) for r in (a, b)]
    return all(abs(first / second - 1) < 0.01 for first, second in zip(*flows, strict=True))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=650)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--workers", type=int, default=1)
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.count)
    counts, seconds = defaultdict(Counter), defaultdict(list)
    with ProcessPoolExecutor(arguments.workers) as pool:
        for seed, (kind, solves) in zip(seeds, pool.map(run, seeds), strict=True):
            for step, (case, outcome, time_taken) in zip(("first", "again"), solves, strict=False):
                solved = isinstance(outcome, dict)
                if not solved:
                    print(f"seed {seed}, {kind}, {case['specs']}: {type(outcome).__name__}: {outcome}", file=sys.stderr)
                for row in (kind, "all"):
                    counts[row].update({step: 1, f"{step} solved": solved})
                    counts[row]["same"] += step == "again" and solved and same_column(solves[0][1], outcome)
                    seconds[row].append(time_taken)

    typical = statistics.median(seconds["plain"] or seconds["all"])
    print("| kind | solved at R and D | solved by other specs | the same column again | median time | worst time |")
    print("| --- | --- | --- | --- | --- | --- |")
    for kind in (kind for kind in (*KINDS, "all") if counts[kind]):
        n, times = counts[kind], seconds[kind]
        print(
            f"| {kind} | {n['first solved']} of {n['first']} | {n['again solved']} of {n['again']} | {n['same']} "
            f"| {statistics.median(times) / typical:.1f} | {max(times) / typical:.0f} |"
        )
    print(f"\nTimes are multiples of the median plain column's, which took {typical:.2f} s.")
    total = counts["all"]
    return int(total["first solved"] + total["again solved"] < total["first"] + total["again"])


if __name__ == "__main__":
    sys.exit(main())
