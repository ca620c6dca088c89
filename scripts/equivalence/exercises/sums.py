"""Reactions and cuts of a cantilever, against loads that are summed here."""

import math
from collections.abc import Iterator

from ..comparing import differ
from ..shapes import Json
from ..vectors import Vector, cross, norm, times, total
from . import structures
from .bench import BUILT_IN, DENSITY, Bench, Exercise, reshaped
from .sheets import Sheet
from .structures import STEP, flat, on_shell

# A point and the force on it; an x and the volume of steel there.
Force = tuple[Vector, Vector]
Lump = tuple[float, float]
# A parabola through three points of an arc is short by its angle to the fourth, over 960.
ARC = 4 * math.radians(STEP) ** 4 / 960
# The share of a round hole's area that parabolas of 45 degrees miss.
RIM = math.radians(45) ** 4 / 480


def balance(
    bench: Bench, case: Json, forces: list[Force], cut: float, tolerance: float = 0
) -> Iterator[str]:
    """Moments are about a centroid, so they are checked where its place is plain or idle."""
    supports = [BUILT_IN | {"name": "root"}]
    step = bench.last_step(case | {"supports": supports, "cuts": {"cut": {"x": cut}}})
    scale, tolerance = sum(norm(force) for _, force in forces), tolerance + 1e-6
    geometry = case["geometry"]
    is_centred = geometry["type"] == "cylinder" and "angle" not in geometry
    has_moments = is_centred or not any(force[0] for _, force in forces)
    for what, got, x, sign in [
        ("the reaction", step["reactions"]["root"], 0, -1),
        ("the cut", step["cuts"]["cut"], cut, 1),
    ]:
        beyond = [([p[0] - x, p[1], p[2]], times(sign, f)) for p, f in forces if p[0] > x]
        force, moment = total(f for _, f in beyond), total(cross(p, f) for p, f in beyond)
        for i, axis in enumerate("xyz"):
            yield from differ(f"{what}'s f{axis}", got["force"][i], force[i], tolerance, scale)
            if i and has_moments:
                size = scale * geometry["length"]
                yield from differ(f"{what}'s m{axis}", got["moment"][i], moment[i], tolerance, size)


def weighed(
    bench: Bench, case: Json, lumps: list[Lump], cut: float, doubt: float = 0
) -> Iterator[str]:
    """`doubt` is the volume that the mesh may miss on curves."""
    acceleration = [0, bench.signed(9810), bench.signed(9810)]
    forces = [([x, 0, 0], times(DENSITY * volume, acceleration)) for x, volume in lumps]
    loaded = case | {"loads": [{"type": "gravity", "acceleration": acceleration}]}
    return balance(bench, loaded, forces, cut, doubt / sum(abs(volume) for _, volume in lumps))


def lumps_of(sheet: Sheet) -> list[Lump]:
    return [(point[0], norm(area) * sheet.thickness) for point, area in sheet.areas()]


def bar(area: float, start: float, end: float, cut: float) -> list[Lump]:
    return [((a + b) / 2, area * (b - a)) for a, b in [(start, cut), (cut, end)]]


def opening(bench: Bench, size: float, round_only: bool = False) -> tuple[Json, float, float]:
    """The keys of a hole no larger than this, its area, and what a mesh may miss of that."""
    along, across = bench.number(0.8 * size, size), bench.number(0.5 * size, 0.7 * size)
    circle = math.pi * across**2 / 4
    slot = {"diameter": across, "length": along}
    kinds: list[tuple[Json, float, float]] = [
        ({"diameter": across}, circle, RIM * circle),
        (slot, circle + (along - across) * across, RIM * circle),
        ({"size": [along, across]}, along * across, 0),
    ]
    return bench.rng.choice(kinds[:2] if round_only else kinds)


def shell_weight(bench: Bench) -> Iterator[str]:
    """With a ring, stringers of another density, and a hole."""
    rng, case = bench.rng, structures.any_shell(bench, "linear")
    geometry = case["geometry"]
    length, turn = geometry["length"], math.radians(geometry.get("angle", 360))
    lumps, doubt = lumps_of(structures.shell_sheet(geometry)), 0.0
    cut = rng.choice([1, 2]) * length / 3
    web, side, x = flat(bench), rng.choice(["outside", "inside", "both"]), 2 * length / 3
    ring = {"direction": "ring", "at": x, "side": side, "profile": web}
    flange = rng.choice([0, 10])
    if flange:
        ring["profile"] = web | {"type": "tee", "flange_width": flange}
    for sign in {"outside": [1], "inside": [-1], "both": [1, -1]}[side]:
        middle = on_shell(geometry, x, 0, sign * web["height"] / 2)[1]
        lumps.append((x, turn * web["thickness"] * web["height"] * middle))
        # Half of a flange lies beyond a cut through the ring.
        for at in x - flange / 4, x + flange / 4:
            tip = on_shell(geometry, at, 0, sign * web["height"])[1]
            lumps.append((at, turn * web["thickness"] * tip * flange / 2))
    bars, start, heavier = flat(bench), rng.choice([0, length / 6]), bench.number(0.3, 3)
    stringers = {"direction": "stringer", "at": 60, "count": 2, "spacing": 15, "profile": bars}
    stringers |= {"range": [start, length], "material": {"density": heavier * DENSITY}}
    # On a cone a stringer runs along the meridian, and its height is at right angles to that.
    slant = math.hypot(1, on_shell(geometry, 1, 0)[1] - geometry["radius"])
    lumps += bar(2 * slant * heavier * bars["height"] * bars["thickness"], start, length, cut)
    holes = []
    if "end_radius" not in geometry:
        keys, area, doubt = opening(bench, length / 6)
        holes.append(keys | {"centre": [length / 2, 22.5]})
        lumps.append((length / 2, -area * geometry["thickness"]))
    doubt = doubt * geometry["thickness"] + ARC * sum(volume for _, volume in lumps)
    case = reshaped(case, stiffeners=[ring, stringers], holes=holes) | {"probes": {}}
    return weighed(bench, case, lumps, cut, doubt)


def shell_pressure(bench: Bench) -> Iterator[str]:
    """A pressure that varies along and round a shell."""
    case = structures.any_shell(bench, "linear")
    a, (b, c, d) = bench.number(0.01, 0.02), bench.vector(1e-5)
    side, sign = bench.rng.choice([({}, 1), ({"side": "inside"}, 1), ({"side": "outside"}, -1)])
    load = {"type": "pressure", "pressure": f"{a} + ({b}) * x + ({c}) * y + ({d}) * z"} | side
    forces = [
        ([x, y, z], times(sign * (a + b * x + c * y + d * z), area))
        for (x, y, z), area in structures.shell_sheet(case["geometry"]).areas()
    ]
    return balance(bench, case | {"loads": [load]}, forces, case["geometry"]["length"] / 3, ARC)


def water_pressure(bench: Bench) -> Iterator[str]:
    """A formula with a kink inside an element."""
    case = structures.plate(bench, "linear")
    length, width = case["geometry"]["length"], case["geometry"]["width"]
    level, weight, cut = bench.number(0.4 * length, 0.95 * length), 1e-5, length / 3
    load = {"type": "pressure", "pressure": f"{weight} * max(0, {level} - x)"}
    # A triangle beyond the cut, and a triangle and a rectangle before it.
    beyond = level - cut
    parts = [(cut + beyond / 3, beyond**2 / 2), (cut / 3, cut**2 / 2), (cut / 2, cut * beyond)]
    forces = [([x, 0, 0], [0, 0, weight * width * area]) for x, area in parts]
    # The program's finer grid does not follow the kink either.
    return balance(bench, case | {"loads": [load]}, forces, cut, 1e-3)


def tapered_weight(bench: Bench) -> Iterator[str]:
    """With a row of holes."""
    case = structures.girder(bench, "linear", end_depth=bench.rng.randint(120, 260))
    geometry = case["geometry"]
    length, web = geometry["length"], geometry["web"]
    lumps = [lump for sheet in structures.girder_sheets(geometry) for lump in lumps_of(sheet)]
    keys, area, doubt = opening(bench, 60, round_only=True)
    row = keys | {"centre": [length / 4, 0.45 * web["depth"]], "count": 2, "spacing": length / 2}
    lumps += [(x * length, -area * web["thickness"]) for x in (0.25, 0.75)]
    return weighed(
        bench, reshaped(case, holes=[row]), lumps, length / 2, 2 * doubt * web["thickness"]
    )


def corrugated_weight(bench: Bench) -> Iterator[str]:
    """Two whole waves, of either kind."""
    case = structures.girder(bench, "linear")
    geometry, depth = case["geometry"], bench.rng.randint(15, 35)
    length, web = geometry["length"], geometry["web"]
    if is_sine := bench.rng.random() < 0.4:
        folds = {"depth": depth, "wavelength": length / 2}
        steepest = 2 * math.pi * depth / length
        slopes = [steepest * math.sin(math.pi * i / 32) for i in range(32)]
        stretch = sum(math.hypot(1, slope) for slope in slopes) / len(slopes)
    else:
        run = bench.rng.randint(20, 50)
        folds = {"depth": depth, "run": run, "flat": length / 4 - run}
        stretch = (folds["flat"] + math.hypot(run, depth)) / (length / 4)
    area = web["depth"] * web["thickness"]
    flanges = [geometry[name] for name in ("top_flange", "bottom_flange")]
    whole = stretch * area + sum(one["width"] * one["thickness"] for one in flanges)
    # Parabolas follow a sine to a hundredth of what it adds to the length.
    doubt = is_sine * 0.01 * (stretch - 1) * area * length
    case = reshaped(case, web=web | {"corrugation": folds})
    return weighed(bench, case, bar(whole, 0, length, length / 2), length / 2, doubt)


def section_weight(bench: Bench) -> Iterator[str]:
    """With a flange of its own, stiffeners, diaphragms and a hole."""
    rng, case = bench.rng, structures.section(bench, "linear")
    geometry = case["geometry"]
    length, t, shape = geometry["length"], geometry["thickness"], geometry["shape"]
    depth, width, cut = shape["depth"], shape["width"], length / 2
    top, heavier, profile = bench.number(4, 8), bench.number(0.3, 3), flat(bench)
    count, side = rng.randint(1, 2), rng.choice(["inside", "outside", "both"])
    area = width * (t + heavier * top) + depth * t * (2 if shape["type"] == "box" else 1)
    area += count * profile["height"] * profile["thickness"] * (2 if side == "both" else 1)
    plate, diameter = bench.number(3, 6), rng.choice([0, 0, 40])
    diaphragms = {"at": length / 3, "count": 2, "spacing": length / 3, "thickness": plate}
    diaphragms |= {"material": {"density": 2 * DENSITY}} | ({"diameter": 40} if diameter else {})
    circle = math.pi * diameter**2 / 4
    keys, hole, doubt = opening(bench, 50)
    centre = [5 * length / 6, 0, width / 2 * (shape["type"] == "channel")]
    lumps = bar(area, 0, length, cut) + [(centre[0], -hole * t)]
    lumps += [(i * length / 3, 2 * plate * (depth * width - circle)) for i in (1, 2)]
    case = reshaped(
        case,
        parts={"top_flange": {"thickness": top, "material": {"density": heavier * DENSITY}}},
        stiffeners=[{"on": "top_flange", "count": count, "side": side, "profile": profile}],
        diaphragms=[diaphragms],
        holes=[keys | {"centre": centre}],
    )
    if diameter:
        # The opening has an element for each one of the walls.
        case["mesh"] = {"size": 35}
    return weighed(bench, case, lumps, cut, doubt * t + 4 * plate * RIM * circle)


EXERCISES: dict[str, Exercise] = {
    "shell-weight": shell_weight,
    "shell-pressure": shell_pressure,
    "water-pressure": water_pressure,
    "tapered-weight": tapered_weight,
    "corrugated-weight": corrugated_weight,
    "section-weight": section_weight,
}
