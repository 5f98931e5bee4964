"""`capri demo`"""

import json
from argparse import Namespace
from pathlib import Path

from capri_workbench.batch.planner import plan_batch
from capri_workbench.cli.checking import print_diagnostics
from capri_workbench.cli.running import refuse_bad_lines, run_plan
from capri_workbench.files import find_path
from capri_workbench.report.comparisons import comparisons_of
from capri_workbench.settings.new_workspace import STABILITY_TEST, create_workspace


def run(arguments: Namespace) -> int:
    folder = f"{arguments.model}-demo" if arguments.dir is None else arguments.dir
    workspace = create_workspace(find_path(Path.cwd(), folder), arguments.model, arguments.data)
    plan = plan_batch(workspace, workspace.folder / STABILITY_TEST)
    print_diagnostics(plan.diagnostics)
    if plan.bad_lines:
        return refuse_bad_lines(plan, arguments, "Correct the file, or name a new workspace with --dir.")
    finished = run_plan(plan, workspace, arguments)
    comparisons = comparisons_of(finished.records)
    if arguments.json:
        print(json.dumps({"report": str(finished.report), "comparisons": [c.to_json() for c in comparisons]}))
    else:
        print(f"Report: {finished.report}")
    return 0 if finished.went_well else 1
