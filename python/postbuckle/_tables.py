"""Tables as columns, and pages in a notebook."""

import html
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Table: TypeAlias = dict[str, NDArray[Any]]


def _column(cells: Sequence[Any]) -> NDArray[Any]:
    kinds = {type(cell) for cell in cells}
    if kinds in ({int}, {bool}):
        return np.array(cells)
    if kinds <= {int, float, type(None)}:
        return np.array(cells, dtype=float)
    return np.fromiter(cells, dtype=object, count=len(cells))


def table(headings: Sequence[str], rows: Sequence[Sequence[Any]]) -> Table:
    """A missing number is NaN."""
    return {name: _column([row[j] for row in rows]) for j, name in enumerate(headings)}


def frame(page: str) -> str:
    """Keeps the page's styles and scripts apart from the notebook's."""
    style = "width: 100%; height: 800px; border: 0; background: white"
    return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(page)}"></iframe>'
