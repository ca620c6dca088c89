"""Cases and studies on their way to the solver, and progress on its way back."""

import json
import os
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeAlias

from ._errors import InputError

Path: TypeAlias = str | os.PathLike[str]
Input: TypeAlias = Mapping[str, Any] | Path
Progress: TypeAlias = bool | Callable[[str], object] | None


def _plain(value: object) -> object:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"is a {type(value).__name__}, but must be a number, text, a list or a dict")


def _encode(value: object, key: str, depth: int = 0) -> str:
    try:
        return json.dumps(value, default=_plain, allow_nan=False)
    except (TypeError, ValueError, RecursionError) as error:
        members: list[tuple[object, object]] = []
        if isinstance(value, Mapping):
            members = list(value.items())
        elif isinstance(value, list | tuple):
            members = list(enumerate(value))
        for name, member in members if depth < 32 else ():
            _encode(member, f"{key}.{name}".lstrip("."), depth + 1)
        is_number = isinstance(value, float)
        message = f"is {value}, but must be a finite number" if is_number else str(error)
        raise InputError(key, message) from None


def source(
    given: Input, changes: Mapping[str, Any] | None, threads: int | None
) -> tuple[str, Path | None, list[tuple[str, str]], int | None]:
    typed = [(key, _encode(value, key)) for key, value in (changes or {}).items()]
    if threads is not None and threads < 1:
        raise InputError("threads", f"is {threads}, but must be at least 1")
    if isinstance(given, str | os.PathLike):
        return "", given, typed, threads
    return _encode(given, ""), None, typed, threads


@contextmanager
def shown(progress: Progress) -> Iterator[Callable[[str], object] | None]:
    """By default a line is shown after a second, on a terminal or in a notebook."""
    if callable(progress) or progress is False:
        yield progress or None
        return
    start, width = time.monotonic(), 0

    def show(line: str) -> None:
        nonlocal width
        is_watched = "ipykernel" in sys.modules or sys.stderr.isatty()
        if progress or (is_watched and time.monotonic() > start + 1):
            width = max(width, len(line))
            print(f"\r{line:{width}}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if width:
            print(f"\r{'':{width}}\r", end="", file=sys.stderr, flush=True)
