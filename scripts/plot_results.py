#!/usr/bin/env python3
"""Plots a results file: the load path, and a field on one part. Needs h5py and matplotlib.

It stands alone, to be copied and changed.
"""

import argparse
import json
from pathlib import Path

import h5py
import numpy as np
from matplotlib import pyplot as plt
from matplotlib.axes import Axes
from matplotlib.tri import Triangulation
from numpy.typing import NDArray

# The dataset and column of each field.
FIELDS = {
    "ux": ("displacement", 0),
    "uy": ("displacement", 1),
    "uz": ("displacement", 2),
    "sigma_x": ("membrane_stress", 0),
    "sigma_y": ("membrane_stress", 1),
    "tau": ("membrane_stress", 2),
    "plastic_top": ("plastic_strain", 0),
    "plastic_bottom": ("plastic_strain", 2),
}
# The nodes of an element, which the file has in VTK's order, as the rows of a grid.
GRIDS = {
    4: [[0, 1], [3, 2]],
    9: [[0, 4, 1], [7, 8, 5], [3, 6, 2]],
    16: [[0, 4, 5, 1], [10, 12, 13, 6], [11, 14, 15, 7], [3, 8, 9, 2]],
}


def triangles(file: h5py.File, part: int) -> NDArray[np.int64]:
    """Two for each cell of the grid of each element of a part."""
    parts = file["VTKHDF/CellData/part"][:]
    elements = file["VTKHDF/Connectivity"][:].reshape(len(parts), -1)[parts == part]
    grid = elements[:, GRIDS[elements.shape[1]]]
    a, b, c, d = grid[:, :-1, :-1], grid[:, :-1, 1:], grid[:, 1:, 1:], grid[:, 1:, :-1]
    return np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)


def draw_path(axes: Axes, file: h5py.File, step: int) -> None:
    path = file["path"]
    along, up, stable = path["load_displacement"][:], path["load"][:], path["stable"][:] == 1
    axes.plot(along, up, ".-")
    axes.plot(along[~stable], up[~stable], "x", label="unstable")
    axes.plot(along[step], up[step], "ko", fillstyle="none", markersize=11, label=f"step {step}")
    axes.set(xlabel="displacement under the load", ylabel="load")
    axes.legend()


def draw_field(axes: Axes, file: h5py.File, values: NDArray[np.float64], part: int) -> None:
    """Contours on a part, seen along the axis that it is thinnest in."""
    used, cells = np.unique(triangles(file, part), return_inverse=True)
    points, values = file["VTKHDF/Points"][:][used], values[used]
    i, j = sorted(np.argsort(np.ptp(points, axis=0))[1:])
    size = np.abs(values).max() or 1.0
    mesh = Triangulation(points[:, i], points[:, j], cells.reshape(-1, 3))
    contours = axes.tricontourf(mesh, values, 12, cmap="RdBu_r", vmin=-size, vmax=size)
    plt.colorbar(contours, ax=axes, shrink=0.8)
    axes.set(xlabel="xyz"[i], ylabel="xyz"[j], aspect="equal")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, help="a results.hdf")
    parser.add_argument("figure", type=Path, help="the PNG, SVG or PDF file to write")
    parser.add_argument("--field", choices=FIELDS, default="uz")
    parser.add_argument("--step", type=int, help="default: the peak, or else the last")
    parser.add_argument("--part", help="default: the first, which is the plate or web")
    args = parser.parse_args()
    if not h5py.is_hdf5(args.results):
        parser.error(f"{args.results} is not an HDF5 file")

    with h5py.File(args.results) as file:
        if (file.attrs.get("format"), file.attrs.get("format_version")) != (
            "postbuckle results",
            1,
        ):
            parser.error(f"{args.results} is not a results file of format 1")
        summary, names = json.loads(file.attrs["summary"]), list(file["parts/name"].asstr())
        steps, count = len(summary["path"]), len(file["VTKHDF/Points"])
        default = summary["peak"]["step"] + 1 if "peak" in summary else steps
        step = default if args.step is None else args.step
        dataset, column = FIELDS[args.field]
        what = f"step {step}"
        if steps == 0:
            dataset, what = "mode_1" if dataset == "displacement" else "", "mode 1"
        if not 0 <= step <= steps:
            parser.error(f"--step is {step}, but the run has {steps} steps")
        if not dataset or dataset not in file["VTKHDF/PointData"]:
            parser.error(f"this {summary['analysis']} analysis has no {args.field}")
        if step not in file["VTKHDF/Steps/Values"][:]:
            parser.error(f"--step is {step}, which the case's `output` did not keep")
        if args.part not in [None, *names]:
            parser.error(f"--part is {args.part}; choose from {', '.join(names)}")
        part = names.index(args.part or names[0])

        # Frames lie one after another, so only the one that is wanted is read.
        values = file["VTKHDF/PointData"][dataset][step * count : (step + 1) * count, column]
        figure, panels = plt.subplots(1, 2 if steps else 1, squeeze=False, layout="constrained")
        figure.set_size_inches(5.5 * panels.size, 4.2)
        figure.suptitle(
            f"{summary.get('title', args.results)} ({summary['units']})", parse_math=False
        )
        if steps:
            draw_path(panels[0, 0], file, step)
        draw_field(panels[0, -1], file, values, part)
        panels[0, -1].set_title(f"{args.field} of {names[part]}, {what}", parse_math=False)
    figure.savefig(args.figure, dpi=150)


if __name__ == "__main__":
    main()
