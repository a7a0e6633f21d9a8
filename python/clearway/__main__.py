"""The `clearway` command."""

import os
import signal
import sys
from pathlib import Path


def main() -> None:
    program = Path(__file__).parent / "bin" / "clearway"
    os.environ.setdefault("CLEARWAY_PYTHON", sys.executable)
    # Python ignores this signal, and the program would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(program, ["clearway", *sys.argv[1:]])


if __name__ == "__main__":
    main()
