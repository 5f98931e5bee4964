"""`capri batch`"""

from argparse import Namespace
from pathlib import Path

from capri_workbench.batch.planner import plan_batch
from capri_workbench.cli.checking import print_diagnostics, read_batch_call
from capri_workbench.cli.running import refuse_bad_lines, run_and_tell
from capri_workbench.files import find_path


def run(arguments: Namespace) -> int:
    workspace, file, words, is_ggig_form = read_batch_call(arguments)
    documentation = find_path(Path.cwd(), arguments.exp_ref) if arguments.exp_ref else None
    plan = plan_batch(
        workspace, file, arguments=words, compile_only=arguments.compile_only, documentation=documentation
    )
    print_diagnostics([*workspace.definition.warnings, *plan.diagnostics])
    runs_on = arguments.skip_bad_lines or (is_ggig_form and not arguments.strict)
    if plan.bad_lines and not runs_on:
        advice = "leave out --strict" if is_ggig_form else "run it with --skip-bad-lines"
        return refuse_bad_lines(plan, arguments, f"Correct the file, or {advice}.")
    return run_and_tell(plan, workspace, arguments)
