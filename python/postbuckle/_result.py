"""One case and its results."""

import csv
import io
import json
import warnings
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _core, _plots
from ._errors import AnalysisError, InputError, SolutionWarning
from ._input import Input, Path, Progress, shown, source
from ._tables import Table, frame, table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Floats = NDArray[np.float64]


class Result:
    """The results of a case. Frame 0 is the unloaded state, and frame n is step n of the path."""

    def __init__(self, solved: _core.Solved) -> None:
        self._solved = solved
        self.summary: dict[str, Any] = json.loads(solved.summary())
        """As in summary.json."""

    @cached_property
    def case(self) -> dict[str, Any]:
        """The case that was solved, with any changes."""
        return dict(json.loads(self._solved.case()))

    @cached_property
    def path(self) -> Table:
        """The columns of path.csv, for `pandas.DataFrame`."""
        headings, *rows = csv.reader(io.StringIO(self._solved.path()))
        return table(headings, [[json.loads(cell or "null") for cell in row] for row in rows])

    @cached_property
    def points(self) -> Floats:
        """Points × 3, on the perfect mid-surface. Where parts meet, each has its own point."""
        return self._vectors("points")

    @cached_property
    def imperfection(self) -> Floats:
        """Points × 3, from the perfect shape to the unloaded one."""
        return self._vectors("imperfection")

    @cached_property
    def elements(self) -> NDArray[np.intp]:
        """Elements × n × n: the points of each, as a grid."""
        points, parts = (np.frombuffer(it, np.intp) for it in self._solved.elements())
        side = round((len(points) / len(parts)) ** 0.5)
        return points.reshape(-1, side, side)

    @cached_property
    def parts(self) -> dict[str, NDArray[np.intp]]:
        """The numbers of the points of each part, rising."""
        names = np.array([name for name, _ in self._solved.parts()])
        of_elements = names[np.frombuffer(self._solved.elements()[1], np.intp)]
        return {name: np.unique(self.elements[of_elements == name]) for name in names.tolist()}

    @property
    def modes(self) -> list[str]:
        """The names that `mode` takes."""
        return self._solved.mode_names()

    @property
    def key_step(self) -> int:
        """The frame of the resistance or the peak, or else the last."""
        answer = self.summary.get("resistance") or self.summary.get("peak")
        return int(answer["step"]) + 1 if answer else len(self.summary.get("path", []))

    def field(self, name: str, *, part: str | None = None, step: int | None = None) -> Floats:
        """Frames × points × 3; or with a `step`, points × 3. A `part` takes only its own points."""
        values = self._vectors(name).reshape(-1, len(self.points), 3)
        if step is not None and not -len(values) <= step < len(values):
            raise InputError("step", f"is {step}, but the frames are 0 to {len(values) - 1}")
        return (values if step is None else values[step])[..., self._points_of(part), :]

    def mode(self, which: int | str = 1, *, part: str | None = None) -> Floats:
        """Points × 3: a buckling mode by its number from 1, or any of `modes` by name."""
        name = which if isinstance(which, str) else f"mode_{which}"
        return self._vectors(name)[self._points_of(part)]

    def plot_path(
        self, x: str = "max_displacement", y: str = "load_factor", *, ax: "Axes | None" = None
    ) -> "Axes":
        """Plots two columns of `path`."""
        return _plots.path(self.path, x, y, self.summary.get("peak", {}).get("step"), ax)

    def plot(
        self,
        name: str | None = None,
        component: int | None = None,
        *,
        part: str | None = None,
        step: int | None = None,
        ax: "Axes | None" = None,
    ) -> "Axes":
        """Draws a component of a field or a mode, or else the length of a vector.

        The default is the displacement at `key_step`, or the first mode if there are no steps. A
        flat part is drawn in its plane, and any other in perspective.
        """
        name = name or ("displacement" if self.summary.get("path") else "mode_1")
        step = self.key_step if step is None else step
        vectors = self.mode(name) if name in self.modes else self.field(name, step=step)
        if component is None and name.endswith(("stress", "strain")):
            raise InputError("component", f"is missing, and {name} needs 0, 1 or 2")
        values = np.linalg.norm(vectors, axis=1) if component is None else vectors[:, component]
        own = np.isin(self.elements[:, 0, 0], np.arange(len(values))[self._points_of(part)])
        label = name if component is None else f"{name}[{component}]"
        label += "" if name in self.modes else f" at step {step}"
        return _plots.field(self.points, self.elements[own], values, label, ax)

    def report(self) -> str:
        """The text of report.html."""
        return self._solved.report()

    def _repr_html_(self) -> str:
        return frame(self.report())

    def __repr__(self) -> str:
        return f"<postbuckle.Result: {self.summary['analysis']}, {self.summary['status']}>"

    def _vectors(self, name: str) -> Floats:
        return np.frombuffer(self._solved.vectors(name), np.float64).reshape(-1, 3)

    def _points_of(self, part: str | None) -> NDArray[np.intp] | slice:
        if part is not None and part not in self.parts:
            raise InputError("part", f"is {part!r}; choose from {', '.join(self.parts)}")
        return slice(None) if part is None else self.parts[part]


def run(
    case: Input,
    folder: Path | None = None,
    *,
    changes: Mapping[str, Any] | None = None,
    fields: bool = True,
    resume: bool = False,
    threads: int | None = None,
    progress: Progress = None,
) -> Result:
    """Solves a case: a dict, or the path of a case file or a deck.

    Nothing is written unless a `folder` is given. `changes` are new values for key paths such as
    "geometry.thickness". With `fields` false only the summary and the path are kept. A path that
    ends short of its target is returned, with a warning.
    """
    if resume and folder is None:
        raise InputError("resume", "needs the `folder` of the earlier run")
    with shown(progress) as show:
        result = Result(_core.solve(source(case, changes, threads), folder, resume, fields, show))
    summary = result.summary
    doubts = list(summary.get("warnings", []))
    if summary["status"] != "completed":
        if not any(summary.get(key) for key in ("path", "buckling", "signature")):
            raise AnalysisError(summary.get("message"))
        doubts.append(f"the analysis fell short: {summary.get('message')}")
    for doubt in doubts:
        warnings.warn(doubt, SolutionWarning, stacklevel=2)
    return result


def load(path: Path) -> Result:
    """Opens the folder of an earlier run, or its results.hdf."""
    return Result(_core.load(path))
