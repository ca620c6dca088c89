"""Buckling, postbuckling and collapse of thin steel structures, by shell finite elements.

`run` solves a case, `sweep` a study, and `load` opens results that were written earlier.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._core import VERSION as __version__
from ._errors import AnalysisError, InputError, SolutionWarning

if TYPE_CHECKING:
    from ._api import (
        Matrices,
        Result,
        StudyResult,
        load,
        matrices,
        mesh,
        run,
        sweep,
    )
else:

    def __getattr__(name: str) -> object:
        # The command must start without numpy, whose threads would take its signals.
        if name not in __all__:
            raise AttributeError(f"module 'postbuckle' has no attribute {name!r}")
        globals()[name] = getattr(import_module("._api", __name__), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "AnalysisError",
    "InputError",
    "Matrices",
    "Result",
    "SolutionWarning",
    "StudyResult",
    "__version__",
    "load",
    "matrices",
    "mesh",
    "run",
    "sweep",
]
