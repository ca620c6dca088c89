"""The `postbuckle` command."""

import os
import signal
import sys

from . import _core


def main() -> int:
    # Python's own handler would wait for the command to end.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.command(os.path.abspath(sys.argv[0]), sys.argv[1:])
