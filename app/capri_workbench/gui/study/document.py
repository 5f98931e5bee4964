"""The study that is open: its draft, its file, and what the checks say about it."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from capri_workbench.errors import InputError
from capri_workbench.files import find_path, match_case, write_text
from capri_workbench.gui.background import LatestResult, fault_text
from capri_workbench.gui.session import Session
from capri_workbench.gui.study.draft import Draft, Place
from capri_workbench.reading.yaml_parser import parse_yaml
from capri_workbench.sensitivity.running.targets import check_study
from capri_workbench.sensitivity.study import Study
from capri_workbench.sensitivity.study_file import parse_study
from capri_workbench.settings.values import TaskValues
from capri_workbench.settings.workspace import Workspace
from capri_workbench.text_document import TextDocument

_PAUSE_MILLISECONDS = 300


class Fault(NamedTuple):
    message: str
    place: Place | None = None


class Verdict(NamedTuple):
    """`study` is None if the text states none. One that does not fit its task can still be designed."""

    study: Study | None = None
    faults: Sequence[Fault] = ()


def _judge(lines: Sequence[tuple[str, Place]], path: Path, workspace: Workspace) -> Verdict:
    study = None
    try:
        study = parse_study("".join(f"{line}\n" for line, _ in lines), path)
        check_study(study, workspace)
    except InputError as error:
        faults = []
        for text in str(error).splitlines():
            own = re.fullmatch(rf"{re.escape(str(path))}(?::(\d+))?: (.*)", text)
            line = int(own[1] or 0) if own else 0
            faults.append(
                Fault(own[2] if own else text, lines[line - 1][1] if 0 < line <= len(lines) else None)
            )
        return Verdict(study, faults)
    return Verdict(study)


class StudyDocument(QObject):
    """`replaced` tells of another draft, `edited` of a change in it, and `checked` of a new verdict."""

    replaced = Signal()
    edited = Signal()
    checked = Signal()

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self.session = session
        self.draft, self.verdict = Draft(), Verdict()
        self.path = self._unused_path()
        self._file: TextDocument | None = None
        self._saved_text = self.draft.text()
        self._checker = LatestResult(self)
        self._checker.ready.connect(self._take_verdict)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self.check)

    @property
    def folder(self) -> Path:
        return match_case(self.session.workspace.folder / "studies")

    @property
    def has_file(self) -> bool:
        return self._file is not None

    @property
    def is_modified(self) -> bool:
        return self.draft.text() != self._saved_text

    @property
    def is_checked(self) -> bool:
        return not (self._pause.isActive() or self._checker.is_busy)

    @property
    def changed_on_disk(self) -> bool:
        return self._file is not None and self._file.changed_on_disk

    @property
    def has_comments(self) -> bool:
        """Whether the file has a # that is part of no value."""
        text = self._file.text if self._file else ""
        return text.count("#") > self._saved_text.count("#")

    def task_values(self) -> TaskValues | None:
        """None while the study names no task of this definition."""
        workspace = self.session.workspace
        if not (task := workspace.definition.task(self.draft.task)):
            return None
        values = TaskValues(task, workspace.setup())
        for title, text in self.draft.settings.items():
            if control := task.control(title):
                values.typed[control.id] = control.tidied(text, values)
        return values

    def begin(self, draft: Draft) -> None:
        self._replace(draft, self._unused_path(), None)

    def open(self, path: Path) -> None:
        file = TextDocument(path)
        self._replace(Draft.read(file.text, path), path, file)
        if any(entry.has_unused for entry in self.draft.entries):
            # The window leaves out keys that mean nothing, so what it shows is not what the file says.
            self._saved_text = ""
            self.touch()

    def reread(self) -> None:
        """Its file, if nothing is lost by that, and the files that it names."""
        if self.changed_on_disk and not self.is_modified:
            with suppress(InputError):
                self.open(self.path)
        self.check()

    def save(self, path: Path) -> None:
        """A study with faults is saved too, to be finished later."""
        if path.parent != self.path.parent:
            self._keep_files_found(path.parent)
        text = self.draft.text()
        # What is not even YAML, such as two factors of one name, could not be opened again.
        parse_yaml(text, Path(path.name))
        write_text(path, text)
        is_moved = path != self.path
        self.path, self._file, self._saved_text = path, TextDocument(path), text
        if is_moved:
            self.replaced.emit()
        self.touch()

    def touch(self) -> None:
        """To be called after each change of the draft."""
        self._pause.start()
        self.edited.emit()

    def check(self) -> None:
        self._pause.stop()
        self._checker.request(partial(_judge, list(self.draft.lines()), self.path, self.session.workspace))

    def _take_verdict(self, verdict: Verdict | Exception) -> None:
        if not self._pause.isActive():
            self.verdict = (
                verdict if isinstance(verdict, Verdict) else Verdict(None, [Fault(fault_text(verdict))])
            )
            self.checked.emit()

    def _replace(self, draft: Draft, path: Path, file: TextDocument | None) -> None:
        self.draft, self.path, self._file, self._saved_text = draft, path, file, draft.text()
        self.verdict = Verdict()
        self.check()
        self.replaced.emit()

    def _unused_path(self) -> Path:
        paths = (self.folder / f"study_{number}.yaml" for number in count(1))
        return next(path for path in paths if not match_case(path).exists())

    def _keep_files_found(self, folder: Path) -> None:
        """The tables that a study names are relative to its folder."""

        def moved(typed: str) -> str:
            path = find_path(self.path.parent, typed)
            if not os.path.isfile(path):
                return typed
            return str(path.relative_to(folder) if path.is_relative_to(folder) else path)

        self.draft.correlation_file = self.draft.correlation_file and moved(self.draft.correlation_file)
        for factor in self.draft.factors:
            factor.texts["from"] = moved(factor.get("from"))
