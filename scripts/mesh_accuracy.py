#!/usr/bin/env python3
"""Measures the error in the default mesh's buckling factors over seeded random structures.

The reference for each is the same case on a refined mesh. Units are N and mm.
"""

import math
import random
import statistics
import sys
from collections.abc import Callable

import solver
from solver import Json

SIMPLE = {"on": "edges", "type": "simple"}


def edge_loads(rng: random.Random) -> list[Json]:
    direct = {"type": "compression", "stress": 10, "psi": rng.choice([1, 1, 0, -1, -2])}
    across = {"type": "compression", "stress": rng.uniform(-4, 6), "direction": "y"}
    shear = {"type": "shear", "stress": rng.uniform(2, 10)}
    choices: list[list[Json]] = [[direct], [direct], [shear], [direct, across, shear]]
    return rng.choice(choices)


def panel(rng: random.Random, shortest: float, **details: list[Json]) -> Json:
    length = 1000 * math.exp(rng.uniform(math.log(shortest), math.log(3)))
    geometry = {"type": "plate", "length": length, "width": 1000, "thickness": 5, **details}
    return {"geometry": geometry, "supports": [SIMPLE], "loads": edge_loads(rng)}


def plate(rng: random.Random) -> Json:
    case = panel(rng, 0.4)
    clamped = rng.choice([[], ["edges"], ["left", "right"], ["bottom", "top"], ["top"]])
    case["supports"] += [{"on": edge, "type": "clamped"} for edge in clamped]
    return case


def stiffened(rng: random.Random) -> Json:
    shapes: list[Json] = [
        {"type": "flat"},
        {"type": "tee", "flange_width": 50},
        {"type": "trapezoid", "base": 150, "top": 80},
    ]
    profile = rng.choice(shapes) | {"height": rng.uniform(40, 110), "thickness": 5}
    stiffener = {"direction": rng.choice("xxy"), "at": rng.uniform(400, 800), "profile": profile}
    return panel(rng, 1.2, stiffeners=[stiffener])


def holed(rng: random.Random) -> Json:
    size = rng.uniform(100, 600)
    shapes: list[Json] = [{"diameter": size}, {"size": [size, rng.uniform(150, 400)]}]
    return panel(rng, 1.2, holes=[{"centre": [600, rng.uniform(400, 600)]} | rng.choice(shapes)])


def girder(rng: random.Random) -> Json:
    geometry = {
        "type": "girder",
        "length": rng.uniform(640, 3200),
        "web": {"depth": 800, "thickness": rng.uniform(3, 8)},
        "flanges": {"width": rng.uniform(150, 250), "thickness": rng.uniform(8, 30)},
        "end_plates": {"thickness": 15},
    }
    patch = {"type": "patch", "force": 1e3, "length": rng.uniform(40, 360)}
    return {"geometry": geometry, "loads": [patch]}


def section(rng: random.Random) -> Json:
    kind = rng.choice(["lipped_channel", "z"])
    geometry = {
        "type": "section",
        "length": rng.uniform(400, 1200),
        "thickness": rng.uniform(1, 3),
        "shape": {"type": kind, "depth": 150, "width": 60, "lip": rng.uniform(10, 20)},
        "corner_radius": rng.choice([0, 4]),
    }
    loads: list[Json] = [{"type": "axial", "force": 1e4}, {"type": "bending", "moment": 1e6}]
    supports = [{"on": ["left", "right"], "fix": ["uy", "uz"]}]
    return {"geometry": geometry, "supports": supports, "loads": [rng.choice(loads)]}


def measure(binary: str, case: Json, refinement: float) -> tuple[int, list[float]]:
    """The default mesh's unknowns, and the size of its error in each of three modes."""
    case = case | {"material": {"E": 210e3, "nu": 0.3}, "analysis": {"type": "buckling"}}
    summaries = [solver.solve(binary, case | {"mesh": {"refinement": r}}) for r in (1, refinement)]
    if failed := [summary for summary in summaries if "buckling" not in summary]:
        sys.exit(f"{failed[0]['message']}\n{case}")
    pairs = zip(*(summary["buckling"]["factors"] for summary in summaries), strict=True)
    return summaries[0]["dofs"], [abs(default / fine - 1) for default, fine in pairs]


def main() -> None:
    parser = solver.parser(__doc__)
    parser.add_argument("--count", type=int, default=12, help="structures of each kind")
    parser.add_argument("--refinement", type=float, default=2)
    args = parser.parse_args()
    print(f"{'':10}{'median unknowns':>16}{'worst, mode 1':>15}{'modes 1 to 3':>14}")
    kinds: list[Callable[[random.Random], Json]] = [plate, stiffened, holed, girder, section]
    for kind in kinds:
        cases = [kind(random.Random(seed)) for seed in range(args.count)]
        results = [measure(args.postbuckle, case, args.refinement) for case in cases]
        unknowns = statistics.median(count for count, _ in results)
        first, worst = (max(max(errors[:n]) for _, errors in results) for n in (1, 3))
        print(f"{kind.__name__:10}{unknowns:16.0f}{first:15.2%}{worst:14.2%}", flush=True)


if __name__ == "__main__":
    main()
