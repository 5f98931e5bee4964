"""Copying an experiment's results to the result folder."""

import shutil
from pathlib import Path

from capri_workbench import files, held_files
from capri_workbench.jobs.job_notes import CHECKPOINTS
from capri_workbench.names import counted, shortened
from capri_workbench.stability.result_files import gdx_files, without_gdx
from capri_workbench.stability.sources import source_text
from capri_workbench.stability.tasks.folders import experiment_folder, experiment_name
from capri_workbench.task import Context, InputError

_RECORD_HEADER = "# Copies made by CAPRI Workbench, version 1"
_OUTDATED = ".outdated"


def copy_experiment_results(context: Context) -> None:
    name = experiment_name(context.values["test_experiment"])
    source, target = experiment_folder(context, "results", name), context.folders.results_out
    if foreign := context.values["test_foreign"].strip():
        source = files.find_path(context.folders.workspace, foreign)
    if target.resolve().is_relative_to(source.resolve()):
        raise InputError("the result folder lies inside the experiment's. Choose another one.", target)
    found = gdx_files(source) if source.is_dir() else []
    results = [path for path in found if path.parts[0] not in (CHECKPOINTS, "stability")]
    if not results:
        raise InputError(f'the experiment "{name}" has no GDX results here. Run it first.', source)
    copies = {result: f"{without_gdx(result.as_posix())}_{name}.gdx" for result in results}
    earlier = _earlier_copies(files.find_path(target, f"stability/copies_{name}.lst"))
    for done, (result, copy) in enumerate(copies.items(), 1):
        shutil.copyfile(source / result, context.stage(target / copy))
        context.progress(done, len(copies))
    record = "\n".join([_RECORD_HEADER, *copies.values(), ""])
    context.output("record").write_text(record, encoding="utf-8", errors="replace")
    context.output("source").write_text(source_text(source, target), encoding="utf-8")
    context.log(f"Copied {counted(len(copies), 'file')} from {source} to {target}")
    current = {copy.lower() for copy in copies.values()}
    _set_aside(context, [copy for copy in earlier if copy.lower() not in current], name)


def _earlier_copies(record: Path) -> list[str]:
    if not record.exists():
        return []
    header, *copies = files.read_text(record).split("\n")
    if header != _RECORD_HEADER:
        raise InputError("this is not a record of copies that this version wrote. Move the file.", record, 1)
    return copies


def _set_aside(context: Context, copies: list[str], name: str) -> None:
    """An earlier test's copy must not enter this test's comparisons. It is renamed, so nothing is lost."""
    target = context.folders.results_out
    renamed = []
    for copy in copies:
        path = files.find_path(target, copy)
        if copy.lower().endswith(f"_{name}.gdx".lower()) and path.is_relative_to(target) and path.is_file():
            held_files.replace(path, path.with_name(path.name + _OUTDATED))
            context.log(f"Renamed {path} to end in {_OUTDATED}")
            renamed.append(copy)
    if renamed:
        context.note(
            f"Renamed {counted(len(renamed), 'file')} of an earlier test to end in {_OUTDATED},"
            f" as the experiment has no such result now: {shortened(', '.join(renamed), 300)}"
        )
