#!/usr/bin/env python3
"""Prints the two series solutions that validation/cylinders.rs records, with more and fewer terms."""

import math

import numpy as np
from numpy.polynomial.legendre import Legendre, leggauss
from numpy.typing import NDArray

MODULUS, NU = 210e3, 0.3
Matrix = NDArray[np.complex128]


def torque(radius: float, thickness: float, length: float, waves: int, terms: int) -> float:
    """At which a clamped cylinder buckles: Ritz's method on Sanders' strains, in polynomials."""
    points, weights = leggauss(2 * terms)

    def field(slot: int, roots: list[int]) -> list[Matrix]:
        """A displacement and its two derivatives along x, by point and unknown."""
        shapes = [Legendre.basis(j) * Legendre.fromroots(roots) for j in range(terms)]
        values = np.zeros((3, len(points), 3 * terms), dtype=np.complex128)
        for order in range(3):
            columns = [shape.deriv(order)(points) * (2 / length) ** order for shape in shapes]
            values[order, :, slot * terms : (slot + 1) * terms] = np.transpose(columns)
        return list(values)

    def inner(a: Matrix, b: Matrix) -> Matrix:
        return np.asarray((a.conj().T * weights) @ b)

    def energy(along: Matrix, hoop: Matrix, shear: Matrix) -> Matrix:
        direct = inner(along, along + NU * hoop) + inner(hoop, hoop + NU * along)
        return direct + (1 - NU) / 2 * inner(shear, shear)

    u, v, w = field(0, [-1, 1]), field(1, [-1, 1]), field(2, [-1, -1, 1, 1])
    # Differentiates round the hoop.
    dy = 1j * waves / radius
    stretch, slope = dy * v[0] + w[0] / radius, dy * w[0] - v[0] / radius
    twist = 2 * dy * w[1] - (1.5 * v[1] - 0.5 * dy * u[0]) / radius
    stiffness = energy(u[1], stretch, dy * u[0] + v[1])
    stiffness += thickness**2 / 12 * energy(w[2], dy * slope, twist)
    work = inner(u[1], dy * u[0]) + inner(v[1], stretch) + inner(w[1], slope)
    ratios = np.linalg.eigvals(np.linalg.solve(stiffness, work + work.conj().T))
    flow = MODULUS * thickness / (1 - NU**2) / float(abs(ratios).max())
    return math.tau * radius**2 * flow


def welded(radius: float, thickness: float, length: float, waves: int, terms: int) -> float:
    """The share of the classical load at which a cylinder with a weld depression bifurcates.

    The depression is of type A, one thickness deep and at mid-length. The ends are BC2f. Galerkin's
    method solves Donnell's equations in sines, for the nonlinear axisymmetric state and the buckle.
    """
    x = (np.arange(2000) + 0.5) * length / 2000
    alpha, beta = (2 * np.arange(terms) + 1) * math.pi / length, waves / radius
    sines = np.sin(np.outer(alpha, x))
    project = sines * 2 / len(x)
    s = math.pi * abs(x - length / 2) / (2.444 * math.sqrt(radius * thickness))
    initial = project @ (-thickness * np.exp(-s) * (np.cos(s) + np.sin(s)))
    membrane = MODULUS * thickness
    rigidity = membrane * thickness**2 / (12 * (1 - NU**2))
    classical = membrane * thickness / (radius * math.sqrt(3 * (1 - NU**2)))
    biharmonic = (alpha**2 + beta**2) ** 2

    def is_stable(thrust: float) -> bool:
        push = thrust * (alpha**2 * initial + 4 * NU / (radius * alpha * length))
        w = push / (rigidity * alpha**4 - thrust * alpha**2 + membrane / radius**2)
        hoop = membrane * (w @ sines) / radius - NU * thrust
        curvature = -(alpha**2 * (w + initial)) @ sines
        coupling = beta**2 * (project * curvature) @ sines.T - np.diag(alpha**2) / radius
        stiffness = np.diag(rigidity * biharmonic - thrust * alpha**2)
        stiffness += (coupling.T * membrane / biharmonic) @ coupling
        stiffness += beta**2 * (project * hoop) @ sines.T
        return bool(np.linalg.eigvalsh(stiffness)[0] > 0)

    low, high = 0.0, 0.6
    while high - low > 1e-6:
        middle = (low + high) / 2
        low, high = (middle, high) if is_stable(middle * classical) else (low, middle)
    return low


def main() -> None:
    for terms in (16, 24):
        least, waves = min((torque(250, 4, 300, n, terms), n) for n in range(2, 15))
        print(f"torsion, {terms} terms: {least:.5g} in {waves} waves")
    for length, terms in ((600, 40), (600, 80), (2000, 120)):
        least, waves = min((welded(1000, 1, length, n, terms), n) for n in range(10, 25))
        print(f"weld depression, {length} long, {terms} terms: {least:.4f} in {waves} waves")


if __name__ == "__main__":
    main()
