import os
import sys

# `python -m` searches the current folder first, where a yaml.py beside a definition would be run.
if not sys.flags.safe_path and sys.path[0] == os.getcwd() != os.path.dirname(os.path.dirname(__file__)):
    del sys.path[0]

from capri_workbench.cli.main import main

raise SystemExit(main())
