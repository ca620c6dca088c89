"""A geometry as flat walls, worked out from the manual and not from the program."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from .vectors import Vector, add, cross, minus, norm, times, total, unit

Json = dict[str, Any]
# No element is longer than this. Sizes are drawn as whole numbers of cells a little shorter, so
# that the program's mesh is known without asking it.
SIZE = 100.0
SLACK = 1e-6


@dataclass(frozen=True)
class Wall:
    name: str
    origin: Vector
    along: Vector
    across: Vector
    thickness: float
    # From the nodes to the middle of the material, along y.
    offset: float = 0.0

    @property
    def normal(self) -> Vector:
        return unit(cross(self.along, self.across))

    @property
    def counts(self) -> tuple[int, int]:
        return cells(norm(self.along)), cells(norm(self.across))

    def at(self, u: float, v: float) -> Vector:
        return add(self.origin, times(u, self.along), times(v, self.across))

    def elements(self) -> Iterator[list[Vector]]:
        """The corners of each, in order round it."""
        m, n = self.counts
        grid = [[self.at(i / m, j / n) for j in range(n + 1)] for i in range(m + 1)]
        for near, far in pairwise(grid):
            for j in range(n):
                yield [near[j], far[j], far[j + 1], near[j + 1]]


@dataclass(frozen=True)
class Piece:
    """An element, a side or a point that a place selects."""

    corners: list[Vector]
    wall: Wall

    @property
    def middle(self) -> Vector:
        return times(1 / len(self.corners), total(self.corners))

    @property
    def measure(self) -> float:
        sides = [norm(minus(a, b)) for a, b in pairwise(self.corners[:3])]
        return math.prod(sides)


def cells(length: float) -> int:
    return math.ceil(length / SIZE - SLACK)


def stations(length: float) -> list[float]:
    return [length * i / cells(length) for i in range(cells(length) + 1)]


def is_plate(geometry: Json) -> bool:
    return bool(geometry["type"] == "plate")


def is_flat_sheet(geometry: Json) -> bool:
    """Whether all of it lies in one plane."""
    if geometry["type"] == "section":
        return len(geometry["points"]) == 2
    return is_plate(geometry) and not geometry.keys() & {"radius", "stiffeners"}


def is_exact(geometry: Json) -> bool:
    """Whether `walls` is all that there is to it."""
    return not geometry.keys() & {"radius", "corner_radius", "holes"}


def depth(geometry: Json) -> float:
    """The extent along y of a plate or a girder."""
    web = geometry.get("web", {})
    return float(geometry.get("width") or web.get("depth") or web["clear_depth"])


def walls(geometry: Json) -> list[Wall]:
    """A curved plate is unrolled, holes are filled and corners are sharp."""
    along: Vector = [geometry["length"], 0, 0]

    def strip(name: str, a: Vector, b: Vector, thickness: float, offset: float = 0) -> Wall:
        return Wall(name, [0, *a], along, [0, b[0] - a[0], b[1] - a[1]], thickness, offset)

    if geometry["type"] == "section":
        points = geometry["points"] + geometry["points"][: int(geometry.get("closed", False))]
        ends = enumerate(pairwise(points))
        return [strip(f"wall_{i}", a, b, geometry["thickness"]) for i, (a, b) in ends]
    width = depth(geometry)
    if geometry["type"] == "girder":
        found = [strip("web", [0, 0], [width, 0], geometry["web"]["thickness"])]
        for name, y, outward in [("bottom_flange", 0, -1), ("top_flange", width, 1)]:
            half, thickness = geometry[name]["width"] / 2, geometry[name]["thickness"]
            offset = outward * thickness / 2 if "clear_depth" in geometry["web"] else 0
            found += [strip(name, [y, z], [y, z + half], thickness, offset) for z in (-half, 0)]
        return found
    if step := geometry.get("step"):
        # Not a key of the program's: such a plate can only be imported.
        return [
            strip("plate", [0, 0], [step["at"], 0], geometry["thickness"]),
            strip("thick", [step["at"], 0], [width, 0], step["thickness"]),
        ]
    found = [strip("plate", [0, 0], [width, 0], geometry["thickness"])]
    for i, rib in enumerate(geometry.get("stiffeners", [])):
        height = rib["profile"]["height"] * (-1 if rib["side"] == "back" else 1)
        name, at, thickness = f"stiffener_{i}", rib["at"], rib["profile"]["thickness"]
        if rib["direction"] == "x":
            found.append(strip(name, [at, 0], [at, height], thickness))
        else:
            found.append(Wall(name, [at, 0, 0], [0, width, 0], [0, 0, height], thickness))
    return found


def select(geometry: Json, place: Any) -> list[Piece]:
    """The elements in a place; if there are none the sides, or else the points."""
    if place == "edges":
        place = ["left", "right", "bottom", "top"]
    if isinstance(place, list):
        return [piece for one in place for piece in select(geometry, one)]
    every = walls(geometry)
    faces = [Piece(corners, wall) for wall in every for corners in wall.elements()]
    if place in ("left", "right"):
        place = {"x": 0 if place == "left" else geometry["length"]}
    elif place in ("bottom", "top"):
        heights = [wall.at(0, v)[1] for wall in every for v in (0, 1)]
        place = {"y": min(heights) if place == "bottom" else max(heights)}
    elif isinstance(place, str):
        return [face for face in faces if face.wall.name == place]
    ranges = [
        ("xyz".index(axis), *(value if isinstance(value, list) else [value, value]))
        for axis, value in place.items()
    ]
    found: dict[int, dict[tuple[float, ...], Piece]] = {4: {}, 2: {}, 1: {}}
    for face in faces:
        corners = [
            corner
            for corner in face.corners
            if all(low - SLACK <= corner[i] <= high + SLACK for i, low, high in ranges)
        ]
        if corners:
            piece = Piece(corners, face.wall)
            found[len(corners)].setdefault(rounded(piece.middle), piece)
    return list((found[4] or found[2] or found[1]).values())


def rounded(point: Vector) -> tuple[float, ...]:
    """A key that is the same for points that differ by rounding."""
    return tuple(round(part + math.pi * 1e-3, 4) for part in point)


def area(pieces: list[Piece]) -> float:
    """Of the material that these sides cut through."""
    return sum(piece.measure * piece.wall.thickness for piece in pieces)


def centroid(pieces: list[Piece]) -> Vector:
    """Of the material."""
    moments = (
        times(piece.measure * piece.wall.thickness, add(piece.middle, [0, piece.wall.offset, 0]))
        for piece in pieces
    )
    return times(1 / area(pieces), total(moments))
