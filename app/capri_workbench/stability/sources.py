"""Where each experiment's copied results came from."""

import json
from pathlib import Path

from capri_workbench.errors import InputError
from capri_workbench.files import find_path, read_text

SOURCE_VERSION = 1


def source_text(folder: Path, results_folder: Path) -> str:
    """The result folder is noted too, so that the pair can be moved together."""
    return json.dumps({"version": SOURCE_VERSION, "folder": str(folder), "copied_to": str(results_folder)})


def experiment_folders(results_folder: Path) -> dict[str, Path]:
    paths = sorted(find_path(results_folder, "stability").glob("source_*.json"))
    return {path.stem.removeprefix("source_"): _folder(path, results_folder) for path in paths}


def _folder(path: Path, results_folder: Path) -> Path:
    try:
        content = json.loads(read_text(path))
        if content["version"] > SOURCE_VERSION:
            raise InputError("a newer version of the workbench wrote this file. Update the program.", path)
        folder, then = Path(content["folder"]), Path(content["copied_to"])
    except (ValueError, LookupError, TypeError, RecursionError):
        raise InputError('this file is damaged. Run "Copy experiment results" again.', path) from None
    for old, new in zip((then, *then.parents), (results_folder, *results_folder.parents), strict=False):
        if folder.is_relative_to(old) and (new / folder.relative_to(old)).is_dir():
            return new / folder.relative_to(old)
    return folder
