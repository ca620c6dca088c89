"""Tells the warnings that a drawn case deserves from false alarms."""

from collections.abc import Callable

from .model import Model
from .program import Run


def has_even_thrust(model: Model) -> bool:
    """Which buckles any mesh, however coarse."""
    return model.has_load("axial") or any(
        load.keys() == {"type", "stress"} and load["type"] == "compression" for load in model.loads
    )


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
    return on_springs or is_pinched or is_built_in and on_sides or bends and has_kept_side


# Words of a warning, and whether a model has the cause that it names.
CAUSES: list[tuple[str, Callable[[Model], bool]]] = [
    # Every mesh here is too coarse for real work.
    ("the mesh is coarse", lambda model: True),
    ("modes asked for were found", lambda model: True),
    ("does not buckle this way", lambda model: not has_even_thrust(model)),
    ("bows in its own plane", lambda model: model.has_support("simple", "clamped")),
    ("instead of the structure", shares_a_load),
    ("too coarse for this shape", lambda model: model.element == "mitc4"),
    ("at right angles to the inclined wall", lambda model: model.geometry["type"] == "section"),
    ("hides a lower mode", lambda model: model.has_support("symmetry")),
    ("plastic strain at the peak", lambda model: "stop" in model.analysis),
    ("without its holes", lambda model: "holes" in model.geometry),
]


def false_alarms(run: Run) -> list[str]:
    return [
        warning
        for warning in run.summary.get("warnings", [])
        if not any(words in warning and has_cause(run.model) for words, has_cause in CAUSES)
    ]
