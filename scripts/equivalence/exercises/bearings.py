"""Bearing plates, against statics and twins."""

from collections.abc import Iterator

from ..comparing import TOLERANCES, differ
from ..drawing import ENDS
from ..shapes import Json
from ..vectors import reflection
from .bench import Bench, Exercise, compare, reshaped
from .structures import section


def pressed(bench: Bench) -> tuple[Json, Json]:
    """A channel on pinned ends, and a plate on the middle third of it."""
    case = section(bench, "postbuckling", "channel")
    plate = {"type": "bearing", "force": bench.number(300, 1000)}
    plate |= {"length": case["geometry"]["length"] / 3}
    plate |= {key: bench.rng.random() < 0.5 for key in ("fastened", "hold", "pivots")}
    return case | {"supports": [{"on": ENDS, "type": "pinned"}]}, plate


def bearing_force(bench: Bench) -> Iterator[str]:
    """The ends share the force of a plate that pivots by the lever rule."""
    case, plate = pressed(bench)
    length, edge = case["geometry"]["length"], bench.rng.choice(["top", "bottom"])
    share = bench.rng.choice([1 / 3, 1 / 2, 2 / 3])
    plate |= {"edge": edge, "centre": share * length, "pivots": True}
    supports = [{"on": end, "type": "pinned", "name": end} for end in ENDS]
    step = bench.last_step(case | {"supports": supports, "loads": [plate]})
    force, tolerance = plate["force"] * (1 if edge == "top" else -1), TOLERANCES["postbuckling"]
    yield from differ("load", step["load"], plate["force"], tolerance)
    for end, part in zip(ENDS, [1 - share, share], strict=True):
        got = step["reactions"][end]["force"][1]
        yield from differ(f"the {end} reaction", got, part * force, tolerance, abs(force))


def bearing_half(bench: Bench) -> Iterator[str]:
    """Half the length and half the force, beside a plane of symmetry."""
    case, plate = pressed(bench)
    length = case["geometry"]["length"] * 4 / 3
    plate |= {"edge": bench.rng.choice(["top", "bottom", "both"]), "length": length / 2}
    case["supports"] = [{"on": ENDS, "fix": ["ux", "uy", "uz"]}]
    case["probes"]["B"][0] = 0.4 * length
    halved = {"force": plate["force"] / 2, "length": length / 4, "centre": 3 * length / 8}
    half = reshaped(case, length=length / 2) | {
        "supports": [case["supports"][0] | {"on": "left"}, {"on": "right", "type": "symmetry"}],
        "loads": [plate | halved],
    }
    return bench.same(reshaped(case, length=length) | {"loads": [plate]}, half)


def bearing_below(bench: Bench) -> Iterator[str]:
    """A plate under a channel is the mirror image of one on top."""
    case, plate = pressed(bench)
    case["supports"] = [{"on": ENDS, "fix": ["ux", "uy", "uz"]}]
    depth = case["geometry"]["shape"]["depth"]
    probes = {name: [x, depth - y, z] for name, (x, y, z) in case["probes"].items()}
    below = case | {"loads": [plate | {"edge": "bottom"}], "probes": probes}
    return compare(bench.solve(case | {"loads": [plate]}), bench.solve(below), reflection(1))


EXERCISES: dict[str, Exercise] = {
    "bearing-force": bearing_force,
    "bearing-half": bearing_half,
    "bearing-below": bearing_below,
}
