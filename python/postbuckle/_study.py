"""Many cases from one study."""

import json
import pathlib
import warnings
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field
from tempfile import TemporaryDirectory
from typing import Any

from . import _core
from ._errors import SolutionWarning
from ._input import Input, Path, Progress, shown, source
from ._tables import Table, frame, table


@dataclass(frozen=True)
class StudyResult:
    """The columns of results.csv and of statistics.csv, for `pandas.DataFrame`."""

    cases: Table = field(repr=False)
    statistics: Table = field(repr=False)
    _page: str = field(repr=False)

    def report(self) -> str:
        """The text of report.html."""
        return self._page

    def _repr_html_(self) -> str:
        return frame(self._page)


def sweep(
    study: Input,
    folder: Path | None = None,
    *,
    threads: int | None = None,
    progress: Progress = None,
) -> StudyResult:
    """Runs a study: a dict, or the path of a study file.

    With a `folder`, finished cases are kept there and are not solved again.
    """
    changes: Mapping[str, Any] = {"keep": "summary"} if folder is None else {}
    place = TemporaryDirectory() if folder is None else nullcontext(folder)
    with place as own, shown(progress) as show:
        tables, doubts = _core.sweep(source(study, changes, threads), own, show)
        page = pathlib.Path(own, "report.html").read_text(encoding="utf-8")
    cases, statistics = (table(*each) for each in json.loads(tables))
    if failed := sum(cases["status"] != "completed"):
        doubts.append(f"{failed} of the cases failed; see the column `message`")
    if warned := sum(cases["warnings"] != ""):
        doubts.append(f"{warned} of the cases have warnings; see that column")
    for doubt in doubts:
        warnings.warn(doubt, SolutionWarning, stacklevel=2)
    return StudyResult(cases, statistics, page)
