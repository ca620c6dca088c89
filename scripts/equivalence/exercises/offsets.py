"""Twins of imported meshes whose material lies off their nodes."""

from collections.abc import Iterator
from dataclasses import replace

from .bench import Bench, Exercise, reshaped
from .sheets import Sheet, as_mesh
from .structures import any_shell, girder, girder_sheets, shell_sheet


def flipped(sheet: Sheet) -> Sheet:
    """With the corners of each element in the other order."""
    return replace(sheet, at=lambda u, v: sheet.at(u, 1 - v))


def offset_keys(bench: Bench) -> Iterator[str]:
    """In the deck, in a deck of the other node order, in the case, and in `parts`."""
    case = bench.end_loads(any_shell(bench, "linear"))
    if "angle" in case["geometry"]:
        # Such a sector faces +z, which is outwards.
        case = reshaped(case, angle=90)
    geometry = case["geometry"]
    sheet = shell_sheet(geometry)
    if "angle" not in geometry and geometry.get("end_radius", 0) > geometry["radius"]:
        # A whole cone faces +x, which is inwards if it widens.
        sheet = flipped(sheet)
    share = bench.signed(1.5)
    word, share = bench.rng.choice([(share, share), ("SPOS", 0.5), ("SNEG", -0.5)])
    # A deck measures from the material to the nodes, in thicknesses.
    offset, bare = (
        -share * sheet.thickness,
        as_mesh(case, [bench.rng.choice([sheet, flipped(sheet)])]),
    )
    twins = [
        as_mesh(case, [replace(flipped(sheet), section=f", OFFSET={-share}")]),
        reshaped(bare, offset=offset),
        reshaped(bare, parts={"shell": {"offset": offset}}),
    ]
    deck = as_mesh(case, [replace(sheet, section=f", OFFSET={word}")])
    return bench.same(deck, *bench.rng.sample(twins, 2))


def offset_flanges(bench: Bench) -> Iterator[str]:
    """A girder by its `clear_depth` is a mesh with flanges that are offset outwards."""
    case = bench.end_loads(girder(bench))
    depth, thickness = case["geometry"]["web"].values()
    case = reshaped(case, web={"clear_depth": depth, "thickness": thickness})
    web, top, bottom = girder_sheets(case["geometry"])
    # Both flanges face +y.
    sheets = [web, replace(top, section=", OFFSET=SNEG"), replace(bottom, section=", OFFSET=SPOS")]
    parts = {
        top.name: {"offset": top.thickness / 2},
        bottom.name: {"offset": -bottom.thickness / 2},
    }
    keyed = reshaped(as_mesh(case, [web, flipped(top), bottom]), parts=parts)
    return bench.same(case, as_mesh(case, sheets), keyed)


EXERCISES: dict[str, Exercise] = {"offset-keys": offset_keys, "offset-flanges": offset_flanges}
