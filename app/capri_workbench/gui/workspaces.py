"""Which workspace the window opens, and the dialogs that choose another."""

import os
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths
from PySide6.QtWidgets import QFileDialog, QInputDialog, QWidget

from capri_workbench.errors import InputError, explain
from capri_workbench.files import find_path
from capri_workbench.gui.widgets import ask, tell
from capri_workbench.settings.ggig_installation import find_installations
from capri_workbench.settings.new_workspace import create_workspace
from capri_workbench.settings.workspace import INI_NAME, Workspace


def _memory() -> QSettings:
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "CAPRI", "Workbench")


def remember(workspace: Workspace) -> None:
    memory = _memory()
    memory.setValue("ini", str(workspace.ini))
    if workspace.bundled_model and workspace.names_its_definition:
        memory.setValue(f"models/{workspace.bundled_model}", str(workspace.ini))
    memory.setValue("definition", "" if workspace.names_its_definition else str(workspace.definition.path))


def first_workspace(ini: str | None, definition: str | None) -> Workspace | None:
    """The one named, else the current folder's, else the last one used, else a new one in Documents."""
    try:
        return _find_first(ini, definition)
    except (InputError, OSError) as error:
        answer = ask(
            None, "The workspace cannot be opened.", explain(error), "Open another…", "Make a new one…"
        )
        return None if not answer else choose_workspace(None) if "Open" in answer else make_workspace(None)


def _find_first(ini: str | None, definition: str | None) -> Workspace | None:
    here = find_path(Path.cwd(), ini or INI_NAME)
    if here.suffix.lower() == ".xml" or (here.is_dir() and not find_path(here, INI_NAME).is_file()):
        return _open_installation(None, here)
    if here.is_dir():
        here = find_path(here, INI_NAME)
    if ini or definition or here.is_file():
        return Workspace(here, find_path(Path.cwd(), definition) if definition else None)
    last, last_definition = (str(_memory().value(key, "")) for key in ("ini", "definition"))
    if os.path.isfile(last):
        return Workspace(Path(last), Path(last_definition) if last_definition else None)
    return create_workspace(_usual_folder("capri"))


def _usual_folder(model: str) -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return Path(documents or Path.home()) / f"CAPRI Workbench {model}".removesuffix(" capri")


def workspace_for(parent: QWidget, model: str) -> Workspace | None:
    """The one last used with this bundled model, or else a new one."""
    with suppress(InputError):
        last = str(_memory().value(f"models/{model}", ""))
        if os.path.isfile(last) and (workspace := Workspace(Path(last))).bundled_model == model:
            return workspace
    folder = _usual_folder(model)
    details = f"Each model keeps its settings and results in a workspace of its own. Use {folder}?"
    answer = ask(parent, "This model has no workspace yet.", details, "Use it", "Choose a folder…")
    if answer == "Use it":
        return _made(parent, folder, model)
    return make_workspace(parent, model) if answer else None


def choose_workspace(parent: QWidget | None) -> Workspace | None:
    picked, _ = QFileDialog.getOpenFileName(parent, "Open a workspace", "", "Workspace settings (*.ini)")
    try:
        return Workspace(Path(picked)) if picked else None
    except InputError as error:
        tell(parent, "The workspace cannot be opened.", str(error))
        return None


def _open_installation(parent: QWidget | None, place: Path) -> Workspace | None:
    pairs = {f"{pair.definition.name} with {pair.ini.name}": pair for pair in find_installations(place)}
    name, is_chosen = next(iter(pairs)), True
    if len(pairs) > 1:
        question = "Which definition and settings do you work with?"
        name, is_chosen = QInputDialog.getItem(
            parent, "Open a GGIG installation", question, list(pairs), 0, False
        )
    return Workspace(*pairs[name]) if is_chosen else None


def choose_installation(parent: QWidget, by_folder: bool) -> Workspace | None:
    if by_folder:
        picked = QFileDialog.getExistingDirectory(parent, "Choose the folder of a GGIG installation")
    else:
        picked, _ = QFileDialog.getOpenFileName(parent, "Choose a GGIG definition", "", "Definitions (*.xml)")
    try:
        return _open_installation(parent, Path(picked)) if picked else None
    except InputError as error:
        tell(parent, "The installation cannot be opened.", str(error))
        return None


def make_workspace(parent: QWidget | None, model: str = "capri") -> Workspace | None:
    picked = QFileDialog.getExistingDirectory(parent, "Choose a folder for the new workspace")
    return _made(parent, Path(picked), model) if picked else None


def _made(parent: QWidget | None, folder: Path, model: str) -> Workspace | None:
    try:
        return create_workspace(folder, model)
    except (InputError, OSError) as error:
        tell(parent, "The workspace cannot be made.", explain(error))
        return None
