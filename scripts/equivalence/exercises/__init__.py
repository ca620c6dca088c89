"""Checks that each draw cases of their own, for keys that a `Model` cannot hold."""

from . import bearings, built_up, cylinders, holes, loads, offsets, sums, webs
from .bench import Exercise

ALL: dict[str, Exercise] = {
    name: exercise
    for family in (sums, cylinders, webs, holes, built_up, loads, offsets, bearings)
    for name, exercise in family.EXERCISES.items()
}
# Of so many cases, one comes with the next exercise in turn.
EVERY = 2


def due(index: int, features: frozenset[str]) -> str | None:
    """A version with cylinders has all the other keys too."""
    if index % EVERY or "cylinder" not in features:
        return None
    return list(ALL)[index // EVERY % len(ALL)]
