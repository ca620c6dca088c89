"""Draws small structures, each as a case with no loads."""

import math

from ..shapes import Json
from ..vectors import Vector
from .bench import Bench
from .sheets import Sheet, ruled

# The degrees that an element of a round shell spans.
STEP = 15


def cell(bench: Bench) -> int:
    """So near to the size of an element that a few of them make as many elements."""
    return bench.rng.randrange(92, 100, 2)


def flat(bench: Bench) -> Json:
    return {"type": "flat", "height": bench.rng.randint(12, 20), "thickness": bench.number(2, 4)}


def plate(bench: Bench, kind: str = "") -> Json:
    length, width = 3 * cell(bench), 2 * cell(bench)
    geometry = {"type": "plate", "length": length, "width": width, "thickness": bench.number(5, 7)}
    probes = [[0.1 * length, 0.2 * width, 0], [0.9 * length, 0.7 * width, 0]]
    return bench.case(geometry, probes, kind)


def girder(bench: Bench, kind: str = "", **web: object) -> Json:
    """Its probes are on the bottom flange, which no shape of web moves."""
    length = 4 * cell(bench)
    geometry: Json = {
        "type": "girder",
        "length": length,
        "web": {"depth": 2 * cell(bench), "thickness": bench.number(2, 4)} | web,
    }
    # Flanges of two widths would each get the other's lines.
    width = bench.rng.randint(70, 90)
    for flange in ("top_flange", "bottom_flange"):
        geometry[flange] = {"width": width, "thickness": bench.number(5, 9)}
    return bench.case(geometry, [[0.1 * length, 0, 27], [0.93 * length, 0, -29]], kind)


def girder_sheets(geometry: Json) -> list[Sheet]:
    """The web and flanges of a girder that is not corrugated."""
    length, web = geometry["length"], geometry["web"]
    left = web.get("depth") or web["clear_depth"]
    right = web.get("end_depth", left)
    surface = ruled([[0, 0, 0], [0, left, 0]], [[length, 0, 0], [length, right, 0]])
    sheets = [Sheet("web", surface, (4, 2), web["thickness"])]
    for name, (a, b) in [("top_flange", (left, right)), ("bottom_flange", (0, 0))]:
        z = geometry[name]["width"] / 2
        surface = ruled([[0, a, z], [0, a, -z]], [[length, b, z], [length, b, -z]])
        sheets.append(Sheet(name, surface, (4, 2), geometry[name]["thickness"]))
    return sheets


def section(bench: Bench, kind: str = "", shape: str = "") -> Json:
    """Its probes are on the flanges."""
    length, depth, width = 3 * cell(bench), 2 * cell(bench), cell(bench)
    geometry = {
        "type": "section",
        "length": length,
        "thickness": bench.number(2, 4),
        "shape": {
            "type": shape or bench.rng.choice(["box", "channel"]),
            "depth": depth,
            "width": width,
        },
    }
    return bench.case(geometry, [[0.1 * length, 0, 11], [0.93 * length, depth, 41]], kind)


def on_shell(geometry: Json, x: float, degrees: float, height: float = 0) -> Vector:
    """A point of a round shell, or one that much farther from its axis."""
    left = geometry["radius"]
    radius = left + (geometry.get("end_radius", left) - left) * x / geometry["length"] + height
    return [x, radius * math.cos(math.radians(degrees)), radius * math.sin(math.radians(degrees))]


def shell(bench: Bench, kind: str = "", cone: bool = False, angle: int = 360) -> Json:
    """A round shell of three rows of elements. Its probes are on nodes, and so on the mesh."""
    radius = bench.rng.randint(200, 300)
    length = 6 * round(0.12 * radius)
    geometry: Json = {"type": "cylinder", "length": length, "radius": radius}
    geometry["thickness"] = bench.number(2, 4)
    if cone:
        geometry["end_radius"] = radius + round(bench.signed(40))
    if angle < 360:
        geometry["angle"] = angle
    places = [(length / 6, 1.5 * STEP), (5 * length / 6, 4.5 * STEP)]
    case = bench.case(geometry, [on_shell(geometry, *place) for place in places], kind)
    return case | {"mesh": {"divisions": [3, angle // STEP]}}


def any_shell(bench: Bench, kind: str = "") -> Json:
    return shell(bench, kind, bench.rng.random() < 0.5, bench.rng.choice([90, 135, 210, 360]))


def shell_sheet(geometry: Json) -> Sheet:
    angle = geometry.get("angle", 360)
    return Sheet(
        "shell",
        lambda u, v: on_shell(geometry, v * geometry["length"], u * angle),
        (angle // STEP, 3),
        geometry["thickness"],
    )


def corner(geometry: Json) -> Json:
    """A point of the left end, as a place."""
    is_box = geometry.get("shape", {}).get("type") == "box"
    return {
        "x": 0,
        "y": geometry.get("radius", 0),
        "z": geometry["shape"]["width"] / 2 if is_box else 0,
    }


def any_structure(bench: Bench, kind: str = "") -> Json:
    return bench.rng.choice([plate, girder, section, any_shell])(bench, kind)
