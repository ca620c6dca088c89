"""Vectors and 3 x 3 matrices, as lists so that they go straight into JSON."""

import math
from collections.abc import Iterable, Sequence

Vector = list[float]
Matrix = list[Vector]
IDENTITY: Matrix = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]


def total(vectors: Iterable[Sequence[float]]) -> Vector:
    x = y = z = 0.0
    for a in vectors:
        x, y, z = x + a[0], y + a[1], z + a[2]
    return [x, y, z]


def add(*vectors: Sequence[float]) -> Vector:
    return total(vectors)


def times(factor: float, a: Sequence[float]) -> Vector:
    return [factor * a[0], factor * a[1], factor * a[2]]


def minus(a: Sequence[float], b: Sequence[float]) -> Vector:
    return [a[0] - b[0], a[1] - b[1], a[2] - b[2]]


def dot(a: Sequence[float], b: Sequence[float]) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Sequence[float], b: Sequence[float]) -> Vector:
    return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]


def norm(a: Sequence[float]) -> float:
    return math.hypot(*a)


def unit(a: Sequence[float]) -> Vector:
    return times(1 / norm(a), a)


def apply(matrix: Matrix, a: Sequence[float]) -> Vector:
    return [dot(row, a) for row in matrix]


def transpose(matrix: Matrix) -> Matrix:
    return [list(column) for column in zip(*matrix, strict=True)]


def determinant(matrix: Matrix) -> float:
    return dot(matrix[0], cross(matrix[1], matrix[2]))


def apply_axial(matrix: Matrix, a: Sequence[float]) -> Vector:
    """Turns a moment or a rotation, which a mirror also reverses."""
    return times(math.copysign(1, determinant(matrix)), apply(matrix, a))


def rotation(axis: Sequence[float], angle: float) -> Matrix:
    k, c, s = unit(axis), math.cos(angle), math.sin(angle)
    return transpose(
        [add(times(c, e), times(s, cross(k, e)), times((1 - c) * dot(k, e), k)) for e in IDENTITY]
    )


def reflection(axis: int) -> Matrix:
    return [times(-1 if i == axis else 1, row) for i, row in enumerate(IDENTITY)]
