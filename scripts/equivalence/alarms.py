"""Tells the warnings that a drawn case deserves from false alarms."""

from collections.abc import Callable

from .model import Model
from .program import Run


def has_even_thrust(model: Model) -> bool:
    """Which buckles any mesh, however coarse."""
    return model.has_load("axial") or any(
        load.keys() == {"type", "stress"} and load["type"] == "compression" for load in model.loads
    )


# Words of a warning, and whether a model has the cause that it names.
CAUSES: list[tuple[str, Callable[[Model], bool]]] = [
    # Every mesh here is too coarse for real work.
    ("the mesh is coarse", lambda model: True),
    ("modes asked for were found", lambda model: True),
    ("does not buckle this way", lambda model: not has_even_thrust(model)),
    ("bows in its own plane", lambda model: model.has_support("simple", "clamped")),
    ("without its holes", lambda model: "holes" in model.geometry),
]


def false_alarms(run: Run) -> list[str]:
    return [
        warning
        for warning in run.summary.get("warnings", [])
        if not any(words in warning and has_cause(run.model) for words, has_cause in CAUSES)
    ]
