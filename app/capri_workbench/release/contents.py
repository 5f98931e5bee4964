"""Which files go into a release's two archives."""

import importlib.util
from collections.abc import Iterable
from pathlib import Path

from capri_workbench.definition.ggig.translate import translate_ggig
from capri_workbench.definition.ggig.xml_reader import may_hold_credentials
from capri_workbench.definition.loading import definition_files, load_definition
from capri_workbench.definition.model import Task
from capri_workbench.definition.yaml_writer import yaml_text
from capri_workbench.errors import InputError
from capri_workbench.files import find_path, write_text
from capri_workbench.jobs.job_notes import CHECKPOINTS
from capri_workbench.release.archives import files_under
from capri_workbench.task import Context


def database_files(clean: Path) -> dict[str, Path]:
    files = files_under(clean, leave_out=[clean / CHECKPOINTS]) if clean.is_dir() else {}
    if not any(name.lower().endswith(".gdx") for name in files):
        raise InputError("the experiment clean has no results here. Run the stability test first.", clean)
    return files


def code_files(context: Context, outputs: Iterable[Path]) -> dict[str, Path]:
    """The definition, the tasks' programs, the batch files, the scenarios and the raw data. No ini file."""
    folders, source = context.folders, context.input("definition")
    tasks = load_definition(source).tasks
    private = [*outputs, *folders.workspace.glob("*.[iI][nN][iI]"), *definition_files(source)]
    files = _definition(source, context)
    own = ("batchfiles", "scenarios", "studies", "assumptions")
    named = {name: find_path(folders.workspace, name) for name in own}
    named |= {"dat": folders.dat} if folders.dat else {}
    named |= {"gams": context.input("model")} if any(task.language != "python" for task in tasks) else {}
    for name, folder in named.items():
        if folder.is_dir():
            others = (other for other in named.values() if other != folder)
            files |= files_under(folder, f"{name}/", [*private, *others])
    for task in (task for task in tasks if task.language == "python"):
        files |= _python_code(task, private)
    return files


def _definition(source: Path, context: Context) -> dict[str, Path]:
    parts = definition_files(source)
    if source.suffix.lower() == ".xml" and may_hold_credentials(source):
        imported = context.folders.scratch / f"{source.stem}.yaml"
        write_text(imported, yaml_text(translate_ggig(source)[0], [f"Imported from {source.name}."]))
        context.note(f"{source.name} may hold credentials, so the release has it as YAML without them.")
        parts = [imported]
    inside = {
        path: path.is_relative_to(source.parent) and path.parent != context.folders.scratch for path in parts
    }
    return {
        f"definition/{path.relative_to(source.parent).as_posix() if is_inside else path.name}": path
        for path, is_inside in inside.items()
    }


def _python_code(task: Task, private: list[Path]) -> dict[str, Path]:
    """The whole package of the task, unless that is the workbench itself."""
    package = task.program.partition(":")[0].partition(".")[0]
    if package == "capri_workbench":
        return {}
    places = [task.module_folder / package, task.module_folder / f"{package}.py"]
    if (installed := importlib.util.find_spec(package)) and installed.origin:
        origin = Path(installed.origin)
        places.append(origin.parent if installed.submodule_search_locations else origin)
    place = next((place for place in places if place.exists()), None)
    if place is None:
        raise InputError(
            f'the code of the task "{task.name}" cannot be found. Install or correct {task.program}.'
        )
    if place.is_dir():
        return files_under(place, f"python/{package}/", private)
    # A plain module may import those beside it.
    beside = place.parent.glob("*.py") if place.parent == task.module_folder else [place]
    return {f"python/{path.name}": path for path in beside}
