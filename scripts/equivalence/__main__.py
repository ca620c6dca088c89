"""Checks seeded random cases against statics and against equivalent models.

From the top of the checkout: python3 -m scripts.equivalence --count 200
The exit status is 1 if any difference is left unexplained.
"""

import argparse
import resource
import shlex
import shutil
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations
from pathlib import Path
from random import Random

from . import drawing, exercises
from .program import Program
from .trial import CHECKS, Trial


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 -m scripts.equivalence", description=__doc__)
    parser.add_argument("--postbuckle", default="postbuckle", help="default: the one on the PATH")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=200, help="how many cases to draw")
    parser.add_argument("--only", type=int, nargs="+", metavar="N", help="just these cases")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep every case and result here")
    parser.add_argument("--jobs", type=int, default=1, help="cases to solve at once")
    options = parser.parse_args()
    if not (found := shutil.which(options.postbuckle)):
        parser.error(f"{options.postbuckle} is not an executable, nor one on the PATH")
    if min(options.count, options.jobs) < 1:
        parser.error("--count and --jobs must be at least 1")
    options.path = str(Path(found).absolute())
    return options


def print_table(trials: list[Trial]) -> None:
    outcomes = [outcome for trial in trials for outcome in trial.outcomes]
    print(f"\n{'Check':20}{'Tried':>7}{'Explained':>11}{'Different':>11}")
    for check in [*CHECKS, "all"]:
        own = [outcome for outcome in outcomes if check in (outcome.check, "all")]
        explained = sum(bool(outcome.explanation) for outcome in own)
        different = sum(bool(outcome.difference) for outcome in own)
        print(f"{check:20}{len(own):7}{explained:11}{different:11}")
    for reason, count in Counter(o.explanation for o in outcomes if o.explanation).most_common():
        print(f"Explained {count} times: {reason}.")


def print_coverage(trials: list[Trial], program: Program) -> None:
    met = {pair for trial in trials for pair in combinations(trial.choices.items(), 2)}
    missed = [
        pair
        for pair in drawing.PAIRS
        if pair not in met and drawing.complete(Random(0), dict(pair), program.features)
    ]
    possible = len(met) + len(missed)
    print(
        f"{len(trials)} cases cover {len(met)} of the {possible} pairs of features that can be "
        f"drawn; {len(drawing.PAIRS) - possible} other pairs do not go together."
    )


def main() -> int:
    options = arguments()
    program = Program.at(options.path)
    replay = f"python3 -m scripts.equivalence --postbuckle {shlex.quote(options.postbuckle)}"
    indices = options.only or range(options.count)
    trials = [Trial(program, options.seed, index, options.keep) for index in indices]
    failed = False
    pool = ThreadPoolExecutor(options.jobs)
    try:
        for trial in pool.map(Trial.run, trials):
            for outcome in trial.outcomes:
                if outcome.difference:
                    failed = True
                    is_drawn = outcome.check not in exercises.ALL
                    choices = f"[{' '.join(trial.choices.values())}] " if is_drawn else ""
                    print(
                        f"{outcome.check} {choices}"
                        f"{outcome.difference} | {replay} --seed {trial.seed} --only {trial.index}",
                        flush=True,
                    )
    finally:
        pool.shutdown(cancel_futures=True)
    print_table(trials)
    if not options.only:
        print_coverage(trials, program)
    usages = map(resource.getrusage, [resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN])
    own, solving = (usage.ru_utime + usage.ru_stime for usage in usages)
    print(f"Processor time: {solving:.0f} s in the program, and {own:.0f} s here.")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
