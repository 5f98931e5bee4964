"""The workspace, and the cluster that it names."""

import shutil
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

from capri_workbench.definition.loading import find_definition
from capri_workbench.doctor.findings import Finding, Situation
from capri_workbench.errors import InputError, explain
from capri_workbench.files import find_path
from capri_workbench.names import counted
from capri_workbench.settings.cluster import KINDS, missing_packages, read_cluster
from capri_workbench.settings.workspace import INI_NAME, Workspace

_SUBMITTERS = {"slurm": "sbatch", "pbs": "qsub"}


def _open(situation: Situation) -> Workspace:
    definition = find_definition(situation.definition, Path.cwd()) if situation.definition else None
    return Workspace(find_path(Path.cwd(), situation.ini or INI_NAME), definition)


def open_workspace(situation: Situation) -> Iterator[Finding]:
    """Also fills in the situation, for the other checks."""
    ini = find_path(Path.cwd(), situation.ini or INI_NAME)
    if not (situation.ini or situation.definition or ini.is_file()):
        remedy = "Run this in a workspace's folder, or give --ini. `capri init DIR` makes one."
        yield Finding("Workspace", "note", f"There is no {INI_NAME} in {ini.parent}.", remedy)
        return
    try:
        workspace = _open(situation)
        setup = workspace.setup()
    except (InputError, OSError) as error:
        remedy = "Correct this and check again. Until then, its folders and programs are not checked."
        yield Finding("Workspace", "fault", explain(error), remedy)
        return
    tasks = workspace.definition.tasks
    situation.languages = sorted({task.language for task in tasks})
    situation.has_bundled_model = workspace.has_bundled_model
    programs = {"gams": setup.gams, "r": setup.rscript, "python": setup.python}
    situation.programs = {name: str(path) for name, path in programs.items() if path}
    written = {
        "Workspace folder": setup.workspace,
        "Result folder": setup.results,
        "Restart folder": setup.restart,
        "Scratch folder": setup.scratch,
        "Reports and logs": setup.reports,
    }
    read = {"Data folder": setup.dat} if setup.dat else {}
    if {"gams", "r"} & set(situation.languages):
        read["Model folder"], written["Include files"] = setup.model, setup.includes or setup.model
    situation.written_folders = {title: str(path) for title, path in written.items()}
    situation.read_folders = {title: str(path) for title, path in read.items()}
    detail = f"{workspace.ini}: {workspace.definition.name}, {counted(len(tasks), 'task')}"
    if remarks := workspace.definition.warnings:
        remedy = "Read them under Help > Remarks on the definition."
        yield Finding("Workspace", "warning", f"{detail}, {counted(len(remarks), 'remark')}", remedy)
    else:
        yield Finding("Workspace", "ok", detail)


def cluster(situation: Situation) -> Iterator[Finding]:
    """Contacts no other machine."""
    try:
        settings = None if situation.languages is None else read_cluster(_open(situation))
    except InputError as error:
        yield Finding("Cluster", "fault", str(error), "Correct it under Settings > Edit settings > Cluster.")
        return
    if settings is None:
        if absent := missing_packages("slurm"):
            yield Finding("Cluster", "note", "Jobs run on this machine. The extra is not installed.", absent)
        else:
            detail = f"Jobs run on this machine. Dask {version('distributed')} is installed."
            yield Finding("Cluster", "ok", detail)
        return
    if (submitter := _SUBMITTERS.get(settings.kind)) and not shutil.which(submitter):
        detail = f"{KINDS[settings.kind]} is chosen, but {submitter} is not on the PATH."
        remedy = "Start the workbench on the cluster's login node, or choose to run jobs on this machine."
        yield Finding("Cluster", "fault", detail, remedy)
    else:
        import distributed

        detail = f"{KINDS[settings.kind]}, Dask {distributed.__version__}. No connection was tried."
        yield Finding("Cluster", "ok", detail)
