#!/usr/bin/env python3
"""Draws the curves of validation problems over their references. Needs matplotlib."""

import math
from pathlib import Path

from matplotlib import pyplot as plt

import solver


def main() -> None:
    parser = solver.parser(__doc__)
    parser.add_argument("figure", type=Path, help="the SVG or PNG file to write")
    parser.add_argument("filters", nargs="*", help="parts of the problems' names")
    args = parser.parse_args()

    # Curves share a panel if they share a problem and an abscissa, and are of one kind.
    panels: dict[tuple[str, str, str], list[solver.Json]] = {}
    for problem in solver.validate(args.postbuckle, *args.filters):
        for check in problem["checks"]:
            if "curve" in check:
                kinds = (word for word in ("sigma", "crest") if word in check["quantity"])
                key = (problem["name"], check["curve"]["against"], next(kinds, ""))
                panels.setdefault(key, []).append(check)
    if not panels:
        parser.error("these problems have no curves")

    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "", "font.size": 8})
    columns = min(4, len(panels))
    rows = math.ceil(len(panels) / columns)
    figure = plt.figure(figsize=(2.6 * columns, 2.6 * rows), layout="constrained")
    for i, ((name, against, _), checks) in enumerate(panels.items()):
        axes = figure.add_subplot(rows, columns, i + 1, title=name, ylabel=against)
        for check in checks:
            ys, xs = zip(*check["curve"]["computed"], strict=True)
            (line,) = axes.plot(xs, ys, linewidth=1, label=check["quantity"])
            ys, xs = zip(*check["curve"]["reference"], strict=True)
            axes.plot(xs, ys, "o", color=line.get_color(), markersize=3, fillstyle="none")
        axes.legend(frameon=False, fontsize=7)
    figure.savefig(args.figure, metadata={"Date": None} if args.figure.suffix == ".svg" else None)


if __name__ == "__main__":
    main()
