"""Twins of sections with parts, stiffeners and diaphragms."""

from collections.abc import Iterator

from ..shapes import Json
from .bench import Bench, Exercise, reshaped
from .structures import flat, section


def branches(bench: Bench) -> Iterator[str]:
    """Stiffeners on a channel's web: by their count, each by its place, and as branches."""
    rng, case = bench.rng, bench.end_loads(section(bench, shape="channel"))
    geometry = case["geometry"]
    depth, width = geometry["shape"]["depth"], geometry["shape"]["width"]
    profile = flat(bench) | {"thickness": geometry["thickness"]}
    count, side, half = rng.randint(1, 2), rng.choice(["inside", "outside"]), rng.choice([0, 8])
    if half:
        profile |= {"type": "tee", "flange_width": 2 * half}
    ys = [depth * (i + 1) / (count + 1) for i in range(count)]
    tip = profile["height"] * (1 if side == "inside" else -1)
    lines = [[[y, 0], [y, tip]] for y in ys]
    lines += [[[y - half, tip], [y + half, tip]] for y in ys if half]
    drawn = {key: geometry[key] for key in ("type", "length", "thickness")}
    drawn |= {"points": [[0, width], [0, 0], [depth, 0], [depth, width]], "branches": lines}
    rib: Json = {"side": side, "profile": profile}
    return bench.same(
        reshaped(case, stiffeners=[rib | {"on": "web", "count": count}]),
        reshaped(case, stiffeners=[rib | {"at": [y, 0]} for y in ys]),
        case | {"geometry": drawn},
    )


def parts(bench: Bench) -> Iterator[str]:
    """`parts` in place of `flange_thickness`, and of the case's material."""
    name = bench.rng.choice(["i", "channel", "box"])
    case = bench.end_loads(section(bench, shape=name))
    steel: Json = {"material": {"E": bench.number(7e4, 2e5)}}
    flange: Json = {"thickness": bench.number(4, 8)}
    walls = dict.fromkeys(["top_flange", "bottom_flange"], steel | flange)
    walls |= dict.fromkeys(["front_web", "back_web"] if name == "box" else ["web"], steel)
    shape = case["geometry"]["shape"] | {"flange_thickness": flange["thickness"]}
    twin = reshaped(case, shape=shape) | {"material": case["material"] | steel["material"]}
    return bench.same(reshaped(case, parts=walls), twin)


def diaphragm_row(bench: Bench) -> Iterator[str]:
    """A row as single diaphragms, listed from the far end."""
    case = bench.end_loads(section(bench, "linear"))
    bay = case["geometry"]["length"] / 3
    plate: Json = {"thickness": bench.number(2, 6)} | bench.rng.choice([{}, {"diameter": 40}])
    first = bench.rng.choice([1, 2])
    row = plate | {"at": first * bay, "count": 2, "spacing": bay}
    singles = [plate | {"at": i * bay} for i in (first + 1, first)]
    return bench.same(reshaped(case, diaphragms=[row]), reshaped(case, diaphragms=singles))


EXERCISES: dict[str, Exercise] = {
    "branches": branches,
    "parts": parts,
    "diaphragm-row": diaphragm_row,
}
