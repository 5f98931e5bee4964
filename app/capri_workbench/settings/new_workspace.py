"""Makes a workspace for a bundled model."""

import os
from pathlib import Path

from capri_workbench.errors import InputError
from capri_workbench.files import find_path, match_case, write_bytes
from capri_workbench.settings.workspace import INI_NAME, Workspace
from capri_workbench.shipped import MODELS, shipped

STABILITY_TEST = "batchfiles/stability_test.txt"
_OF_CAPRI = {
    "batchfiles": "batchfiles",
    "resources/scenarios": "scenarios",
    "resources/studies": "studies",
}


def create_workspace(folder: Path, model: str = "capri", data: str | None = None) -> Workspace:
    """Add whatever the folder lacks. Files that are there stay as they are."""
    folder = Path(os.path.abspath(folder))
    data_folder = find_path(Path.cwd(), data) if data else None
    if data_folder and not data_folder.is_dir():
        raise InputError("the data folder does not exist. Check the path given with --data.", data_folder)
    if folder.exists() and not folder.is_dir():
        raise InputError("this is a file. Name a folder for the workspace.", folder)
    is_new = not match_case(folder / INI_NAME).exists()
    if not is_new and (present := Workspace(folder / INI_NAME).bundled_model) not in ("", model):
        cause = f'this is a workspace of the model "{present}", not of "{model}".'
        raise InputError(f"{cause} Choose that model, or another folder.", folder)
    own = {f"resources/models/{model}": "."} if model in MODELS.keys() - {"capri"} else _OF_CAPRI
    for source, target in {"settings": ".", **own}.items():
        for file in shipped(source).rglob("*.*"):
            copy = match_case(folder / target / file.relative_to(shipped(source)))
            if not copy.exists():
                write_bytes(copy, file.read_bytes())
    for name in ("results", "restart", "temp", "batch"):
        (folder / "output" / name).mkdir(parents=True, exist_ok=True)
    workspace = Workspace(folder / INI_NAME)
    workspace.save(({"definition": model} if is_new else {}) | ({"datdir": str(data_folder)} if data else {}))
    # A new one has loaded the definition that the shipped ini names.
    return workspace if workspace.bundled_model in ("", model) else workspace.reopened()
