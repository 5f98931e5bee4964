"""Opens the window or, with arguments, runs the `capri` command. The first start installs what is needed."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent / "packaging"))

from first_run import launch

if __name__ == "__main__":
    sys.exit(launch(sys.argv[1:]))
