#!/usr/bin/env python3
"""Sets the error that `mesh.tolerance` estimates beside the true one.

The truth is a closed form for simply supported plates, and otherwise the answer on a mesh twice as
fine as the last one solved. Exits with 1 if over 5 % of the errors exceed twice their estimate.
"""

import json
import math
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from statistics import median

import compare_girder
import random_plates
import solver
from solver import Json

# The case, its tolerance, and its exact answer if there is one.
Problem = tuple[Json, float, float | None]


def simply_supported(aspect: float, element: str) -> Problem:
    """With Mindlin's transverse shear, as the shell has it."""
    width, thickness, modulus, poisson = 1000, 5, 210000, 0.3
    rigidity = modulus * thickness**3 / (12 * (1 - poisson**2))
    shear = 5 / 6 * thickness * modulus / (2 * (1 + poisson))

    def stress(half_waves: int) -> float:
        along = (half_waves * math.pi / (aspect * width)) ** 2
        both = along + (math.pi / width) ** 2
        return rigidity * both**2 / (thickness * along * (1 + rigidity * both / shear))

    size = {"length": aspect * width, "width": width, "thickness": thickness}
    case = {
        "title": f"Simply supported, aspect {aspect}, {element}",
        "material": {"E": modulus, "nu": poisson},
        "geometry": {"type": "plate", **size},
        "mesh": {"element": element},
        "supports": [{"on": "edges", "type": "simple"}],
        "loads": [{"type": "compression", "stress": 1}],
        "analysis": {"type": "buckling", "modes": 1},
    }
    return case, 0.002, min(stress(m) for m in range(1, 8))


def problems(plates: int) -> Iterator[Problem]:
    for aspect, element in product((0.5, 1, 1.76, 3), ("mitc4", "mitc9", "mitc16")):
        yield simply_supported(aspect, element)
    for number in range(plates):
        yield random_plates.plate(1, number), 0.002, None
    for name in ("girder", "holes", "section", "stiffened", "web-buckling", "welded-plate"):
        case = json.loads((solver.ROOT / "meshes" / f"{name}.json").read_text())
        yield case | {"title": name}, 0.02, None
    yield compare_girder.CASES["collapse"] | {"title": "Girder B3, collapse"}, 0.03, None


def answer(summary: Json) -> tuple[float, float]:
    if "peak" in summary:
        return summary["peak"]["load"], summary["peak"].get("error_estimate", math.nan)
    return summary["buckling"]["factors"][0], summary["buckling"].get("error_estimate", math.nan)


def compare(postbuckle: str, problem: Problem) -> float:
    """The true error over the estimate."""
    case, tolerance, truth = problem
    mesh = case.get("mesh", {})
    summary = solver.solve(postbuckle, case | {"mesh": mesh | {"tolerance": tolerance}})
    found, estimate = answer(summary)
    if truth is None:
        finer = mesh | {"refinement": 2 * summary["mesh_trials"][-1]["refinement"]}
        truth = answer(solver.solve(postbuckle, case | {"mesh": finer}))[0]
    error = abs(found / truth - 1)
    print(f"{case['title']:42}{summary['dofs']:7} {error:9.1e} {estimate:9.1e}", flush=True)
    return error / estimate


def main() -> None:
    parser = solver.parser(__doc__)
    parser.add_argument("--plates", type=int, default=40, help="how many random plates")
    args = parser.parse_args()
    print(f"{'':41}unknowns     error  estimate")
    with ThreadPoolExecutor(2) as pool:
        ratios = list(pool.map(lambda each: compare(args.postbuckle, each), problems(args.plates)))
    covered = sum(ratio <= 2 for ratio in ratios)
    print(f"{covered} of {len(ratios)} errors are within twice their estimate.")
    print(f"Error over estimate: median {median(ratios):.2f}, greatest {max(ratios):.2f}.")
    sys.exit(covered < 0.95 * len(ratios))


if __name__ == "__main__":
    main()
