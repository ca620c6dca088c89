#!/usr/bin/env python3
"""Measures time and memory of a Newton iteration on a square plate, from small meshes to large.

Also gives the kernels' share of the rate at which numpy multiplies large matrices on one thread,
which is about the most that the processor can do. Needs numpy, and matplotlib for a figure.
"""

import json
import math
import os
import subprocess
import tempfile
import timeit
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import astuple, dataclass
from pathlib import Path
from statistics import linear_regression, median_low

import solver

PLATE = json.loads((solver.ROOT / "meshes" / "clamped-plate.json").read_text())
STEPS = {"type": "postbuckling", "load_factors": [1], "modes": 0, "stop": {"steps": 3}}
ORDERS = {"mitc4": 1, "mitc9": 2, "mitc16": 3}


@dataclass
class Timing:
    """Seconds are per factorized tangent."""

    unknowns: int
    elements: int
    assembly: float
    factorization: float
    iteration: float
    whole_run: float
    operations: float
    megabytes: float


def measure(postbuckle: str, unknowns: float, threads: int, element: str = "mitc9") -> Timing:
    divisions = round(math.sqrt(unknowns / 5) / ORDERS[element])
    case = PLATE | {"mesh": {"element": element, "divisions": [divisions] * 2}, "analysis": STEPS}
    case["imperfections"] = [{"type": "cosine", "amplitude": 0.3}]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "case.json").write_text(json.dumps(case))
        command = [postbuckle, "run", "case.json", "--quiet", "--threads", str(threads)]
        run = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
        usage = os.wait4(run.pid, 0)[2]
        summary = json.loads(Path(folder, "case.out", "summary.json").read_text())
    spent = summary["timings"]
    phases = [spent[k] / spent["factorizations"] for k in ("assembly", "factorization")]
    iteration = sum(phases) + spent["substitution"] / spent["factorizations"]
    figures = (spent["total"], spent["factorization_operations"], usage.ru_maxrss * 1.024e-3)
    return Timing(summary["dofs"], summary["elements"], phases[0], phases[1], iteration, *figures)


def beside_another(postbuckle: str, unknowns: float) -> Timing:
    """One of two runs at once. They share no work, so this shows what a second core can give."""
    with ThreadPoolExecutor(1) as other:
        other.submit(measure, postbuckle, unknowns, 1)
        return measure(postbuckle, unknowns, 1)


def typical(runs: list[Timing]) -> Timing:
    """Each figure's median."""
    return Timing(*map(median_low, zip(*map(astuple, runs), strict=True)))


def element_operations(element: str) -> int:
    """Of the lower triangle of BᵀCB alone. Each point has five rows over all the unknowns, and
    three over the translations."""
    nodes = (ORDERS[element] + 1) ** 2
    return sum(rows * rows * (rows + 1) for rows in (5 * nodes, 3 * nodes))


def peak_rate() -> float:
    """Call it in another process: children inherit this one's peak memory."""
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    import numpy

    square = numpy.ones((2000, 2000))
    other = square.copy()
    return 2 * 2000**3 / min(timeit.repeat(lambda: square @ other, number=1, repeat=5))


def draw(one: list[Timing], two: list[Timing], file: Path) -> None:
    from matplotlib import pyplot as plt

    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "", "font.size": 9})
    figure, (time, memory) = plt.subplots(1, 2, figsize=(8, 3.2), layout="constrained")
    sizes = [row.unknowns for row in one]
    for name, style, seconds in [
        ("iteration, one thread", "o-", [row.iteration for row in one]),
        ("iteration, two threads", "s-", [row.iteration for row in two]),
        ("factorization, one thread", "^--", [row.factorization for row in one]),
        ("assembly, one thread", "v--", [row.assembly for row in one]),
    ]:
        time.loglog(sizes, seconds, style, label=name, markersize=4)
    time.set(xlabel="unknowns", ylabel="seconds")
    time.legend(frameon=False)
    memory.loglog(sizes, [row.megabytes for row in two], "o-", markersize=4)
    memory.set(xlabel="unknowns", ylabel="peak memory, MB")
    figure.savefig(file, metadata={"Date": None})


def main() -> None:
    parser = solver.parser(__doc__)
    parser.add_argument("--sizes", type=float, nargs="+", default=[1e4, 5e4, 1e5, 3e5, 1e6])
    parser.add_argument("--runs", type=int, default=9, help="for a median; fewer above 100,000")
    parser.add_argument("--figure", type=Path)
    args = parser.parse_args()
    if args.runs < 1:
        parser.error("--runs must be at least 1")
    with ProcessPoolExecutor(1) as other:
        peak, ones, twos = other.submit(peak_rate).result(), [], []
    print(f"numpy multiplies at {peak / 1e9:.1f} GFLOP/s.")
    print("element  assembly, µs  of peak")
    for element in ORDERS:
        one = typical([measure(args.postbuckle, 1e4, 1, element) for _ in range(args.runs)])
        each = one.assembly / one.elements
        print(f"{element:7}{1e6 * each:14.0f}{element_operations(element) / each / peak:9.0%}")
    print("unknowns assembly factor iteration  of peak  two threads: iteration, run  two runs  MB")
    for size in args.sizes:
        # In turns, as the speed of a shared machine drifts.
        turns = [
            [measure(args.postbuckle, size, threads) for threads in (1, 2)]
            + [beside_another(args.postbuckle, size)]
            for _ in range(math.ceil(args.runs * min(1, 1e5 / size)))
        ]
        one, two, beside = (typical(list(runs)) for runs in zip(*turns, strict=True))
        print(
            f"{one.unknowns:8}{one.assembly:9.3f}{one.factorization:7.3f}{one.iteration:10.3f}"
            f"{one.operations / one.factorization / peak:9.0%}"
            f"{one.iteration / two.iteration:23.2f}x{one.whole_run / two.whole_run:5.2f}x"
            f"{2 * one.iteration / beside.iteration:9.2f}x"
            f"{max(one.megabytes, two.megabytes):6.0f}",
            flush=True,
        )
        ones.append(one)
        twos.append(two)
    for phase in ("assembly", "factorization") if len(ones) > 1 else ():
        logs = [math.log(getattr(row, phase)) for row in ones]
        slope = linear_regression([math.log(row.unknowns) for row in ones], logs).slope
        print(f"The time of {phase} grows as n^{slope:.2f}.")
    if args.figure:
        draw(ones, twos, args.figure)


if __name__ == "__main__":
    main()
