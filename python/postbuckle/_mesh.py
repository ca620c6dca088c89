"""A mesh from arrays."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

TYPES = {3: "S3", 4: "S4", 6: "S6", 8: "S8", 9: "S9"}


def _indices(key: str, given: ArrayLike, count: int) -> NDArray[np.intp]:
    values = np.asarray(given)
    if values.dtype == bool and values.shape == (count,):
        return np.flatnonzero(values)
    if values.size and (values.dtype.kind not in "iu" or values.min() < 0 or values.max() >= count):
        raise InputError(key, f"must be whole numbers from 0 to {count - 1}")
    return values.astype(np.intp)


def _sets(key: str, keyword: str, sets: Mapping[str, ArrayLike], count: int) -> list[str]:
    lines = []
    for name, members in sets.items():
        if not re.fullmatch(r"[^\W\d]\w*", name):
            raise InputError(f"{key}.{name}", "must be named with letters, digits and _")
        lines.append(f"*{keyword}, {keyword}={name}")
        lines += map(str, _indices(f"{key}.{name}", members, count).ravel().tolist())
    return lines


def mesh(
    points: ArrayLike,
    elements: ArrayLike,
    *,
    point_sets: Mapping[str, ArrayLike] | None = None,
    element_sets: Mapping[str, ArrayLike] | None = None,
    **keys: Any,
) -> dict[str, Any]:
    """A case's `geometry`, from points × 3 and elements × 3, 4, 6, 8 or 9, counted from 0.

    An element lists its corners, then the middles of its sides, then its centre. Sets are numbers
    or masks, and become named places. Other `keys`, such as `thickness`, are the geometry's own.
    """
    nodes = np.asarray(points, dtype=float)
    if nodes.ndim != 2 or nodes.shape[1] not in (2, 3) or not np.isfinite(nodes).all():
        raise InputError("points", "must be finite numbers, with x, y and z in each row")
    cells = _indices("elements", elements, len(nodes))
    if cells.ndim != 2 or cells.shape[1] not in TYPES:
        raise InputError("elements", "must have 3, 4, 6, 8 or 9 points in each row")
    lines = []
    for head, rows in ("*NODE", nodes), (f"*ELEMENT, TYPE={TYPES[cells.shape[1]]}", cells):
        lines += [head, *(", ".join(map(repr, [i, *row])) for i, row in enumerate(rows.tolist()))]
    lines += _sets("point_sets", "NSET", point_sets or {}, len(nodes))
    lines += _sets("element_sets", "ELSET", element_sets or {}, len(cells))
    return {"type": "mesh", "lines": lines, **keys}
