"""Which workspace the window opens, and the dialogs that choose another."""

import os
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
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return create_workspace(Path(documents or Path.home()) / "CAPRI Workbench")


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


def make_workspace(parent: QWidget | None) -> Workspace | None:
    picked = QFileDialog.getExistingDirectory(parent, "Choose a folder for the new workspace")
    try:
        return create_workspace(Path(picked)) if picked else None
    except (InputError, OSError) as error:
        tell(parent, "The workspace cannot be made.", explain(error))
        return None
