#!/usr/bin/env python3
"""Solves Bagchi and Rockey's girder B3 with CalculiX or OpenSees, for compare_girder.py.

Each job uses the faster of the two, with the element, the mesh and the steps that were quickest
within 1 % of converged, or 2 % for collapse. Prints the answers as a JSON list.
"""

import argparse
import json
import math
import re
import subprocess
from itertools import pairwise, product
from pathlib import Path

from grading import graded

SPAN, DEPTH, WIDTH, PATCH = 660.4, 635.0, 152.4, 76.2
WEB, PLATES = 3.2512, 12.7
MODULUS, POISSON, YIELD, HARDENING = 205000.0, 0.3, 275.0, 2050.0
BUCKLING_LOAD = 92400.0
Point = tuple[float, float, float]


class Girder:
    """`rows` elements over the depth, `growth` times deeper at the bottom than at the load."""

    def __init__(self, rows: int, growth: float, outstand: int, quadratic: bool) -> None:
        reach = DEPTH / (growth - 1)
        rate = math.log(growth) / rows
        under = max(1, round(PATCH / 2 / (reach * rate)))
        half = [PATCH / 2 * (i + 1) / under for i in range(under)]
        half += [PATCH / 2 + d for d in graded([(SPAN - PATCH) / 2], rows, DEPTH, reach)[1:]]
        xs = sorted(SPAN / 2 + d for d in [0, *half, *(-d for d in half)])
        ys = sorted(DEPTH - d for d in graded([DEPTH / 4, DEPTH], rows, DEPTH, reach))
        zs = [WIDTH / 2 * i / outstand for i in range(-outstand, outstand + 1)]
        self.quadratic = quadratic
        self.nodes: dict[Point, int] = {}
        self.elements = [(WEB, nodes) for nodes in self.sheet(xs, ys, 2, 0)]
        for lines, normal, ends in [(xs, 1, (0, DEPTH)), (ys, 0, (0, SPAN))]:
            self.elements += [(PLATES, e) for at in ends for e in self.sheet(lines, zs, normal, at)]

        weights = [1 / 6, 2 / 3, 1 / 6] if quadratic else [1 / 2, 1 / 2]
        self.shares: dict[int, float] = {}
        for a, b in pairwise(x for x in xs if abs(x - SPAN / 2) < PATCH / 2 + 1e-6):
            for i, weight in enumerate(weights):
                node = self.node([a + (b - a) * i / (len(weights) - 1), DEPTH, 0])
                self.shares[node] = self.shares.get(node, 0) + weight * (b - a) / PATCH

    def node(self, point: list[float]) -> int:
        x, y, z = (round(value, 6) for value in point)
        return self.nodes.setdefault((x, y, z), len(self.nodes) + 1)

    def sheet(self, us: list[float], vs: list[float], normal: int, at: float) -> list[list[int]]:
        elements = []
        for (a, b), (c, d) in product(pairwise(us), pairwise(vs)):
            u, v = (a + b) / 2, (c + d) / 2
            points = [[a, c], [b, c], [b, d], [a, d]]
            points += [[u, c], [b, v], [u, d], [a, v]] if self.quadratic else []
            elements.append([self.node([*p[:normal], at, *p[normal:]]) for p in points])
        return elements

    def bowed(self, amplitude: float) -> dict[int, Point]:
        def bow(x: float, y: float) -> float:
            return amplitude * math.sin(math.pi * x / SPAN) * math.sin(math.pi * y / DEPTH)

        return {node: (x, y, z or bow(x, y)) for (x, y, z), node in self.nodes.items()}

    def held(self) -> dict[int, list[bool]]:
        """Fork ends, and the ram's hold against sway and twist."""
        holds = {}
        for (x, y, z), node in self.nodes.items():
            end, ram = x in (0, SPAN), node in self.shares
            holds[node] = [x == y == z == 0, end and y == 0, (end and z == 0) or ram, ram]
        return holds


def calculix(girder: Girder, amplitude: float, force: float, step: list[str]) -> str:
    cards = ["*NODE"]
    cards += [f"{n}, {x:.8f}, {y:.8f}, {z:.8f}" for n, (x, y, z) in girder.bowed(amplitude).items()]
    cards += ["*MATERIAL, NAME=STEEL", "*ELASTIC", f"{MODULUS}, {POISSON}"]
    for name, thickness in [("WEB", WEB), ("PLATES", PLATES)]:
        cards.append(f"*ELEMENT, TYPE={'S8R' if girder.quadratic else 'S4'}, ELSET={name}")
        numbered = enumerate(girder.elements, 1)
        cards += [", ".join(map(str, [i, *nodes])) for i, (t, nodes) in numbered if t == thickness]
        cards += [f"*SHELL SECTION, ELSET={name}, MATERIAL=STEEL", str(thickness)]
    cards += ["*NSET, NSET=PROBE", str(girder.node([SPAN / 2, 0.75 * DEPTH, 0])), "*BOUNDARY"]
    for node, holds in girder.held().items():
        cards += [f"{node}, {i}, {i}" for i, hold in enumerate(holds, 1) if hold]
    cards += [*step, "*CLOAD"]
    cards += [f"{node}, 2, {-force * share:.6f}" for node, share in girder.shares.items()]
    Path("girder.inp").write_text("\n".join([*cards, "*END STEP\n"]))
    subprocess.run(["ccx", "girder"], capture_output=True, check=True)
    return Path("girder.dat").read_text()


def buckling() -> list[float]:
    force = BUCKLING_LOAD / 2
    table = calculix(Girder(17, 5, 1, True), 0, force, ["*STEP", "*BUCKLE", "3, 1e-4"])
    return [force * float(f) for f in re.findall(r"^ +\d+ +(\S+)$", table, re.MULTILINE)][:1]


def path() -> list[float]:
    step = ["*STEP, NLGEOM", "*STATIC", "0.25, 1, 0.005, 0.25", "*NODE PRINT, NSET=PROBE", "U"]
    table = calculix(Girder(34, 5, 4, False), 0.3 * WEB, 2 * BUCKLING_LOAD, step)
    return [float(w) for w in re.findall(r"^ +\d+ +\S+ +\S+ +(\S+)$", table, re.MULTILINE)]


def collapse() -> list[float]:
    from openseespy import opensees as ops

    girder = Girder(18, 17, 2, False)
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    holds = girder.held()
    for node, point in girder.bowed(DEPTH / 200).items():
        ops.node(node, *map(float, point))
        if any(holds[node]):
            ops.fix(node, *map(int, holds[node]), 0, 0)
    bulk, shear = MODULUS / (3 * (1 - 2 * POISSON)), MODULUS / (2 * (1 + POISSON))
    ops.nDMaterial("J2Plasticity", 1, bulk, shear, YIELD, YIELD, 0.0, HARDENING)
    sections = {WEB: 1, PLATES: 2}
    for thickness, section in sections.items():
        ops.section("PlateFiber", section, 1, thickness)
    for number, (thickness, nodes) in enumerate(girder.elements, 1):
        ops.element("ASDShellQ4", number, *nodes, sections[thickness], "-corotational")
    # Its displacement control adds what is out of balance to the load, so the load must dwarf that.
    unit = 1e9
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for node, share in girder.shares.items():
        ops.load(node, 0.0, -unit * share, 0.0, 0.0, 0.0, 0.0)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("Mumps")
    ops.test("RelativeNormDispIncr", 0.01, 100)
    ops.algorithm("KrylovNewton")
    ops.integrator("DisplacementControl", girder.node([SPAN / 2, DEPTH, 0]), 2, -0.1)
    ops.analysis("Static")
    loads = [0.0]
    while loads[-1] == max(loads) and len(loads) < 30:
        if ops.analyze(1):
            raise SystemExit("OpenSees did not converge.")
        loads.append(unit * ops.getLoadFactor(1))
    before, top, after = loads[-3:]
    return [top + (after - before) ** 2 / (8 * (2 * top - before - after))]


if __name__ == "__main__":
    jobs = {job.__name__: job for job in (buckling, path, collapse)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", choices=jobs)
    print(json.dumps(jobs[parser.parse_args().job]()))
