"""Twins of gravity, line loads, temperatures and formulas."""

from collections.abc import Iterator

from ..comparing import differ
from ..drawing import E
from ..shapes import Json
from ..vectors import times
from .bench import DENSITY, EXPANSION, Bench, Exercise, motion, reshaped, stress
from .structures import any_structure, corner, girder, plate, section, shell


def gravity(bench: Bench) -> Iterator[str]:
    """On a plate it is a force, and its part across the plate is a pressure."""
    case = plate(bench)
    length, width, thickness = (case["geometry"][key] for key in ("length", "width", "thickness"))
    acceleration = [-bench.number(1e6, 2e6), bench.signed(1e5), bench.signed(1e5)]
    x, y, z = force = times(DENSITY * thickness * length * width, acceleration)
    spread: Json = {"type": "force", "on": "plate", "force": force}
    pressure = {"type": "pressure", "pressure": z / (length * width)}
    return bench.same(
        case | {"loads": [{"type": "gravity", "acceleration": acceleration}]},
        case | {"loads": [spread]},
        case | {"loads": [spread | {"force": [x, y, 0]}, pressure]},
    )


def constant_formula(bench: Bench) -> Iterator[str]:
    """A formula that comes to a number."""
    case = any_structure(bench, bench.rng.choice(["linear", "linear", "postbuckling"]))
    choices: list[tuple[Json, str, float]] = [
        ({"type": "pressure"}, "pressure", 1e-3),
        ({"type": "pressure", "follower": True}, "pressure", 1e-3),
        ({"type": "temperature"}, "change", 10),
        ({"type": "line", "on": "right"}, "intensity", 3),
    ]
    load, key, size = bench.rng.choice(choices)
    if key == "pressure" and case["geometry"]["type"] == "girder":
        load = load | {"on": "web"}
    value = bench.signed(size)
    formula = f"{value} * (sin(x + y + z)^2 + cos(x + y + z)^2)"
    return bench.same(*(case | {"loads": [load | {key: one}]} for one in (value, formula)))


def line(bench: Bench) -> Iterator[str]:
    """On the ends of walls of one thickness it is `compression`; on a plate, with any `psi`."""
    rng = bench.rng
    case = rng.choice([plate, section, lambda bench: shell(bench, angle=90)])(bench)
    geometry, size = case["geometry"], bench.number(0.5, 1)
    # The held end would take all of the load on it.
    case["supports"] = [{"on": ["left", "right"], "fix": ["uy", "uz"]}]
    intensity, psi = size * geometry["thickness"], 1.0
    if geometry["type"] == "plate":
        psi = rng.choice([0.5, 0, -0.5])
        intensity = f"{intensity} * ({psi} + {1 - psi} * y / {geometry['width']})"
    return bench.same(
        case | {"loads": [{"type": "compression", "stress": size, "psi": psi}]},
        case | {"loads": [{"type": "line", "on": ["left", "right"], "intensity": intensity}]},
    )


def rim_load(bench: Bench) -> Iterator[str]:
    """The same line load on every edge of a plate, and of its hole, leaves an even stress."""
    case, intensity = plate(bench, "linear"), bench.signed(50)
    geometry = case["geometry"]
    hole = {"centre": [geometry["length"] / 2, geometry["width"] / 2], "size": [60, 40]}
    load = {"type": "line", "on": ["edges", "holes"], "intensity": intensity}
    supports = [{"on": ["left", "right", "bottom", "top"], "type": "simple"}]
    step = bench.last_step(reshaped(case, holes=[hole]) | {"supports": supports, "loads": [load]})
    even = -intensity / geometry["thickness"]
    for name, probe in step["probes"].items():
        for got, wanted in zip(stress(probe), [even, even, 0], strict=True):
            yield from differ(f"a stress at {name}", got, wanted, 1e-6, abs(even))


def free_to_grow(bench: Bench) -> Json:
    """A structure on supports that do not hinder its expansion."""
    case = any_structure(bench, "linear")
    point = {"on": corner(case["geometry"]), "fix": ["uy", "uz", "rx"]}
    return case | {"supports": [point, {"on": "left", "fix": ["ux", "ry"]}]}


def free_expansion(bench: Bench) -> Iterator[str]:
    """It grows evenly and has no stress."""
    case, change = free_to_grow(bench), bench.signed(100)
    step = bench.last_step(case | {"loads": [{"type": "temperature", "change": change}]})
    strain = EXPANSION * change
    for name, probe in step["probes"].items():
        for got in stress(probe):
            yield from differ(f"a stress at {name}", got, 0, 1e-6, E * abs(strain))
    span = [b - a for a, b in zip(*case["probes"].values(), strict=True)]
    moved = [b - a for a, b in zip(*map(motion, step["probes"].values()), strict=True)]
    grown = sum(a * b for a, b in zip(span, moved, strict=True)) / sum(a * a for a in span)
    yield from differ("the strain from A to B", grown, strain, 1e-6)


def held_expansion(bench: Bench) -> Iterator[str]:
    """Between held ends, heat gives the stresses of pushing one end back."""
    case, change = free_to_grow(bench), bench.signed(50)
    held = [*case["supports"], {"on": "right", "fix": ["ux"]}]
    heat = {"type": "temperature", "change": change}
    back = -EXPANSION * change * case["geometry"]["length"]
    push = {"type": "displacement", "on": "right", "ux": back}
    hot = bench.last_step(case | {"supports": held, "loads": [heat]})
    pushed = bench.last_step(case | {"loads": [push]})
    for name, probe in hot["probes"].items():
        for got, wanted in zip(stress(probe), stress(pushed["probes"][name]), strict=True):
            yield from differ(f"a stress at {name}", got, wanted, 1e-6, E * EXPANSION * abs(change))


def heated_part(bench: Bench) -> Iterator[str]:
    """Heat on a web alone; or on all, where the flanges have their own `expansion`."""
    case, share = girder(bench), bench.number(0.2, 0.6)
    heat: Json = {"type": "temperature", "change": bench.number(5, 10)}
    flanges = {
        name: case["geometry"][name] | {"material": {"expansion": share * EXPANSION}}
        for name in ("top_flange", "bottom_flange")
    }
    loads = [heat | {"on": "web"}, heat | {"on": "flanges", "change": share * heat["change"]}]
    return bench.same(case | {"loads": loads}, reshaped(case, **flanges) | {"loads": [heat]})


EXERCISES: dict[str, Exercise] = {
    "gravity": gravity,
    "constant-formula": constant_formula,
    "line": line,
    "rim-load": rim_load,
    "free-expansion": free_expansion,
    "held-expansion": held_expansion,
    "heated-part": heated_part,
}
