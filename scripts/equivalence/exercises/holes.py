"""Twins of holes, on every geometry that takes them."""

from collections.abc import Iterator

from ..shapes import Json
from ..vectors import Vector
from . import structures
from .bench import Bench, Exercise, reshaped


def hole_row(bench: Bench) -> Iterator[str]:
    """A row as single holes. On a shell their centres are points, and not angles."""
    rng = bench.rng
    name = rng.choice(["plate", "girder", "tapered", "section", "shell"])
    if name == "shell":
        case = structures.shell(bench, "linear", cone=rng.random() < 0.5, angle=90)
    elif name == "tapered":
        case = structures.girder(bench, "linear", end_depth=rng.randint(130, 170))
    elif name == "section":
        case = structures.section(bench, "linear", "channel")
    else:
        case = (structures.plate if name == "plate" else structures.girder)(bench, "linear")
    geometry = case["geometry"]
    length = geometry["length"]
    xs = [0.35 * length, 0.65 * length]

    def centre(x: float) -> Vector:
        if name == "shell":
            return structures.on_shell(geometry, x, 45)
        if name == "tapered":
            left, right = geometry["web"]["depth"], geometry["web"]["end_depth"]
            return [x, 0.45 * (left + (right - left) * x / length)]
        return [x, 90, 0] if name == "section" else [x, 90]

    size = round(length / 8)
    kinds: list[Json] = [{"diameter": size}, {"diameter": size, "length": 1.4 * size}]
    hole = rng.choice(kinds + ([] if name == "tapered" else [{"size": [size, 30]}]))
    first = [xs[0], 45] if name == "shell" else centre(xs[0])
    row = hole | {"centre": first, "count": 2, "spacing": xs[1] - xs[0]}
    # A slot that is as long as it is wide is round.
    single = {"length": size} | hole if "diameter" in hole else hole
    if name == "shell":
        # The holes move the nodes, but for those of the corners.
        case["probes"] = {"A": structures.on_shell(geometry, length, 0)}
    case = bench.end_loads(case)
    singles = [single | {"centre": centre(x)} for x in xs]
    return bench.same(reshaped(case, holes=[row]), reshaped(case, holes=singles))


def pierced_wall(bench: Bench) -> Iterator[str]:
    """A section of one wall with a hole is a plate with that hole."""
    case = bench.end_loads(structures.plate(bench, bench.rng.choice(["linear", "buckling"])))
    length, width, thickness = (case["geometry"][key] for key in ("length", "width", "thickness"))
    kinds: list[Json] = [{"diameter": 50}, {"diameter": 40, "length": 70}, {"size": [60, 40]}]
    hole, centre = bench.rng.choice(kinds), [length / 2, bench.number(0.4 * width, 0.6 * width)]
    wall = {"type": "section", "length": length, "thickness": thickness}
    wall |= {"points": [[0, 0], [width, 0]], "holes": [hole | {"centre": [*centre, 0]}]}
    return bench.same(reshaped(case, holes=[hole | {"centre": centre}]), case | {"geometry": wall})


EXERCISES: dict[str, Exercise] = {"hole-row": hole_row, "pierced-wall": pierced_wall}
