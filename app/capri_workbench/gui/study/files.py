"""New, Open and Save, with the questions that keep work from being lost."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from capri_workbench.errors import InputError, explain
from capri_workbench.files import match_case
from capri_workbench.gui.study.document import StudyDocument
from capri_workbench.gui.study.draft import Draft
from capri_workbench.gui.widgets import ask, tell

_FILTER = "Studies (*.yaml *.yml)"
_REPLACE, _OTHER_NAME = "Replace it", "Save under another name…"


class StudyFiles:
    """Each action says whether it was done."""

    def __init__(self, document: StudyDocument, owner: QWidget) -> None:
        self._document, self._owner = document, owner

    def may_discard(self) -> bool:
        if not self._document.is_modified:
            return True
        answer = ask(self._owner, f"{self._document.path.name} has unsaved changes.", "", "Save", "Discard")
        return self.save() if answer == "Save" else bool(answer)

    def begin(self, draft: Draft) -> bool:
        if may := self.may_discard():
            self._document.begin(draft)
        return may

    def choose(self) -> bool:
        picked, _ = QFileDialog.getOpenFileName(
            self._owner, "Open a study", str(self._document.folder), _FILTER
        )
        return bool(picked) and self.open(Path(picked))

    def open(self, path: Path) -> bool:
        if not self.may_discard():
            return False
        try:
            self._document.open(path)
        except InputError as error:
            if not path.is_file():
                tell(self._owner, "The study cannot be opened.", str(error))
            elif ask(self._owner, "The study cannot be opened.", str(error), "Open it in the editor"):
                self._document.session.edit_file(path, error.line or 1)
            return False
        return True

    def save(self) -> bool:
        document = self._document
        if not document.has_file:
            return self.save_as()
        if not (document.is_modified or document.changed_on_disk) and document.path.exists():
            return True
        loss = ""
        if document.changed_on_disk:
            loss = "has changed on disk since it was opened. Those changes would be lost."
        elif document.has_comments:
            loss = "has comments. The window cannot keep them."
        answer = (
            ask(self._owner, f"{document.path.name} {loss}", "", _REPLACE, _OTHER_NAME) if loss else _REPLACE
        )
        return self.save_as() if answer == _OTHER_NAME else bool(answer) and self._write(document.path)

    def save_as(self) -> bool:
        with suppress(OSError):
            self._document.path.parent.mkdir(exist_ok=True)
        picked, _ = QFileDialog.getSaveFileName(
            self._owner, "Save the study", str(self._document.path), _FILTER
        )
        if not picked:
            return False
        if picked.lower().endswith((".yaml", ".yml")):
            return self._write(Path(picked))
        # The file dialog has not asked about this name.
        path = match_case(Path(f"{picked}.yaml"))
        may = not path.exists() or ask(self._owner, f"{path.name} exists already.", "", _REPLACE)
        return bool(may) and self._write(path)

    def _write(self, path: Path) -> bool:
        try:
            self._document.save(path)
        except (InputError, OSError) as error:
            tell(self._owner, "The study was not saved.", explain(error))
            return False
        return True
