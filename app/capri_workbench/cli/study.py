"""`capri study`"""

import sys
from argparse import Namespace
from pathlib import Path

from capri_workbench.cli.checking import open_workspace
from capri_workbench.cli.running import run_and_tell
from capri_workbench.files import find_path
from capri_workbench.sensitivity.running.places import STUDIES
from capri_workbench.sensitivity.running.planning import Mode, plan_study


def run(arguments: Namespace) -> int:
    workspace = open_workspace(arguments)
    path = find_path(Path.cwd(), arguments.file)
    if not path.is_file() and Path(arguments.file).name == arguments.file:
        path = workspace.folder / STUDIES / arguments.file
    mode: Mode = "design" if arguments.only_design else "collect" if arguments.only_collect else "run"
    plan = plan_study(workspace, path, mode, arguments.compile_only)
    if order := plan.steps[-1].escort.values.get("order"):
        print(f"Study folder: {order['folder']}", file=sys.stderr)
    return run_and_tell(plan, workspace, arguments)
