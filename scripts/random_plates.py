#!/usr/bin/env python3
"""Takes seeded random plates to three times their buckling load, with default settings.

Prints each plate that does not arrive on a stable branch, with the solver's reason, and exits
with 1 if more than 1 % do not. The figure needs matplotlib.
"""

import json
import math
import os
import random
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import solver
from solver import Json

WIDTH = 1000.0
TARGET = 3.0
EDGES = ("left", "right", "bottom", "top")
LOADS = ("compression", "bending", "shear", "patch")


def plate(seed: int, number: int) -> Json:
    """Each plate has a generator of its own, so it is the same whichever others are run."""
    dice = random.Random(f"{seed}/{number}")

    def spread(low: float, high: float) -> float:
        return float(f"{low * (high / low) ** dice.random():.4g}")

    length, thickness = WIDTH * spread(0.3, 5), WIDTH / spread(50, 1000)
    kind = LOADS[number % len(LOADS)]
    # With two free edges it would be a column or a mechanism.
    free = dice.choice(EDGES) if dice.random() < 0.25 else None
    supports: list[Json] = [
        {"on": edge, "type": dice.choice(["simple", "clamped"])} for edge in EDGES if edge != free
    ]
    load: Json = {"type": "compression", "stress": 1}
    if kind == "compression":
        if straight := dice.choice([None, ["left", "right"], "edges"]):
            supports.append({"on": straight, "type": "straight"})
    elif kind == "bending":
        load["psi"] = round(dice.uniform(-1, 0.5), 2)
    elif kind == "shear":
        load["type"] = "shear"
    else:
        load = {"type": "patch", "force": 1, "length": round(length * spread(0.05, 0.5), 1)}
        supports.append({"on": ["left", "right"], "fix": ["uy"]})
    amplitude = 0 if dice.random() < 0.25 else thickness * spread(1e-3, 1)
    shape = dice.choice(["mode", "mode", "sine"])
    return {
        "title": f"Plate {number}, {kind}",
        "material": {"E": 210000, "nu": 0.3},
        "geometry": {"type": "plate", "length": length, "width": WIDTH, "thickness": thickness},
        "supports": supports,
        "loads": [load],
        "imperfections": [{"type": shape, "amplitude": amplitude}] if amplitude else [],
        "analysis": {"type": "buckling", "modes": 1},
    }


@dataclass
class Result:
    number: int
    case: Json
    summary: Json

    @property
    def path(self) -> list[Json]:
        steps: list[Json] = self.summary.get("path", [])
        return steps

    @property
    def arrived(self) -> bool:
        end = self.path[-1] if self.path else {}
        return bool(end.get("stable")) and math.isclose(end["load_factor"], TARGET)

    @property
    def iterations(self) -> int:
        return sum(step["iterations"] for step in self.path)

    @property
    def jumped(self) -> bool:
        return any(step["jump"] for step in self.path)


def trace(postbuckle: str, seed: int, number: int, timeout: float) -> Result:
    case = plate(seed, number)
    summary = solver.solve(postbuckle, case, timeout)
    if factors := summary.get("buckling", {}).get("factors"):
        load = case["loads"][0]
        load["force" if "force" in load else "stress"] = factors[0]
        case["analysis"] = {"type": "postbuckling", "load_factors": [TARGET]}
        summary = solver.solve(postbuckle, case, timeout)
    return Result(number, case, summary)


def draw(results: list[Result], file: Path) -> None:
    from matplotlib import pyplot as plt

    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "", "font.size": 9})
    figure, axes = plt.subplots(1, 4, figsize=(10, 3.4), sharey=True, layout="constrained")
    styles = {"arrived": "#4477aa", "arrived after a jump": "#ee9922", "did not arrive": "#cc2233"}
    for result in results:
        thickness = result.case["geometry"]["thickness"]
        travel = [0, *(step["max_displacement"] / thickness for step in result.path)]
        load = [0, *(step["load_factor"] for step in result.path)]
        colour = list(styles.values())[int(result.jumped) if result.arrived else 2]
        panel = axes[result.number % len(LOADS)]
        panel.plot(travel, load, color=colour, linewidth=0.6 if result.arrived else 1.4)
    for panel, kind in zip(axes, LOADS, strict=True):
        panel.set_xscale("asinh")
        panel.set_xticks([x for x in (0, 1, 3, 10, 30, 100, 300) if x <= panel.get_xlim()[1]])
        panel.minorticks_off()
        panel.set(title=kind, xlabel="largest displacement / t", xlim=0, ylim=(0, TARGET + 0.1))
        panel.xaxis.set_major_formatter("{x:g}")
    axes[0].set_ylabel("load / buckling load")
    keys = [axes[0].plot([], color=colour, label=label)[0] for label, colour in styles.items()]
    figure.legend(handles=keys, loc="outside lower center", ncols=3, frameon=False)
    figure.savefig(file, metadata={"Date": None} if file.suffix == ".svg" else None)


def main() -> None:
    parser = solver.parser(__doc__)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="plates at a time")
    parser.add_argument("--timeout", type=float, default=600, help="seconds for one run")
    parser.add_argument("--figure", type=Path, help="draw every path into this SVG or PNG file")
    parser.add_argument("--keep", type=Path, help="write each case and summary into this folder")
    args = parser.parse_args()
    if args.count < 1 or args.jobs < 1:
        parser.error("--count and --jobs must be 1 or more")

    def one(number: int) -> Result:
        result = trace(args.postbuckle, args.seed, number, args.timeout)
        if args.keep:
            args.keep.mkdir(parents=True, exist_ok=True)
            for suffix, content in [("json", result.case), ("summary.json", result.summary)]:
                (args.keep / f"{number}.{suffix}").write_text(json.dumps(content))
        if not result.arrived:
            reason = result.summary.get("message", "ended on an unstable branch")
            print(f"{result.case['title']}: {result.summary['status']}: {reason}", flush=True)
        return result

    with ThreadPoolExecutor(args.jobs) as pool:
        results = list(pool.map(one, range(args.count)))
    arrived = [result for result in results if result.arrived]
    jumps = sum(result.jumped for result in arrived)
    print(f"{len(arrived)} of {len(results)} arrived on a stable branch, {jumps} after a jump.")
    for name, values in [
        ("steps", [len(result.path) for result in arrived]),
        ("iterations", [result.iterations for result in arrived]),
        ("seconds", [round(result.summary["timings"]["total"], 2) for result in arrived]),
    ]:
        if values:
            print(f"{name}: median {median(values):g}, most {max(values):g}")
    if args.figure:
        draw(results, args.figure)
    sys.exit(len(arrived) < 0.99 * len(results))


if __name__ == "__main__":
    main()
