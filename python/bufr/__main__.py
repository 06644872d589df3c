"""The `bufr` command, which is also `python -m bufr`."""

import signal
import sys

from . import _native


def main() -> int:
    """Runs the command line of this process, and gives its exit status."""
    # Python's handler only takes note of Ctrl-C, for an interpreter that would not run until the end.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_command(["bufr", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
