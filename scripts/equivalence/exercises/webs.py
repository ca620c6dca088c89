"""Twins of girders with tapered and corrugated webs."""

from collections.abc import Iterator

from ..comparing import differ
from ..shapes import Json
from ..vectors import reflection
from .bench import Bench, Exercise, compare, end_for_end, reshaped
from .sheets import as_mesh
from .structures import flat, girder, girder_sheets


def folds(bench: Bench, length: float) -> Json:
    """Two whole waves, so that the web is the same from either end."""
    depth, run = bench.rng.randint(15, 35), bench.rng.randint(20, 50)
    if bench.rng.random() < 0.3:
        return {"depth": depth, "wavelength": length / 2}
    return {"depth": depth, "run": run, "flat": length / 4 - run}


def level_taper(bench: Bench) -> Iterator[str]:
    """An `end_depth` that is the depth, by either measure."""
    case = bench.end_loads(girder(bench))
    depth, thickness = case["geometry"]["web"].values()
    web = {bench.rng.choice(["depth", "clear_depth"]): depth, "thickness": thickness}
    return bench.same(reshaped(case, web=web), reshaped(case, web=web | {"end_depth": depth}))


def written_taper(bench: Bench) -> Iterator[str]:
    """The same nodes as an imported mesh."""
    case = bench.end_loads(girder(bench, end_depth=bench.rng.randint(110, 170)))
    return bench.same(case, as_mesh(case, girder_sheets(case["geometry"])))


def reversed_web(bench: Bench) -> Iterator[str]:
    """End for end: tapered with a stiffener each way, corrugated, or both."""
    case = bench.end_loads(girder(bench))
    length, web = case["geometry"]["length"], case["geometry"]["web"]
    depths, profile = [web["depth"], bench.rng.randint(150, 180)], flat(bench)
    is_tapered, is_corrugated = bench.rng.choice([(True, False), (False, True), (True, True)])
    if is_corrugated:
        web = web | {"corrugation": folds(bench, length)}

    def shaped(one: Json, left: float, right: float, x: float) -> Json:
        ribs = [] if is_corrugated else [("x", left / 2), ("y", x)]
        return reshaped(
            one,
            web=web | ({"depth": left, "end_depth": right} if is_tapered else {}),
            stiffeners=[{"direction": axis, "at": at, "profile": profile} for axis, at in ribs],
        )

    first = bench.solve(shaped(case, depths[0], depths[1], length / 4))
    second = bench.solve(shaped(end_for_end(case), depths[1], depths[0], 3 * length / 4))
    return compare(first, second, reflection(0))


def section_forces(bench: Bench) -> Iterator[str]:
    """A cut of a corrugated or tapered girder on forks carries the thrust and the patch."""
    case = girder(bench, "linear")
    length, web = case["geometry"]["length"], case["geometry"]["web"]
    thrust, force = bench.number(1e4, 2e4), bench.number(1e3, 2e3)
    if bench.rng.random() < 0.5:
        web = web | {"corrugation": folds(bench, length)}
    else:
        web, thrust = web | {"end_depth": bench.rng.randint(120, 260)}, 0
    centre, cut = length * bench.rng.choice([5, 6]) / 8, length / 4
    loads = [{"type": "patch", "force": force, "length": length / 4, "centre": centre}]
    loads += [{"type": "axial", "force": thrust}] if thrust else []
    case = reshaped(case, web=web) | {"supports": [], "loads": loads, "cuts": {"cut": {"x": cut}}}
    got, shear = bench.last_step(case)["cuts"]["cut"], force * (1 - centre / length)
    yield from differ("the cut's fx", got["force"][0], -thrust, 1e-6, force)
    yield from differ("the cut's fy", got["force"][1], -shear, 1e-6, force)


EXERCISES: dict[str, Exercise] = {
    "level-taper": level_taper,
    "taper-mesh": written_taper,
    "reversed-web": reversed_web,
    "web-forces": section_forces,
}
