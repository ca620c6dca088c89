"""Tells the warnings that a drawn case deserves from false alarms."""

from collections.abc import Callable

from .model import Model
from .program import Run


def has_even_thrust(model: Model) -> bool:
    """Which buckles any mesh, however coarse."""
    return model.has_load("axial") or any(
        load.keys() == {"type", "stress"} and load["type"] == "compression" for load in model.loads
    )


def is_locked(model: Model) -> bool:
    """A few four-node elements between clamped edges cannot bend at all."""
    return model.element == "mitc4" and model.has_support("clamped")


def shares_a_load(model: Model) -> bool:
    """Whether a support resists the motion that a load on the edges works through."""
    on_springs = any("spring" in one and "type" not in one for one in model.supports)
    kept = [one["on"] for one in model.supports if one.get("type") in ("symmetry", "straight")]
    has_kept_side = any(on not in ("right", ["left", "right"]) for on in kept)
    bends = model.has_load("bending", "moment") or any("psi" in load for load in model.loads)
    is_pinched = any(one.get("fix") and one["on"] == ["left", "right"] for one in model.supports)
    # An end that is fixed all over takes its own part of any stress on the edges.
    is_built_in = any("ux" in one.get("fix", []) and "type" not in one for one in model.supports)
    on_sides = model.has_load("shear") or any("direction" in load for load in model.loads)
    has_rigid_side = model.has_support("rigid") and on_sides
    evens_out = model.has_support("straight") and model.has_load("patch")
    return any(
        [on_springs, is_pinched, is_built_in and on_sides, bends and has_kept_side]
        + [has_rigid_side, evens_out]
    )


def has_unbalanced_stress(model: Model) -> bool:
    """A pattern that balances along a straight wall need not on a curved one, or along a rib."""
    ribs = model.geometry.get("stiffeners", [])
    is_plain = "radius" not in model.geometry and all(rib["direction"] == "x" for rib in ribs)
    return any("bending" in one or not is_plain for one in model.residual_stresses)


# Words of a warning, and whether a model has the cause that it names.
CAUSES: list[tuple[str, Callable[[Model], bool]]] = [
    # Every mesh here is too coarse for real work.
    ("the mesh is coarse", lambda model: True),
    ("modes asked for were found", lambda model: True),
    ("does not buckle this way", lambda model: not has_even_thrust(model) or is_locked(model)),
    ("bows in its own plane", lambda model: model.has_support("simple", "clamped")),
    ("instead of the structure", shares_a_load),
    ("too coarse for this shape", lambda model: model.element == "mitc4"),
    ("at right angles to the inclined wall", lambda model: model.geometry["type"] == "section"),
    ("hides a lower mode", lambda model: model.has_support("symmetry")),
    ("plastic strain at the peak", lambda model: "stop" in model.analysis),
    ("on the cross-section", has_unbalanced_stress),
    ("how the moment is made", lambda model: model.has_support("rigid")),
]


def false_alarms(run: Run) -> list[str]:
    return [
        warning
        for warning in run.summary.get("warnings", [])
        if not any(words in warning and has_cause(run.model) for words, has_cause in CAUSES)
    ]
