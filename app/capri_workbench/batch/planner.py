"""Checks a whole batch file and makes its plan. Nothing runs here."""

import os
from collections.abc import Sequence
from pathlib import Path

from capri_workbench.batch.expansion import Expansion
from capri_workbench.batch.steps import StepMaker
from capri_workbench.batch.unreached import unreached_faults
from capri_workbench.errors import Diagnostic
from capri_workbench.files import match_case, read_text
from capri_workbench.jobs.plan import Plan, make_jobs
from capri_workbench.settings.workspace import Workspace


def plan_batch(
    workspace: Workspace,
    path: Path,
    *,
    text: str | None = None,
    arguments: Sequence[str] = (),
    compile_only: bool = False,
) -> Plan:
    """Bad lines are left out and reported. `text` stands in for the file's content, as an editor has it.

    A file that cannot be read, or that passes a limit, raises InputError.
    """
    path = match_case(Path(os.path.abspath(path)))
    maker = StepMaker(workspace.definition, workspace.setup(), compile_only)
    expansion = Expansion(maker, arguments)
    expansion.run(path, read_text(path) if text is None else text)
    findings = expansion.findings
    for file, tree in expansion.trees.items():
        for line, message in unreached_faults(tree, expansion.reached, workspace.definition):
            findings.add(Diagnostic(file, line, "warning", f"{message} (This line is not reached now.)"))
    jobs, clashes = make_jobs(maker.steps)
    for clash in clashes:
        findings.add(clash)
    return Plan(
        title=path.name,
        steps=maker.steps,
        jobs=jobs,
        diagnostics=findings.all(),
        bad_lines=findings.bad_lines(),
    )
