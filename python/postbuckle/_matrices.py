"""The matrices of a case's buckling problem."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._input import Input, source

if TYPE_CHECKING:
    from scipy.sparse import csc_array


@dataclass(frozen=True)
class Matrices:
    """A buckling factor f makes `elastic + geometric_constant + f * geometric` singular.

    Each row is the motion of a node at one of the `positions`, along or about one of the `axes`.
    """

    elastic: "csc_array"
    geometric: "csc_array"
    geometric_constant: "csc_array"
    positions: NDArray[np.float64]
    axes: NDArray[np.float64]
    is_rotation: NDArray[np.bool_]


def matrices(case: Input, *, changes: Mapping[str, Any] | None = None) -> Matrices:
    """K_E and K_G of the perfect structure, with the supports eliminated. It needs scipy."""
    from scipy.sparse import csc_array

    stored, unknowns = _core.matrices(source(case, changes, None))
    rows = np.frombuffer(unknowns, np.float64).reshape(-1, 7)
    elastic, geometric, constant = (
        csc_array(
            (
                np.frombuffer(values),
                np.frombuffer(indices, np.intp),
                np.frombuffer(starts, np.intp),
            ),
            shape=(len(rows), len(rows)),
        )
        for values, indices, starts in stored
    )
    return Matrices(elastic, geometric, constant, rows[:, :3], rows[:, 3:6], rows[:, 6] == 1)
