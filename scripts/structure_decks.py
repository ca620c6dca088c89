"""CalculiX decks of cylinders, girders, sections and panels, that share nothing with our mesher.

Each reads only the keys that validation/structures.json uses.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise, product

from compare_stiffened import divided
from peer_mesh import Mesh, Point
from solver import Json

Chart = Callable[[float, float], Point]
Vector = tuple[float, ...]
# Where the nodes of an 8-node element lie in the unit square.
PLACES = [(0, 0), (1, 0), (1, 1), (0, 1), (0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5)]
# Elements along each side of the square round a hole, and from there to the rim.
ROUND_HOLE = 6


class Structure(Mesh):
    def __init__(self, case: Json, size: float) -> None:
        super().__init__(quadratic=True)
        self.case, self.size = case, size
        geometry = case["geometry"]
        self.length: float = geometry["length"]
        # The elements that a pressure acts on.
        self.skin: list[list[int]] = []
        getattr(self, f"add_{geometry['type']}")(geometry)
        self.points = {node: point for point, node in self.nodes.items()}

    def add_mapped(self, thickness: float, chart: Chart, us: list[float], vs: list[float]) -> None:
        for (a, b), (c, d) in product(pairwise(us), pairwise(vs)):
            nodes = [self.node(*chart(a + (b - a) * s, c + (d - c) * t)) for s, t in PLACES]
            self.elements.append((thickness, nodes))

    def lines(self, stops: list[float], squares: list[tuple[float, float]]) -> list[float]:
        """Through the stops, and evenly across each square of this middle and half side."""
        for middle, half in squares:
            stops = stops + [
                middle + half * (2 * i / ROUND_HOLE - 1) for i in range(ROUND_HOLE + 1)
            ]
        lines = divided([round(stop, 9) for stop in stops], self.size)
        return [
            x
            for x in lines
            if any(abs(x - stop) < 1e-6 for stop in stops)
            or all(abs(x - middle) > half for middle, half in squares)
        ]

    def add_pierced(
        self, thickness: float, chart: Chart, stops: list[list[float]], holes: list[Vector]
    ) -> tuple[list[float], list[float]]:
        """A sheet with round holes, each as (u, v, diameter). Gives its mesh lines."""
        us, vs = (self.lines(stops[i], [(h[i], 0.625 * h[2]) for h in holes]) for i in range(2))
        for (a, b), (c, d) in product(pairwise(us), pairwise(vs)):
            m, n = (a + b) / 2, (c + d) / 2
            if all(max(abs(m - u), abs(n - v)) > 0.625 * across for u, v, across in holes):
                self.add_mapped(thickness, chart, [a, b], [c, d])
        for hole, turn in product(holes, (1, 1j, -1, -1j)):

            def collar(s: float, t: float, hole: Vector = hole, turn: complex = turn) -> Point:
                ray = complex(1, 2 * t - 1)
                at = turn * hole[2] * ray * (0.625 * s + 0.5 * (1 - s) / abs(ray))
                return chart(hole[0] + at.real, hole[1] + at.imag)

            self.add_mapped(
                thickness, collar, divided([0, 1], 1, 3), divided([0, 1], 1, ROUND_HOLE)
            )
        return us, vs

    def add_cylinder(self, geometry: Json) -> None:
        radius = geometry["radius"]
        slope = (geometry.get("end_radius", radius) - radius) / self.length

        def place(x: float, arc: float, height: float = 0) -> Point:
            r = radius + slope * x + height
            return x, r * math.cos(arc / radius), r * math.sin(arc / radius)

        stops, ribs = [[0, self.length], [0, math.tau * radius]], []
        for rib in geometry.get("stiffeners", []):
            ring, count = rib["direction"] == "ring", rib["count"]
            first = rib["at"] if ring else radius * math.radians(rib["at"])
            row = [first + i * rib.get("spacing", math.tau * radius / count) for i in range(count)]
            stops[not ring] += row
            sign = -1 if rib.get("side") == "inside" else 1
            ribs += [(ring, at, sign, rib["profile"]) for at in row]
        holes: list[Vector] = [
            (hole["centre"][0], radius * math.radians(hole["centre"][1]), hole["diameter"])
            for hole in geometry.get("holes", [])
        ]
        xs, arcs = self.add_pierced(geometry["thickness"], place, stops, holes)
        self.skin = [nodes for _, nodes in self.elements]
        for ring, at, sign, profile in ribs:

            def blade(along: float, height: float, ring: bool = ring, at: float = at) -> Point:
                return place(at, along, height) if ring else place(along, at, height)

            heights = divided([0, sign * profile["height"]], self.size, 2)
            self.add_mapped(profile["thickness"], blade, arcs if ring else xs, heights)

    def add_girder(self, geometry: Json) -> None:
        web, flanges = geometry["web"], geometry["flanges"]
        depth, waves, stops = web["depth"], web.get("corrugation", {}), [0, self.length]
        if "flat" in waves:
            pitch = waves["flat"] + waves["run"]
            middles = [(i + 0.5) * pitch for i in range(round(self.length / pitch))]
            stops += [x + sign * waves["run"] / 2 for x in middles for sign in (-1, 1)]
        elif waves:
            stops = divided(stops, waves["wavelength"] / 12)

        def sway(x: float) -> float:
            if "flat" in waves:
                from_crest = abs((x + pitch) % (2 * pitch) - pitch)
                share = max(-1, min(1, (pitch - 2 * from_crest) / waves["run"]))
            else:
                share = math.cos(math.tau * x / waves.get("wavelength", 1))
            return float(waves.get("depth", 0) / 2 * share)

        def place(x: float, y: float) -> Point:
            return x, y * (1 + (web.get("end_depth", depth) / depth - 1) * x / self.length), sway(x)

        holes: list[Vector] = [
            (row["centre"][0] + i * row["spacing"], row["centre"][1], row["diameter"])
            for row in geometry.get("holes", [])
            for i in range(row["count"])
        ]
        xs, _ = self.add_pierced(web["thickness"], place, [stops, [0, depth]], holes)
        for y in (0, depth):

            def flange(x: float, s: float, y: float = y) -> Point:
                return x, place(x, y)[1], sway(x) * (1 - abs(s)) + s * flanges["width"] / 2

            self.add_mapped(flanges["thickness"], flange, xs, divided([-1, 0, 1], 1, 2))

    def add_section(self, geometry: Json) -> None:
        add = self.add_box if geometry["shape"]["type"] == "box" else self.add_lipped_channel
        add(geometry, geometry["shape"]["depth"], geometry["shape"]["width"])

    def add_lipped_channel(self, geometry: Json, depth: float, width: float) -> None:
        thickness, lip = geometry["thickness"], geometry["shape"]["lip"]
        holes: list[Vector] = [
            (*hole["centre"][:2], hole["diameter"]) for hole in geometry["holes"]
        ]
        stops = [[0, self.length], [0, depth]]
        xs, _ = self.add_pierced(thickness, lambda x, y: (x, y, 0), stops, holes)
        for y, tip in ((0, lip), (depth, depth - lip)):
            self.add_sheet(thickness, xs, [y], divided([0, width], self.size))
            self.add_sheet(thickness, xs, divided([y, tip], self.size, 2), [width])

    def add_box(self, geometry: Json, depth: float, width: float) -> None:
        """With flats inside its top flange, whose nodes must miss those of the diaphragms."""
        (ribs,), (plates,) = geometry["stiffeners"], geometry["diaphragms"]
        feet = divided([-width / 2, width / 2], width, ribs["count"] + 1)
        stations = [plates["at"] + i * plates["spacing"] for i in range(plates["count"])]
        xs = divided([0, *stations, self.length], self.size)
        ys, zs = divided([0, depth], self.size), divided(feet, self.size)
        for y, name in ((0, "bottom_flange"), (depth, "top_flange")):
            self.add_sheet(geometry["parts"].get(name, geometry)["thickness"], xs, [y], zs)
        for z in (feet[0], feet[-1]):
            self.add_sheet(geometry["thickness"], xs, ys, [z])
        heights = divided([depth - ribs["profile"]["height"], depth], self.size, 2)
        for z in feet[1:-1]:
            self.add_sheet(ribs["profile"]["thickness"], xs, heights, [z])
        for x in stations:
            self.add_sheet(plates["thickness"], [x], ys, zs)

    def add_plate(self, geometry: Json) -> None:
        """With tees along x and flats along y, all of one height."""
        stops = {"y": [0, self.length], "x": [0, geometry["width"]]}
        for rib in geometry["stiffeners"]:
            half = rib["profile"].get("flange_width", 0) / 2
            stops[rib["direction"]] += [rib["at"] - half, rib["at"], rib["at"] + half]
        xs, ys = divided(stops["y"], self.size), divided(stops["x"], self.size)
        self.add_sheet(geometry["thickness"], xs, ys, [0])
        for rib in geometry["stiffeners"]:
            at, profile = rib["at"], rib["profile"]
            thickness, zs = profile["thickness"], divided([0, profile["height"]], self.size, 3)
            if rib["direction"] == "y":
                self.add_sheet(thickness, [at], ys, zs)
            else:
                self.add_sheet(thickness, xs, [at], zs)
                flange = [y for y in ys if abs(y - at) <= profile["flange_width"] / 2 + 1e-6]
                self.add_sheet(profile["flange_thickness"], xs, flange, zs[-1:])

    def selected(self, on: str | Json | list[str | Json]) -> set[int]:
        if isinstance(on, list):
            return {node for place in on for node in self.selected(place)}
        where = {"x": {"left": 0, "right": self.length}[on]} if isinstance(on, str) else on
        return {
            node
            for node, point in self.points.items()
            if all(abs(point["xyz".index(axis)] - at) < 1e-5 for axis, at in where.items())
        }

    def supports(self) -> list[str]:
        held, ties = set(), []
        for support in self.case["supports"]:
            fix = support["fix"]
            for node in sorted(self.selected(support["on"])):
                held |= {(node, i + 1) for i, name in enumerate(("ux", "uy", "uz")) if name in fix}
                if "hoop" in fix:
                    # Only with "radial".
                    held |= {(node, 2), (node, 3)}
                elif "radial" in fix:
                    terms = sorted((2, 3), key=lambda dof: -abs(self.points[node][dof - 1]))
                    row = [f"{node}, {dof}, {self.points[node][dof - 1]:.6f}" for dof in terms]
                    ties += ["*EQUATION", "2", ", ".join(row)]
        return ["*BOUNDARY", *(f"{node}, {dof}, {dof}" for node, dof in sorted(held)), *ties]

    def areas(self, on: str | Json) -> dict[int, float]:
        """Each node's share of the cross-section along an edge, by Simpson's rule."""
        chosen, areas = self.selected(on), defaultdict[int, float](float)
        for (thickness, nodes), k in product(self.elements, range(4)):
            side = [nodes[k], nodes[4 + k], nodes[(k + 1) % 4]]
            if chosen.issuperset(side):
                length = sum(math.dist(self.points[a], self.points[b]) for a, b in pairwise(side))
                for node, weight in zip(side, (1 / 6, 2 / 3, 1 / 6), strict=True):
                    areas[node] += weight * thickness * length
        return areas

    def forces(self) -> Iterator[tuple[int, Vector]]:
        """Loads on both ends are put on the right one alone, as the left one is held."""
        (load,) = self.case["loads"]
        if load["type"] == "pressure":
            # From outside a cylinder, keeping its direction.
            for nodes in self.skin:
                a, b, c = (self.points[nodes[k]] for k in (1, 2, 5))
                width = math.dist(a, c) + math.dist(c, b)
                force = load["pressure"] * width * math.dist(self.points[nodes[0]], a)
                for node, weight in zip(nodes, [-1 / 12] * 4 + [1 / 3] * 4, strict=True):
                    _, y, z = self.points[node]
                    inwards = -weight * force / math.hypot(y, z)
                    yield node, (0, inwards * y, inwards * z)
            return
        areas = self.areas(load.get("on", "right"))
        total = sum(areas.values())
        centroid = sum(area * self.points[node][1] for node, area in areas.items()) / total
        inertia = sum(area * (self.points[node][1] - centroid) ** 2 for node, area in areas.items())
        for node, area in areas.items():
            _, y, z = self.points[node]
            if load["type"] == "axial":
                yield node, (-load["force"] * area / total, 0, 0)
            elif load["type"] == "bending":
                yield node, (-load["moment"] * (y - centroid) * area / inertia, 0, 0)
            elif load["type"] == "force":
                yield node, tuple(part * area / total for part in load["force"])
            else:
                twist = load["moment"][0] * area / total / (y * y + z * z)
                yield node, (0, -twist * z, twist * y)

    def deck(self, scale: float) -> str:
        material, forces = self.case["material"], defaultdict[tuple[int, int], float](float)
        for node, force in self.forces():
            for dof, part in enumerate(force, 1):
                forces[node, dof] += scale * part
        cards = self.cards(self.points, material["E"], material["nu"])
        cards += [*self.supports(), "*STEP", "*BUCKLE", "4, 1e-4, 40", "*CLOAD"]
        cards += [f"{node}, {dof}, {force:.8e}" for (node, dof), force in forces.items() if force]
        return "\n".join([*cards, "*END STEP\n"])
