#!/usr/bin/env python3
"""Solves the stiffened plates of validation/calculix.json with CalculiX.

The decks are built here, not by `export`, so that they do not carry postbuckle's reading of the
supports and loads. Prints the lowest buckling factor beside the recorded one and beside ours.
"""

import json
import math
import re
import subprocess
import tempfile
from collections import defaultdict
from itertools import pairwise, product
from pathlib import Path

import solver
from peer_mesh import Mesh, Point

# A distance across the plate, and a height above it.
Corner = tuple[float, float]


def divided(stops: list[float], size: float, least: int = 1) -> list[float]:
    """Lines through the stops, no farther apart than `size`."""
    lines = [min(stops)]
    for a, b in pairwise(sorted(set(stops))):
        pieces = max(least, math.ceil((b - a) / size - 1e-9))
        lines += [a + (b - a) * (i + 1) / pieces for i in range(pieces)]
    return lines


def outline(stiffener: solver.Json) -> list[Corner]:
    at, profile = stiffener["at"], stiffener["profile"]
    height = profile["height"]
    if profile["type"] == "trapezoid":
        base, top = profile["base"] / 2, profile["top"] / 2
        return [(at - base, 0), (at - top, height), (at + top, height), (at + base, 0)]
    return [(at, -height)] * (stiffener.get("side") == "both") + [(at, 0), (at, height)]


class Plate(Mesh):
    """On simple supports. A stiffener's end keeps its shape, and slides with the plate's edge."""

    def __init__(self, case: solver.Json, across: int) -> None:
        super().__init__(quadratic=True)
        geometry, self.load = case["geometry"], case["loads"][0]
        self.sides = geometry["length"], geometry["width"]
        self.thickness, self.size = geometry["thickness"], geometry["width"] / across
        stops = [[0.0, side] for side in self.sides]
        if self.load["type"] == "patch":
            stops[0] += [(self.sides[0] + sign * self.load["length"]) / 2 for sign in (-1, 1)]
        for stiffener in geometry["stiffeners"]:
            feet = [at for at, height in outline(stiffener) if height == 0]
            stops[stiffener["direction"] == "x"] += feet
        self.lines = [divided(along, self.size) for along in stops]
        self.add_sheet(self.thickness, *self.lines, [0])
        # For each node of a stiffener's end: the foot that it slides with, and along which axis.
        self.feet: dict[int, tuple[int, int]] = {}
        for stiffener in geometry["stiffeners"]:
            self.add_stiffener(stiffener)
        self.points = {node: point for point, node in self.nodes.items()}

    def add_stiffener(self, stiffener: solver.Json) -> None:
        axis, corners = "xy".index(stiffener["direction"]), outline(stiffener)
        foot = next(at for at, height in corners if height == 0)

        def node(along: float, at: float, height: float) -> int:
            return self.node(at, along, height) if axis else self.node(along, at, height)

        for (y0, z0), (y1, z1) in pairwise(corners):
            shares = divided([0, 1], self.size / math.hypot(y1 - y0, z1 - z0), least=4)
            for (a, b), (c, d) in product(pairwise(self.lines[axis]), pairwise(shares)):
                m, n, nodes = (a + b) / 2, (c + d) / 2, []
                for along, s in [(a, c), (b, c), (b, d), (a, d), (m, c), (b, n), (m, d), (a, n)]:
                    height = z0 + (z1 - z0) * s
                    nodes.append(node(along, y0 + (y1 - y0) * s, height))
                    if min(along, self.sides[axis] - along) < 1e-6 < abs(height):
                        self.feet[nodes[-1]] = node(along, foot, 0), 1 - axis
                self.elements.append((stiffener["profile"]["thickness"], nodes))

    def outward(self, point: Point, axis: int) -> int:
        """-1 or 1 on the edges across an axis, and 0 between them."""
        return int(point[axis] > self.sides[axis] - 1e-6) - (point[axis] < 1e-6)

    def supports(self) -> list[str]:
        # Under a patch the ends carry the load. Otherwise three holds only stop rigid motion.
        carried = self.load["type"] == "patch"
        held = {
            (self.node(0, 0, 0), 1),
            (self.node(0, 0, 0), 2),
            (self.node(self.sides[0], 0, 0), 2),
        }
        for (node, point), axis in product(self.points.items(), range(2)):
            if self.outward(point, axis):
                held |= {(node, 3), (node, 4 + axis)}
                held |= {(node, 2)} if carried and axis == 0 else set()
        cards = ["*BOUNDARY", *(f"{node}, {dof}, {dof}" for node, dof in sorted(held))]
        for node, (foot, axis) in self.feet.items():
            if (node, axis + 1) not in held:
                cards += ["*EQUATION", "2", f"{node}, {axis + 1}, 1, {foot}, {axis + 1}, -1"]
        return cards

    def forces(self) -> dict[tuple[int, int], float]:
        """By node and degree of freedom."""
        load, (length, width) = self.load, self.sides
        if load["type"] == "patch":
            shares = self.patch(self.lines[0], width, length / 2, load["length"])
            return {(node, 2): -load["force"] * share for node, share in shares.items()}
        forces: dict[tuple[int, int], float] = defaultdict(float)
        for (thickness, nodes), k, axis in product(self.elements, range(4), range(2)):
            side = [nodes[k], nodes[4 + k], nodes[(k + 1) % 4]]
            points = [self.points[node] for node in side]
            sign = self.outward(points[1], axis)
            force = sign * load["stress"] * thickness * math.dist(points[0], points[2])
            # Simpson's weights are the consistent ones for a stress that varies linearly.
            for node, (_, y, z), weight in zip(side, points, (1 / 6, 2 / 3, 1 / 6), strict=True):
                if load["type"] == "shear" and z == points[1][2] == 0:
                    forces[node, 2 - axis] += weight * force
                elif load["type"] == "compression" and axis == 0:
                    psi = load.get("psi", 1)
                    forces[node, 1] -= weight * force * (psi + (1 - psi) * y / width)
        return {place: force for place, force in forces.items() if force}


def calculix(ccx: str, case: solver.Json, across: int, near: float) -> float:
    """CalculiX skips factors far below 1, so the loads are scaled to a third of `near`."""
    plate, scale = Plate(case, across), near / 3
    cards = plate.cards(plate.points, case["material"]["E"], case["material"]["nu"])
    cards += [*plate.supports(), "*STEP", "*BUCKLE", "3, 1e-5", "*CLOAD"]
    cards += [f"{node}, {dof}, {scale * f:.6f}" for (node, dof), f in plate.forces().items()]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "plate.inp").write_text("\n".join([*cards, "*END STEP\n"]))
        subprocess.run([ccx, "plate"], cwd=folder, stdout=subprocess.DEVNULL, check=True)
        table = Path(folder, "plate.dat").read_text()
    factors = map(float, re.findall(r"^ +\d+ +(\S+)$", table, re.MULTILINE))
    return scale * min(factor for factor in factors if factor > 0)


def main() -> None:
    parser = solver.parser(__doc__)
    parser.add_argument("--ccx", type=solver.program, default="ccx", help="Debian: calculix-ccx")
    parser.add_argument("--across", type=int, default=32, help="CalculiX elements over the width")
    args = parser.parse_args()
    print(f"{'':28}{'CalculiX':>10}{'recorded':>10}{'our fine mesh':>18}{'our default':>18}")
    for example in json.loads((solver.ROOT / "validation" / "calculix.json").read_text()):
        case, width = example["case"], example["case"]["geometry"]["width"]
        theirs = calculix(args.ccx, case, args.across, example["calculix"])
        row = f"{example['name']:28}{theirs:10.5g}{example['calculix']:10.5g}"
        for mesh in ({"element": "mitc16", "size": width / 10}, {}):
            ours = solver.solve(args.postbuckle, case | {"mesh": mesh})["buckling"]["factors"][0]
            row += f"{ours:10.5g}{ours / theirs - 1:+8.1%}"
        print(row, flush=True)


if __name__ == "__main__":
    main()
