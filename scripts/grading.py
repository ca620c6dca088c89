"""Graded mesh lines for the scripts that mesh a panel for another solver."""

import math
from itertools import pairwise


def graded(stops: list[float], count: int, depth: float, doubling: float) -> list[float]:
    """Distances from the load, through each stop, with about `count` elements over `depth`.

    Elements are twice their first size at the distance `doubling`.
    """
    step = math.log1p(depth / doubling) / count
    lines = [0.0]
    for near, far in pairwise([0.0, *stops]):
        ratio = (doubling + far) / (doubling + near)
        pieces = max(1, round(math.log(ratio) / step))
        lines += [(doubling + near) * ratio ** ((i + 1) / pieces) - doubling for i in range(pieces)]
    return lines
