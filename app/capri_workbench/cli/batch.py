"""`capri batch`"""

from argparse import Namespace
from pathlib import Path

from capri_workbench.batch.planner import plan_batch
from capri_workbench.cli.checking import open_workspace, print_diagnostics
from capri_workbench.cli.running import refuse_bad_lines, run_and_tell
from capri_workbench.files import find_path


def run(arguments: Namespace) -> int:
    workspace = open_workspace(arguments)
    plan = plan_batch(workspace, find_path(Path.cwd(), arguments.batch), compile_only=arguments.compile_only)
    print_diagnostics([*workspace.definition.warnings, *plan.diagnostics])
    if plan.bad_lines and not arguments.skip_bad_lines:
        return refuse_bad_lines(plan, arguments, "Correct the file, or run it with --skip-bad-lines.")
    return run_and_tell(plan, workspace, arguments)
