"""Surfaces given by a function, as an imported mesh or as points to sum over."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product

from ..shapes import Json, rounded
from ..vectors import Vector, add, cross, minus, times

# The nodes of a nine-node element, in half elements from its first corner.
NODES = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1), (1, 1)]
# Gauss's three points from 0 to 1, with their weights.
GAUSS = [(0.5 - 0.15**0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15**0.5, 5 / 18)]


@dataclass(frozen=True)
class Sheet:
    name: str
    # The point at u and v, each from 0 to 1. The normal is along u crossed with along v.
    at: Callable[[float, float], Vector]
    counts: tuple[int, int]
    thickness: float
    # Further parameters of its `*SHELL SECTION`.
    section: str = ""

    def areas(self) -> Iterator[tuple[Vector, Vector]]:
        """Points, each with its share of the area as a vector along the normal."""
        (m, n), h = self.counts, 1e-5
        for i, j, (a, first), (b, second) in product(range(m), range(n), GAUSS, GAUSS):
            u, v = (i + a) / m, (j + b) / n
            along = minus(self.at(u + h, v), self.at(u - h, v))
            across = minus(self.at(u, v + h), self.at(u, v - h))
            yield self.at(u, v), times(first * second / (4 * h * h * m * n), cross(along, across))


def between(start: Vector, end: Vector, share: float) -> Vector:
    return add(start, times(share, minus(end, start)))


def ruled(left: list[Vector], right: list[Vector]) -> Callable[[float, float], Vector]:
    """The surface from one straight line to another."""
    return lambda u, v: between(between(left[0], left[1], v), between(right[0], right[1], v), u)


def imported(sheets: list[Sheet], material: Json) -> Json:
    """A `mesh` geometry, with an element set and a section for each sheet."""
    numbers: dict[tuple[float, ...], int] = {}
    nodes, cards, count = ["*NODE"], [], 0
    for sheet in sheets:
        cards.append(f"*ELEMENT, TYPE=M3D9, ELSET={sheet.name}")
        m, n = sheet.counts
        for i, j in product(range(m), range(n)):
            count += 1
            row = [count]
            for a, b in NODES:
                point = sheet.at((i + a / 2) / m, (j + b / 2) / n)
                if (key := rounded(point)) not in numbers:
                    numbers[key] = len(numbers) + 1
                    nodes.append(", ".join(map(repr, [numbers[key], *point])))
                row.append(numbers[key])
            cards.append(", ".join(map(str, row)))
        section = f"*SHELL SECTION, ELSET={sheet.name}, MATERIAL=steel{sheet.section}"
        cards += [section, str(sheet.thickness)]
    steel = ["*MATERIAL, NAME=steel", "*ELASTIC", f"{material['E']}, {material['nu']}"]
    return {"type": "mesh", "lines": nodes + cards + steel}


def as_mesh(case: Json, sheets: list[Sheet]) -> Json:
    return case | {"geometry": imported(sheets, case["material"]), "mesh": {"element": "mitc9"}}
