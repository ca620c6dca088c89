"""The public names that need numpy."""

from ._matrices import Matrices, matrices
from ._mesh import mesh
from ._result import Result, load, run
from ._study import StudyResult, sweep

__all__ = ["Matrices", "Result", "StudyResult", "load", "matrices", "mesh", "run", "sweep"]
