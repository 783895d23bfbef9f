"""The entry point of the `huiyin` command."""

import gc
import sys

from huiyin.cli import main


def run() -> int:
    """Run the command line, and return its exit status."""
    # Garbage collection during imports and at exit would take a tenth of a short command's time.
    gc.set_threshold(100_000)
    status = main()
    gc.freeze()
    return status


if __name__ == "__main__":
    sys.exit(run())
