"""What can go wrong."""


class InputError(ValueError):
    """The case is wrong. `key` is a path such as `geometry.thickness`, or a file and line."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(key, message)
        self.key = key
        self.message = message

    def __str__(self) -> str:
        return f"{self.key}: {self.message}" if self.key else self.message


class AnalysisError(RuntimeError):
    """The case is sound, but no answer was found."""


class SolutionWarning(UserWarning):
    """Something to know before trusting a result."""
