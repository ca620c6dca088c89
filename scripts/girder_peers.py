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
from pathlib import Path

from peer_mesh import Mesh, graded, load_cards

SPAN, DEPTH, WIDTH, PATCH = 660.4, 635.0, 152.4, 76.2
WEB, PLATES = 3.2512, 12.7
MODULUS, POISSON, YIELD, HARDENING = 205000.0, 0.3, 275.0, 2050.0
BUCKLING_LOAD = 92400.0


class Girder(Mesh):
    """`rows` elements over the depth, `growth` times deeper at the bottom than at the load."""

    def __init__(self, rows: int, growth: float, outstand: int, quadratic: bool) -> None:
        super().__init__(quadratic)
        reach = DEPTH / (growth - 1)
        rate = math.log(growth) / rows
        under = max(1, round(PATCH / 2 / (reach * rate)))
        half = [PATCH / 2 * (i + 1) / under for i in range(under)]
        half += [PATCH / 2 + d for d in graded([(SPAN - PATCH) / 2], rows, DEPTH, reach)[1:]]
        xs = sorted(SPAN / 2 + d for d in [0, *half, *(-d for d in half)])
        ys = sorted(DEPTH - d for d in graded([DEPTH / 4, DEPTH], rows, DEPTH, reach))
        zs = [WIDTH / 2 * i / outstand for i in range(-outstand, outstand + 1)]
        self.add_sheet(WEB, xs, ys, [0])
        for y in (0, DEPTH):
            self.add_sheet(PLATES, xs, [y], zs)
        for x in (0, SPAN):
            self.add_sheet(PLATES, [x], ys, zs)
        self.shares = self.patch(xs, DEPTH, SPAN / 2, PATCH)

    def held(self) -> dict[int, list[bool]]:
        """Fork ends, and the ram's hold against sway and twist."""
        holds = {}
        for (x, y, z), node in self.nodes.items():
            end, ram = x in (0, SPAN), node in self.shares
            holds[node] = [x == y == z == 0, end and y == 0, (end and z == 0) or ram, ram]
        return holds


def calculix(girder: Girder, amplitude: float, force: float, step: list[str]) -> str:
    cards = girder.cards(girder.bowed(amplitude, (SPAN, DEPTH)), MODULUS, POISSON)
    cards += ["*NSET, NSET=PROBE", str(girder.node(SPAN / 2, 0.75 * DEPTH, 0)), "*BOUNDARY"]
    for node, holds in girder.held().items():
        cards += [f"{node}, {i}, {i}" for i, hold in enumerate(holds, 1) if hold]
    cards += [*step, *load_cards(girder.shares, force)]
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
    for node, point in girder.bowed(DEPTH / 200, (SPAN, DEPTH)).items():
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
    ops.integrator("DisplacementControl", girder.node(SPAN / 2, DEPTH, 0), 2, -0.1)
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
