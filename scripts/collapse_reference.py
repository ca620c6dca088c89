#!/usr/bin/env python3
"""Squashes the imperfect plate of validation/opensees.rs with OpenSees, and prints its curve.

The model is built here, so it shares nothing with postbuckle. Needs `pip install openseespy`.
"""

import argparse
from collections.abc import Iterator

from peer_mesh import Mesh

SIDE, THICKNESS, BOW = 600.0, 10.0, 3.0
MODULUS, POISSON, YIELD = 210000.0, 0.3, 355.0
SHORTENING, POINTS, LAYERS = 2.4, 16, 12


def curve(across: int, steps: int) -> Iterator[tuple[float, float, float]]:
    """Shortening, load and deflection in the middle, from a quarter of `across` elements a side."""
    from openseespy import opensees as ops

    half, mesh = SIDE / 2, Mesh(quadratic=False)
    lines = [half * i / across for i in range(across + 1)]
    mesh.add_sheet(THICKNESS, lines, lines, [0])
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for node, (x, y, z) in mesh.bowed(BOW, (SIDE, SIDE)).items():
        ops.node(node, x, y, z)
        # Simple supports on x = 0 and y = 0, and planes of symmetry opposite.
        end, side, middle, centre_line = x == 0, y == 0, x == half, y == half
        holds = [middle, centre_line, end or side, end or centre_line, side or middle]
        ops.fix(node, *map(int, holds), int(middle or centre_line))
        if end:
            ops.sp(node, 1, SHORTENING / 2)
    bulk, shear = MODULUS / (3 * (1 - 2 * POISSON)), MODULUS / (2 * (1 + POISSON))
    ops.nDMaterial("J2Plasticity", 1, bulk, shear, YIELD, YIELD, 0.0, 0.0)
    ops.section("LayeredShell", 1, LAYERS, *[1, THICKNESS / LAYERS] * LAYERS)
    for number, (_, nodes) in enumerate(mesh.elements, 1):
        ops.element("ASDShellQ4", number, *nodes, 1, "-corotational")
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("UmfPack")
    ops.test("NormDispIncr", 2e-3, 100)
    ops.algorithm("KrylovNewton")
    ops.integrator("LoadControl", 1 / (POINTS * steps))
    ops.analysis("Static")
    for point in range(1, POINTS + 1):
        if ops.analyze(steps):
            raise SystemExit("OpenSees did not converge.")
        ops.reactions()
        load = -2 * sum(ops.nodeReaction(mesh.node(half, y, 0), 1) for y in lines)
        yield SHORTENING * point / POINTS, load, ops.nodeDisp(mesh.node(half, half, 0), 3)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--across", type=int, default=12, help="elements over half the width")
    parser.add_argument("--steps", type=int, default=4, help="between two points of the curve")
    args = parser.parse_args()
    for shortening, load, deflection in curve(args.across, args.steps):
        print(f"[{shortening:.2f}, {load / 1000:.1f}, {deflection:.3f}],", flush=True)
