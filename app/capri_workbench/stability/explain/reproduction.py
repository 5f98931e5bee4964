"""The smallest batch file that shows a difference again: one job in two variants, and their comparison."""

import re
from itertools import count
from pathlib import Path

from capri_workbench import files
from capri_workbench.definition.model import Task
from capri_workbench.errors import InputError
from capri_workbench.jobs.job_notes import JobNote, read_job_notes
from capri_workbench.settings.workspace import Workspace
from capri_workbench.stability.explain.model import Source

_COMPARE = "Compare task results"


def write_reproduction(source: Source, workspace: Workspace, path: Path) -> None:
    if path.exists():
        raise InputError("the file exists already. Choose another name.", path)
    files.write_text(path, reproduction_text(source, workspace, _own_folder(workspace, path)))


def unused_batch_path(source: Source, workspace: Workspace) -> Path:
    stem = _plain("_".join(filter(None, ("reproduce", source.task.lower(), source.item, source.experiment))))
    folder = files.find_path(workspace.folder, "batchfiles")
    return _unused(folder, stem, ".txt")


def reproduction_text(source: Source, workspace: Workspace, folder: Path) -> str:
    task = workspace.definition.task(source.task)
    if task is None or workspace.definition.task(_COMPARE) is None:
        lacking = _COMPARE if task else source.task
        raise InputError(f'this workspace has no task "{lacking}". Use the one that ran the test.')
    reference, variant = (_job(source, f) for f in (source.reference_folder, source.experiment_folder))
    ran_in = [job.folders["results_out"] for job in (reference, variant)]
    if ran_in[0] == ran_in[1] or ran_in[0].parent != ran_in[1].parent:
        raise InputError(
            f"{source.experiment} ran on another machine or in another test, which no batch file can repeat"
            f' here. Run "{source.task}" for {source.item or "the same settings"} in both places.'
        )
    lines = [
        f"* Runs one job as in {source.reference} and as in {source.experiment}, and compares the results.",
        "* It reads the test's inputs and start values, and writes to a folder of its own.",
        "",
        "checkpoints = on",
    ]

    for name, job in ((source.reference, reference), (source.experiment, variant)):
        inputs = {"results_in": _now(reference, "results_in"), "restart_in": _now(job, "restart_in")}
        outputs = {f"{kind}_out": folder / f"{kind}_{name}" for kind in ("results", "restart")}
        lines += ["", _line("batchname", name)]
        lines += [
            _line(keyword, _keyword_text(text, job, workspace)) for keyword, text in job.keywords.items()
        ]
        lines += _job_lines(task, job, inputs | outputs, workspace)
    comparison = {
        "Name of task to analyse": _plain(source.task),
        "Gams parameter to analyse": source.symbol,
        "First file": f"results_{source.reference}/{source.file}",
        "Second file": f"results_{source.experiment}/{source.file}",
        "Clear cumulative list of all comparisons done": "ON",
    }
    lines += ["", "batchname =", "checkpoints = off", "python engine =", "vector instructions = on"]
    lines += [_line("res dir", _typed(folder, workspace)), f"task = {_COMPARE}"]
    lines += [*(f"  {_line(title, text)}" for title, text in comparison.items()), "execute = gamsrun", ""]
    if any("%percent%" in line for line in lines):
        lines.insert(3, "MACRO = percent %")
    return "\n".join(lines)


def _job_lines(task: Task, job: JobNote, folders: dict[str, Path], workspace: Workspace) -> list[str]:
    settings, controls = dict(job.settings), task.overriding_controls
    for name, folder in folders.items():
        if name in controls:
            settings[controls[name].title] = _typed(folder, workspace)
        elif name.endswith("_in") and any(path.is_relative_to(job.folders[name]) for path in job.reads):
            raise InputError(f'the task "{task.name}" has no setting that makes it read the test\'s {name}.')
    return [
        _line("res dir", _typed(folders["results_out"], workspace)),
        _line("restart dir", _typed(folders["restart_out"], workspace)),
        _line("task", task.name),
        *(f"  {_line(title, text)}" for title, text in settings.items()),
        "execute = rrun" if task.language == "r" else "execute = gamsrun",
    ]


def _job(source: Source, folder: str) -> JobNote:
    for job in read_job_notes(Path(folder)):
        if job.name == source.job:
            return job
    raise InputError(f'there is no note of how "{source.task}" ran here. Run the test again.', folder)


def _now(job: JobNote, name: str) -> Path:
    return _after_move(job.folders[name], job)


def _after_move(path: Path, job: JobNote) -> Path:
    """Where a path of the job is now, if it has moved along with the experiment's folder."""
    then, now = job.folders["results_out"], job.folder.parents[2]
    for old, new in zip((then, *then.parents), (now, *now.parents), strict=False):
        if path.is_relative_to(old):
            return new / path.relative_to(old)
        if old.name != new.name:
            break
    return path


def _keyword_text(text: str, job: JobNote, workspace: Workspace) -> str:
    path = Path(text)
    return _typed(_after_move(path, job), workspace) if path.is_absolute() else text


def _typed(path: Path, workspace: Workspace) -> str:
    inside = path.is_relative_to(workspace.folder)
    return (path.relative_to(workspace.folder) if inside else path).as_posix()


def _line(key: str, text: str) -> str:
    """Users' text must neither start a line of its own nor be taken for a macro."""
    return " ".join(f"{key} = {text}".splitlines()).replace("%", "%percent%").rstrip()


def _plain(name: str) -> str:
    return re.sub(r"\W+", "_", name).strip("_")


def _own_folder(workspace: Workspace, batch: Path) -> Path:
    return _unused(files.find_path(workspace.folder, "output/reproduce"), _plain(batch.stem) or "batch", "")


def _unused(folder: Path, stem: str, suffix: str) -> Path:
    paths = (folder / (stem + (f"_{number}" if number > 1 else "") + suffix) for number in count(1))
    return next(path for path in paths if not files.match_case(path).exists())
