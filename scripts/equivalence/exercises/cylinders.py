"""Twins of cylinders, cones and sectors."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

from ..model import without
from ..shapes import Json
from ..vectors import apply, reflection, rotation
from .bench import BUILT_IN, Bench, Exercise, compare, end_for_end, reshaped
from .sheets import as_mesh
from .structures import STEP, any_shell, flat, on_shell, shell, shell_sheet


def written(bench: Bench) -> Iterator[str]:
    """The same nodes as an imported mesh."""
    case = bench.end_loads(any_shell(bench))
    return bench.same(case, as_mesh(case, [shell_sheet(case["geometry"])]))


def round_section(bench: Bench) -> Iterator[str]:
    """A square whose corners meet."""
    case = bench.end_loads(shell(bench))
    geometry, r = case["geometry"], case["geometry"]["radius"]
    case["mesh"] = {"size": 1.001 * r * math.radians(STEP)}
    tube = without(geometry, "radius") | {"type": "section", "closed": True, "corner_radius": r}
    tube["points"] = [[r, r], [-r, r], [-r, -r], [r, -r]]
    return bench.same(case, case | {"geometry": tube})


def sector(bench: Bench) -> Iterator[str]:
    """Between two planes of symmetry, a sector is the whole shell."""
    rng = bench.rng
    case = shell(bench, rng.choice(["linear", "postbuckling"]), cone=rng.random() < 0.5)
    angle = rng.choice([90, 120, 180])
    # This repeats after 120 degrees, and y squared after 180.
    wave = "(y^3 - 3 * y * z^2) / 250^3" if angle == 120 else "(y / 250)^2"
    pressure: Json = {"type": "pressure", "pressure": f"{bench.signed(0.02)} * (1 + {wave})"}
    thrust, follows = bench.number(1e4, 3e4), case["analysis"]["type"] != "linear"
    pressure["follower"] = follows and rng.random() < 0.5
    ring = {"direction": "ring", "at": case["geometry"]["length"] / 3, "profile": flat(bench)}
    case = reshaped(case, stiffeners=rng.choice([[], [ring]]))

    def loads(share: float) -> list[Json]:
        return [pressure, {"type": "force", "on": "right", "force": [-share * thrust, 0, 0]}]

    last: Json = {"on": "last_edge", "type": "symmetry"}
    if rng.random() < 0.3:
        last["normal"] = apply(rotation([1, 0, 0], math.radians(angle)), [0, 0, 1])
    part = reshaped(case, angle=angle) | {
        "mesh": {"divisions": [3, angle // STEP]},
        "supports": [BUILT_IN, {"on": "first_edge", "type": "symmetry"}, last],
        "loads": loads(angle / 360),
    }
    # The normal on an edge is that of one parabola, which is out by the cube of half its angle
    # over four. The walls feel a fraction of that.
    slack = math.radians(STEP / 2) ** 3 / 4 / 5
    return compare(bench.solve(case | {"loads": loads(1)}), bench.solve(part), slack=slack)


def turned(bench: Bench) -> Iterator[str]:
    """Stringers and loads, turned by whole elements."""
    rng = bench.rng
    case = bench.end_loads(shell(bench, cone=rng.random() < 0.5))
    angle = STEP * rng.randrange(1, 360 // STEP)
    axes = rotation([1, 0, 0], math.radians(angle))
    row = {"direction": "stringer", "count": 2, "spacing": 90, "profile": flat(bench)}
    row["side"] = rng.choice(["inside", "outside"])
    force, torque = case["loads"]
    twin = reshaped(case, stiffeners=[row | {"at": angle}])
    twin["loads"] = [force | {"force": apply(axes, force["force"])}, torque]
    return bench.same(reshaped(case, stiffeners=[row | {"at": 0}]), twin, axes=axes)


def reversed_cone(bench: Bench) -> Iterator[str]:
    """A cone with a ring, end for end."""
    case = bench.end_loads(shell(bench, cone=True, angle=bench.rng.choice([90, 180])))
    geometry = case["geometry"]
    ring = {"direction": "ring", "at": geometry["length"] / 3, "profile": flat(bench)}
    twin = reshaped(
        end_for_end(case),
        radius=geometry["end_radius"],
        end_radius=geometry["radius"],
        stiffeners=[ring | {"at": 2 * ring["at"]}],
    )
    return compare(bench.solve(reshaped(case, stiffeners=[ring])), bench.solve(twin), reflection(0))


def radial_and_hoop(bench: Bench) -> Iterator[str]:
    """Together they are uy and uz; at 0 and 90 degrees each is one of those."""
    rng = bench.rng
    case = bench.end_loads(shell(bench, cone=rng.random() < 0.5, angle=90))
    one = rng.choice([0, 1])
    polar, plain = ["radial", "hoop"], ["uy", "uz"]

    def held(end: list[str], first: str, last: str) -> Json:
        edges = [{"on": "first_edge", "fix": [first]}, {"on": "last_edge", "fix": [last]}]
        return case | {"supports": [{"on": "left", "fix": ["ux", *end]}, *edges]}

    return bench.same(held(polar, polar[one], polar[one]), held(plain, plain[one], plain[1 - one]))


def rib_rows(bench: Bench) -> Iterator[str]:
    """Rows of rings and stringers as single ones, by their other names, on a level cone."""
    case = bench.end_loads(shell(bench, "linear"))
    geometry, count = case["geometry"], bench.rng.choice([2, 3, 4])
    side, alias = bench.rng.choice([("outside", "front"), ("inside", "back")])
    bay, first, profile = geometry["length"] / 3, STEP * bench.rng.randrange(6), flat(bench)
    ring: Json = {"direction": "ring", "profile": profile}
    rows = [
        ring | {"at": bay, "count": 2, "spacing": bay, "side": side},
        {"direction": "stringer", "profile": profile, "at": first, "count": count, "side": side},
    ]
    singles = [ring | {"at": i * bay, "side": alias} for i in (1, 2)] + [
        {"direction": "x", "profile": profile, "at": first + 360 * i / count, "side": alias}
        for i in range(count)
    ]
    twin = reshaped(case, stiffeners=singles, end_radius=geometry["radius"], angle=360)
    return bench.same(reshaped(case, stiffeners=rows), twin)


def dented(bench: Bench, case: Json, depth: Callable[[float, float], float]) -> Iterator[str]:
    """The twin has the dent, by x and angle, in the nodes of a mesh."""
    geometry = case["geometry"]

    def point(x: float, angle: float) -> list[float]:
        return on_shell(geometry, x, angle, -depth(x, angle))

    length, angle = geometry["length"], geometry.get("angle", 360)
    sheet = replace(shell_sheet(geometry), at=lambda u, v: point(v * length, u * angle))
    probes = {
        name: point(x, math.degrees(math.atan2(z, y))) for name, (x, y, z) in case["probes"].items()
    }
    twin = as_mesh(without(case, "imperfections"), [sheet]) | {"probes": probes}
    return bench.same(case, twin)


def shortened(bench: Bench, angle: int) -> Json:
    """A force would be spread over the perfect end in one twin, and the dented end in the other."""
    push = {"type": "displacement", "on": "right", "ux": -bench.number(0.01, 0.02)}
    return shell(bench, "linear", angle=angle) | {"loads": [push]}


def weld_depression(bench: Bench) -> Iterator[str]:
    case = shortened(bench, bench.rng.choice([90, 180]))
    geometry, amplitude = case["geometry"], bench.number(0.5, 2)
    at, wave = geometry["length"] * bench.rng.choice([1, 2]) / 3, bench.number(120, 200)
    weld: Json = {"type": "weld_depression", "at": at, "amplitude": amplitude}
    if bench.rng.random() < 0.5:
        weld["half_wavelength"] = wave
    else:
        wave = 2.444 * math.sqrt(geometry["radius"] * geometry["thickness"])

    def depth(x: float, angle: float) -> float:
        phase = math.pi * abs(x - at) / wave
        return amplitude * math.exp(-phase) * (math.cos(phase) + math.sin(phase))

    return dented(bench, case | {"imperfections": [weld]}, depth)


def dimple(bench: Bench) -> Iterator[str]:
    """On a whole shell it lies across the seam. By default its size follows from the `quality`."""
    rng, angle = bench.rng, bench.rng.choice([90, 360])
    case = shortened(bench, angle)
    length, r, t = (case["geometry"][key] for key in ("length", "radius", "thickness"))
    centre = [length / 2, 45 if angle == 90 else rng.choice([0, 7.5, 352.5])]
    dent: Json = {"type": "dimple", "centre": centre}
    if rng.random() < 0.5:
        diameter, amplitude = bench.number(0.7 * length, length), bench.number(0.5, 2)
        dent |= {"diameter": diameter, "amplitude": amplitude}
    else:
        quality, share = rng.choice([("a", 0.01), ("b", 0.016), ("c", 0.025)])
        case, diameter = reshaped(case, quality=quality), 4 * math.sqrt(r * t)
        amplitude = share * max(diameter, 25 * t)

    def depth(x: float, angle: float) -> float:
        arc = r * math.radians((angle - centre[1] + 180) % 360 - 180)
        reach = min(math.hypot(x - centre[0], arc) / diameter, 0.5)
        return amplitude * math.cos(math.pi * reach) ** 2

    return dented(bench, case | {"imperfections": [dent]}, depth)


EXERCISES: dict[str, Exercise] = {
    "shell-mesh": written,
    "round-section": round_section,
    "sector": sector,
    "turned-shell": turned,
    "reversed-cone": reversed_cone,
    "radial-hoop": radial_and_hoop,
    "rib-rows": rib_rows,
    "weld-depression": weld_depression,
    "dimple": dimple,
}
