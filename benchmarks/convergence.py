"""How often, and how fast, random columns are solved with no guess.

Each column is solved at a reflux ratio and a distillate flow, which a few cannot have. It is then asked for again by
other specs, taken from that result, so that a solution is known to exist. The exit status is 1 if one was not found.
"""

import argparse
import statistics
import sys
import time
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor

import downcomer
from column_generator import KINDS, random_column, reposed

COLUMNS = ("columns", "refused", "solved", "asked again", "solved again", "the same", "another, with a warning")


def timed(case):
    """The result or the error, and the seconds of processor time."""
    start = time.process_time()
    try:
        outcome = downcomer.simulate(case).to_dict()
    except downcomer.DowncomerError as error:
        outcome = error
    return outcome, time.process_time() - start


def seed_options(description, count):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--count", type=int, default=count)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--workers", type=int, default=1)
    return parser


def over_seeds(run, arguments):
    """Each seed that the command line asks for, with what `run` returns for it."""
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.count)
    with ProcessPoolExecutor(arguments.workers, initializer=timed, initargs=(random_column(0)[1],)) as pool:
        yield from zip(seeds, pool.map(run, seeds), strict=True)


def same_column(a, b):
    flows = [(r["distillate"]["flow_mol_s"], r["reflux_ratio"] + 1) for r in (a, b)]
    return all(abs(first / second - 1) < 0.01 for first, second in zip(*flows, strict=True))


def run(seed, generate=random_column, repose=reposed):
    """The kind of column, the table's columns that it counts in, the seconds of each solve, and any error."""
    kind, case = generate(seed)
    first, seconds = timed(case)
    if not isinstance(first, dict):
        return kind, ["columns", *["refused"] * isinstance(first, downcomer.InfeasibleError)], [seconds], first
    if (again := repose(seed, case, first)) is None:
        return kind, ["columns", "solved"], [seconds], None
    second, more_seconds = timed(again)
    counts, failed = ["columns", "solved", "asked again"], not isinstance(second, dict)
    if not failed and same_column(first, second):
        counts += ["solved again", "the same"]
    elif not failed:
        counts += ["solved again", *["another, with a warning"] * ("Another column" in str(second["warnings"]))]
    return kind, counts, [seconds, more_seconds], second if failed else None


def main(run=run, kinds=KINDS, description=__doc__, count=1300):
    counts, seconds = defaultdict(Counter), defaultdict(list)
    for seed, (kind, counted, times, error) in over_seeds(run, seed_options(description, count).parse_args()):
        if error:
            print(f"seed {seed}, {kind}, solve {len(times)}: {type(error).__name__}: {error}", file=sys.stderr)
        if "solved again" in counted and not {"the same", "another, with a warning"} & set(counted):
            print(f"seed {seed}, {kind}: another column, with no warning", file=sys.stderr)
        for row in (kind, "all"):
            counts[row].update(counted)
            seconds[row] += times

    typical = statistics.median(seconds[kinds[0]] or seconds["all"])
    print(f"| kind | {' | '.join(COLUMNS)} | median time | worst time |")
    print("| --- " * (len(COLUMNS) + 3) + "|")
    for kind in (kind for kind in (*kinds, "all") if counts[kind]):
        cells = " | ".join(str(counts[kind][column]) for column in COLUMNS)
        median, worst = statistics.median(seconds[kind]) / typical, max(seconds[kind]) / typical
        print(f"| {kind} | {cells} | {median:.1f} | {worst:.0f} |")
    print(f"\nTimes are multiples of the median {kinds[0]} column's, which took {typical:.2f} s.")
    total = counts["all"]
    return int(total["refused"] + total["solved"] + total["solved again"] < total["columns"] + total["asked again"])


if __name__ == "__main__":
    sys.exit(main())
