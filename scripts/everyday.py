#!/usr/bin/env python3
"""Times random everyday collapse jobs of nine families, at default settings on one thread.

Times are the processor time of the whole program. With --beside another build runs each job too.
With --refinement each is solved again on a finer mesh, which gives the error of its peak and tests
`peak.error_estimate`. Exits with 1 if a job gives no peak at default settings.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from statistics import mean, median

import everyday_jobs
import solver
import structure_jobs
from solver import Json


@dataclass
class Run:
    seconds: float
    megabytes: float
    unknowns: int = 0
    peak: float | None = None
    estimate: float | None = None


def run(postbuckle: str, case: Json, limit: int) -> Run:
    """Gives no peak if it fails, or takes over `limit` seconds."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as printed:
        Path(folder, "case.json").write_text(json.dumps(case))
        command = solver.command(postbuckle)
        process = subprocess.Popen(command, cwd=folder, stdout=printed, stderr=subprocess.DEVNULL)
        resource.prlimit(process.pid, resource.RLIMIT_CPU, (limit, limit))
        # Only wait4 gives the memory of one child.
        _, process.returncode, usage = os.wait4(process.pid, 0)
        seconds, megabytes = usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024
        if process.returncode:
            return Run(seconds, megabytes)
        printed.seek(0)
        summary = json.load(printed)
    peak = summary.get("peak", {})
    found = peak.get("load_factor"), peak.get("error_estimate")
    return Run(seconds, megabytes, summary["dofs"], *found)


@dataclass
class Job:
    ours: Run
    other: Run | None
    # Of our peak, against the finer mesh.
    error: float | None

    def is_covered(self) -> bool:
        """Whether the error is within twice the estimate, or 0.5 %."""
        bound = max(2 * (self.ours.estimate or 0), 0.005)
        return self.error is not None and abs(self.error) <= bound

    def __str__(self) -> str:
        ours = self.ours
        text = f"{ours.seconds:6.2f} s{ours.megabytes:5.0f} MB{ours.unknowns:7} unknowns, "
        text += f"peak {ours.peak:.5g}" if ours.peak else "NO PEAK"
        text += "" if ours.estimate is None else f", estimate {ours.estimate:.2%}"
        text += "" if self.error is None else f", error {self.error:+.2%}"
        if self.other:
            text += f"; beside {self.other.seconds:.2f} s, peak {self.other.peak or 0:.5g}"
        return text


def measure(args: argparse.Namespace, case: Json) -> Job:
    ours = run(args.postbuckle, case, args.limit)
    other = run(args.beside, case, args.limit) if args.beside else None
    if not (args.refinement and ours.peak):
        return Job(ours, other, None)
    refined = case | {"mesh": {"refinement": args.refinement}}
    fine = run(args.reference or args.postbuckle, refined, args.limit)
    return Job(ours, other, ours.peak / fine.peak - 1 if fine.peak else None)


def row(name: str, jobs: list[Job]) -> str:
    seconds = [job.ours.seconds for job in jobs]
    text = f"{name:20}{len(jobs):5}{mean(seconds):8.2f}{max(seconds):9.2f}"
    text += f"{max(job.ours.megabytes for job in jobs):9.0f}"
    if others := [job.other.seconds for job in jobs if job.other]:
        text += f"{mean(others):11.2f}{mean(others) / mean(seconds):7.1f}"
    return text


def report(families: dict[str, list[Job]]) -> None:
    jobs = [job for family in families.values() for job in family]
    beside = "  beside, s  ratio" if jobs[0].other else ""
    print(f"\n{'':20} jobs mean, s  longest  most MB{beside}")
    for name, family in [*families.items(), ("all", jobs)]:
        print(row(name, family))
    print(f"\n{sum(bool(job.ours.peak) for job in jobs)} of {len(jobs)} give a peak.")
    print(f"The median time is {median(job.ours.seconds for job in jobs):.2f} s.")
    if short := sum(not job.other.peak for job in jobs if job.other):
        print(f"The other build gave none in {short}; its time there is counted as far as it got.")
    if errors := [job.error for job in jobs if job.error is not None]:
        print(
            f"Of {len(errors)} with a peak on the finer mesh: median error "
            f"{median(map(abs, errors)):.2%}, from {min(errors):+.2%} to {max(errors):+.2%};\n"
            f"{sum(abs(error) <= 0.015 for error in errors)} are within 1.5 %, and "
            f"{sum(job.is_covered() for job in jobs)} within twice the estimate or 0.5 %."
        )


def main() -> None:
    parser = solver.parser(__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=45, help="a job is the same in any count")
    parser.add_argument("--structures", action="store_true", help="cylinders, shaped webs and more")
    parser.add_argument("--only", type=int, nargs="+", help="the numbers of the jobs to run")
    parser.add_argument("--beside", type=solver.program, help="another build, to time as well")
    parser.add_argument("--refinement", type=float, help="`mesh.refinement` of the finer mesh")
    parser.add_argument("--reference", type=solver.program, help="a build for the finer mesh")
    parser.add_argument("--limit", type=int, default=300, help="processor seconds for one run")
    parser.add_argument("--keep", type=Path, help="a folder to write the cases into")
    args = parser.parse_args()
    if args.count < 1 or args.limit < 1:
        parser.error("--count and --limit must be at least 1")
    families = defaultdict(list)
    draw = structure_jobs.draw if args.structures else everyday_jobs.draw
    for number in args.only or range(args.count):
        family, case = draw(args.seed, number)
        if args.keep:
            args.keep.mkdir(parents=True, exist_ok=True)
            (args.keep / f"{number}-{family}.json").write_text(json.dumps(case, indent=1))
        families[family].append(measure(args, case))
        print(f"{number:3} {family:19}{families[family][-1]}", flush=True)
    report(families)
    sys.exit(any(not job.ours.peak for family in families.values() for job in family))


if __name__ == "__main__":
    main()
