"""Writes, solves and compares the cases of one exercise."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

from ..comparing import TOLERANCES, differ, mohr
from ..drawing import ALL, E
from ..model import TRANSLATIONS
from ..program import Program
from ..shapes import SIZE, Json
from ..statics import Unsolved
from ..vectors import IDENTITY, Matrix, Vector, apply, reflection

DENSITY, EXPANSION = 7.85e-9, 1.2e-5
BUILT_IN: Json = {"on": "left", "fix": ALL}
ANALYSES: dict[str, Json] = {
    "linear": {},
    "buckling": {"modes": 2},
    "postbuckling": {"load_factors": [1], "modes": 0},
}
# Every mesh here is too coarse for real work.
DESERVED = ["the mesh is coarse"]


@dataclass
class Bench:
    program: Program
    rng: Random
    keep: Path | None
    solved: int = 0
    false_alarms: list[str] = field(default_factory=list)

    def number(self, low: float, high: float) -> float:
        return float(f"{self.rng.uniform(low, high):.3g}")

    def signed(self, size: float) -> float:
        return self.rng.choice([-1, 1]) * self.number(0.3 * size, size)

    def vector(self, size: float) -> Vector:
        return [self.signed(size) for _ in "xyz"]

    def case(self, geometry: Json, probes: list[Vector], kind: str = "") -> Json:
        """A cantilever with no loads yet. With no `kind`, any elastic analysis is drawn."""
        kind = kind or self.rng.choices(list(ANALYSES), [4, 2, 1])[0]
        material = {"E": E, "nu": 0.3, "density": DENSITY, "expansion": EXPANSION}
        return {
            "material": material,
            "geometry": geometry,
            "mesh": {"size": SIZE},
            "supports": [BUILT_IN],
            "analysis": {"type": kind} | ANALYSES[kind],
            "probes": {} if kind == "buckling" else dict(zip("ABCD", probes, strict=False)),
        }

    def end_loads(self, case: Json) -> Json:
        """A thrust that buckles the cantilever, with a little bending and torsion."""
        force = [-self.number(1000, 2000), self.signed(40), self.signed(40)]
        torque = {"type": "moment", "on": "right", "moment": [self.signed(2000), 0, 0]}
        return case | {"loads": [{"type": "force", "on": "right", "force": force}, torque]}

    def solve(self, case: Json, *deserved: str) -> Json:
        """The summary. Warnings are false alarms unless they hold some of these words."""
        self.solved += 1
        folder = self.keep and self.keep / str(self.solved)
        summary = self.program.summary({"case.json": json.dumps(case)}, folder)
        if summary["status"] != "completed":
            message = " ".join(summary.get("message", "").split())
            raise Unsolved(f"case {self.solved} {summary['status']}: {message}")
        self.false_alarms += [
            f"case {self.solved} warns: {warning}"
            for warning in summary["warnings"]
            if not any(words in warning for words in [*DESERVED, *deserved])
        ]
        return summary

    def last_step(self, case: Json, *deserved: str) -> Json:
        return dict(self.solve(case, *deserved)["path"][-1])

    def same(self, case: Json, *twins: Json, axes: Matrix = IDENTITY) -> Iterator[str]:
        """Compares a case with twins, whose probes and answers are turned by `axes`."""
        first = self.solve(case)
        for twin in twins:
            probes = {name: apply(axes, point) for name, point in twin["probes"].items()}
            yield from compare(first, self.solve(twin | {"probes": probes}), axes)


Exercise = Callable[[Bench], Iterator[str]]


def reshaped(case: Json, **keys: object) -> Json:
    """With other keys of its geometry."""
    return case | {"geometry": case["geometry"] | keys}


def end_for_end(case: Json) -> Json:
    """The supports, end loads and probes of a cantilever, mirrored in its middle."""
    (force, torque), length = case["loads"], case["geometry"]["length"]
    force = force | {"force": apply(reflection(0), force["force"])}
    return case | {
        "supports": [{"on": "right", "fix": ALL}],
        "loads": [load | {"on": "left"} for load in (force, torque)],
        "probes": {name: [length - x, y, z] for name, (x, y, z) in case["probes"].items()},
    }


def motion(probe: Json) -> Vector:
    return [probe[key] for key in TRANSLATIONS]


def stress(probe: Json) -> Vector:
    return [probe[key] for key in ("sigma_x", "sigma_y", "tau")]


def compare(first: Json, second: Json, axes: Matrix = IDENTITY, slack: float = 0) -> Iterator[str]:
    """The differences between two summaries; `axes` turns the first into the second."""
    tolerance = TOLERANCES[first["analysis"]] + slack
    if first["analysis"] == "buckling":
        wanted, got = (summary["buckling"]["factors"] for summary in (first, second))
        if not wanted or len(got) != len(wanted):
            yield f"there are {len(got)} modes and {len(wanted)}"
        # The last mode asked for may have a trace of a close one that was not.
        for i, (a, b) in enumerate(zip(got, wanted, strict=False)):
            yield from differ(f"factor {i + 1}", a, b, tolerance + (1e-5 if i else 0))
        return
    one, other = first["path"][-1], second["path"][-1]
    scale = max(abs(part) for probe in one["probes"].values() for part in stress(probe))
    for name, probe in one["probes"].items():
        twin = other["probes"][name]
        for key, a, b in zip(TRANSLATIONS, motion(twin), apply(axes, motion(probe)), strict=True):
            yield from differ(f"{name}.{key}", a, b, tolerance, one["max_displacement"])
        circles = mohr(stress(twin)), mohr(stress(probe))
        for key, a, b in zip(["mean stress", "greatest shear"], *circles, strict=True):
            yield from differ(f"{name}'s {key}", a, b, tolerance, scale)
