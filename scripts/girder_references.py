#!/usr/bin/env python3
"""Computes with CalculiX the reference values in validation/girders.rs.

Half of each of Bagchi and Rockey's girders B1 to B3 is meshed here in S8R elements, so the
references share nothing with postbuckle's mesher. Units are N and mm.
"""

import argparse
import json
import re
import subprocess
import tempfile
from pathlib import Path

import solver
from peer_mesh import Mesh, graded, load_cards

DEPTH, WEB, FLANGE_WIDTH, FLANGE = 635.0, 3.2512, 152.4, 12.7
# Span, loaded length, and the force at a load factor of 1.
GIRDERS = {"B1": (863.6, 50.8, 75e3), "B2": (1270.0, 50.8, 70e3), "B3": (660.4, 76.2, 90e3)}
# Strains are read this far below the loaded flange.
GAUGES = [DEPTH * eighths / 8 for eighths in (1, 2, 3, 4, 6)]
# Elements double in size at this distance from the load.
GRADING = DEPTH / 5


class Half(Mesh):
    """The girder from its left end to mid-span."""

    def __init__(self, name: str, count: int) -> None:
        super().__init__(quadratic=True)
        self.span, patch, self.force = GIRDERS[name]
        self.middle = round(self.span / 2, 6)
        from_middle = graded([patch / 2, self.middle], count, DEPTH, GRADING)
        xs = [self.middle - d for d in reversed(from_middle)]
        ys = [DEPTH - d for d in reversed(graded([*GAUGES, DEPTH], count, DEPTH, GRADING))]
        zs = [FLANGE_WIDTH * share for share in (-0.5, -0.17, 0, 0.17, 0.5)]
        self.add_sheet(WEB, xs, ys, [0])
        for y in (0, DEPTH):
            self.add_sheet(FLANGE, xs, [y], zs)
        self.add_sheet(FLANGE, [0], ys, zs)
        self.shares = self.patch(xs, DEPTH, self.middle, patch)

    def solve(self, ccx: str, bow: float, step: str, factor: float) -> tuple[str, str]:
        """The .dat and .frd files of one step to this load factor."""
        cards = self.cards(self.bowed(bow, (self.span, DEPTH)), 205000, 0.3)
        cards += ["*BOUNDARY", *(f"{node}, 3, 4" for node in self.shares)]
        for (x, y, z), node in self.nodes.items():
            held = [2] * (x == y == 0) + [3] * (x == z == 0) + [1, 5, 6] * (x == self.middle)
            cards += [f"{node}, {freedom}, {freedom}" for freedom in held]
        cards += [step, *load_cards(self.shares, factor * self.force)]
        cards.append("*NODE FILE, OUTPUT=2D\nU\n*EL FILE, OUTPUT=2D\nE\n*END STEP\n")
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "job.inp").write_text("\n".join(cards))
            subprocess.run([ccx, "job"], cwd=folder, capture_output=True, check=True)
            return Path(folder, "job.dat").read_text(), Path(folder, "job.frd").read_text()


def frames(frd: str, field: str, node: int, component: int) -> list[float]:
    """A value in each increment."""
    blocks = re.findall(rf"^ -4  {field} .*?^ -3", frd, re.MULTILINE | re.DOTALL)
    rows = [block[block.index(f"\n -1{node:10}") + 14 :] for block in blocks]
    return [float(row[12 * component : 12 * component + 12]) for row in rows]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ccx", type=solver.program, default="ccx", help="Debian: calculix-ccx")
    parser.add_argument("--count", type=int, default=24, help="elements over the depth")
    args = parser.parse_args()
    for name in GIRDERS:
        half = Half(name, args.count)
        dat, _ = half.solve(args.ccx, 0, "*STEP\n*BUCKLE\n2, 1e-5", 0.5)
        factor = 0.5 * float(re.findall(r"^ +1 +(\S+E\S+)$", dat, re.MULTILINE)[0])
        step = "*STEP, NLGEOM\n*STATIC, DIRECT\n0.25, 1"
        _, frd = half.solve(args.ccx, 0.3 * WEB, step, 2)
        gauges = [half.node(half.middle, DEPTH - below, 0) for below in GAUGES]
        references = {
            "buckling_factor": factor,
            "deflection": frames(frd, "DISP", gauges[1], 2),
            "travel": frames(frd, "DISP", half.node(half.middle, DEPTH, 0), 1),
            "strain": [frames(frd, "TOSTRAIN", gauge, 1) for gauge in gauges],
        }
        print(name, json.dumps(references), flush=True)


if __name__ == "__main__":
    main()
