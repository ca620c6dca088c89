"""Crushes sheet sections over the range of the tests of Hofmeyer and others (2000).

Prints the table of docs/sheeting.md, and draws the failure shapes and the curves of load against
web crippling deformation. A run whose folder is complete is not repeated.
"""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

import h5py
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from solver import Json, parser

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Sheet:
    span: int
    radius: int
    angle: int
    bearing: int
    flange: int
    seen: str
    """The modes of the paper's Fig. 8: A yield arc, R rolling, E yield eye."""

    @property
    def name(self) -> str:
        return f"{self.span}-{self.radius}-{self.angle}-{self.bearing}-{self.flange}"

    def case(self) -> Json:
        geometry = {
            "type": "sheeting",
            "span": self.span,
            "thickness": 0.68,
            "bottom_flange": self.flange,
            "top_flange": 100,
            "web": 100,
            "web_angle": self.angle,
            "inner_radius": self.radius,
            "bearing_length": self.bearing,
        }
        return {
            "material": {"E": 210000, "nu": 0.3, "fy": 340},
            "geometry": geometry,
            "analysis": {"type": "collapse", "stop": {"drop": 0.2}},
        }


SHEETS = [
    Sheet(600, 1, 90, 50, 100, "A, then R"),
    Sheet(600, 10, 70, 50, 100, "R"),
    Sheet(1200, 5, 70, 100, 100, "A"),
    Sheet(1800, 1, 90, 100, 100, "E"),
    Sheet(2400, 1, 50, 100, 40, "E"),
    Sheet(2400, 5, 90, 50, 100, "A, then E"),
    Sheet(2400, 10, 50, 150, 100, "A, then E"),
]


def run(postbuckle: str, sheet: Sheet, folder: Path) -> tuple[Json, Json]:
    """The summary, and the predictions of the hand methods."""
    case, out = folder / f"{sheet.name}.json", folder / sheet.name
    case.write_text(json.dumps(sheet.case()))
    if not (out / "summary.json").exists():
        command = [postbuckle, "run", str(case), "--out", str(out), "--quiet", "--threads", "1"]
        subprocess.run(command, stdout=subprocess.DEVNULL, check=False)
    design = subprocess.check_output([postbuckle, "design", str(case), "--json"])
    return json.loads((out / "summary.json").read_text()), json.loads(design)["predictions"]


def last_frame(file: Path) -> tuple[Array, Array, Array]:
    """Perfect points, displacements and surface plastic strain, on a grid along and across."""
    with h5py.File(file) as results:
        points = results["VTKHDF/Points"][:]
        shift, strain = (
            results[f"VTKHDF/PointData/{field}"][-len(points) :]
            for field in ("displacement", "plastic_strain")
        )
    # Both y and z rise from the middle of the bottom flange to the edge of the top one.
    keys = np.round(np.column_stack([points[:, 0], points[:, 1] + points[:, 2]]), 6)
    _, order = np.unique(keys, axis=0, return_index=True)
    grid = order.reshape(len(np.unique(keys[:, 0])), -1)
    return points[grid], shift[grid], strain.max(axis=1)[grid]


def draw(row: list[Axes], sheet: Sheet, summary: Json, file: Path) -> None:
    curve, plan, section = row
    path = summary["path"]
    deformation = [0] + [step["web_crippling_deformation"] for step in path]
    curve.plot(deformation, [0] + [step["load"] / 1000 for step in path], ".-", markersize=3)
    curve.set(xlabel="web crippling deformation, mm", ylabel="load, kN", xlim=0, ylim=0)
    title = f"span {sheet.span}, r {sheet.radius}, {sheet.angle}°, bearing {sheet.bearing}"
    curve.set_title(title, loc="left")

    points, shift, strain = last_frame(file)
    along = points[:, 0, 0] - sheet.span / 2
    girth = np.append(0, np.linalg.norm(np.diff(points[0], axis=0), axis=1).cumsum())
    levels = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1]
    colours = plt.get_cmap("YlOrRd")(np.linspace(0.05, 1, len(levels)))
    filled = plan.contourf(along, girth, strain.T, levels, colors=colours, extend="max")
    plt.colorbar(filled, ax=plan, label="plastic strain")
    corner = girth[np.flatnonzero(points[0, :, 1] < 1e-6)[-1]]
    plan.plot(np.array([-1, -1, 1, 1]) * sheet.bearing / 2, [0, corner, corner, 0], "k--", lw=0.8)
    plan.set(xlim=(-170, 170), ylim=(0, 110), aspect="equal")
    plan.set(xlabel="from mid-span, mm", ylabel="flange, corner, web, mm")

    section.plot(points[0, :, 2], points[0, :, 1], color="0.7")
    for side, label in ((-1, "left edge"), (0, "mid-span"), (1, "right edge")):
        i = np.abs(along - side * sheet.bearing / 2).argmin()
        moved = points[i] + shift[i]
        section.plot(moved[:, 2], moved[:, 1] - shift[i, -1, 1], lw=1, label=label)
    section.set(xlim=(0, 90), ylim=(-5, 55), aspect="equal", xlabel="z, mm", ylabel="y, mm")
    section.legend(frameon=False, loc="upper left")


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("folder", type=Path, help="for the runs and sheeting.png")
    options = arguments.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    plt.rcParams["font.size"] = 8
    figure, rows = plt.subplots(
        len(SHEETS),
        3,
        figsize=(11, 2 * len(SHEETS)),
        width_ratios=[1, 2.3, 1],
        layout="constrained",
    )
    for sheet, row in zip(SHEETS, rows, strict=True):
        summary, predictions = run(options.postbuckle, sheet, options.folder)
        draw(list(row), sheet, summary, options.folder / sheet.name / "results.hdf")
        loads = [summary.get("peak", {}).get("load", float("nan"))]
        loads.append(predictions["en1993_1_3_crippling"]["resistance"])
        loads += [
            predictions["hofmeyer"][mode]["calibrated_load"]
            for mode in ("yield_arc", "rolling", "yield_eye")
        ]
        cells = [sheet.span, sheet.radius, sheet.angle, sheet.bearing, sheet.flange]
        print("|", " | ".join(f"{cell:.0f}" for cell in cells + loads), f"| {sheet.seen} |")
        if summary["status"] != "completed":
            print(f"{sheet.name}: {summary['message']}")
    figure.savefig(options.folder / "sheeting.png", dpi=100)


if __name__ == "__main__":
    main()
