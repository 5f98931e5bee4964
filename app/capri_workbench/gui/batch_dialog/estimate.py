"""How long the planned batch should take, going by earlier runs."""

from functools import partial

from PySide6.QtWidgets import QLabel

from capri_workbench.gui.background import LatestResult
from capri_workbench.jobs.journal.estimates import Estimate, estimate
from capri_workbench.jobs.manager import JobManager
from capri_workbench.jobs.plan import Plan
from capri_workbench.names import counted
from capri_workbench.report.wording import rough_time


class EstimateLabel(QLabel):
    def __init__(self, manager: JobManager) -> None:
        super().__init__()
        self.setProperty("tone", "quiet")
        self.setToolTip("From the earlier times of these jobs. A resumed run saves those that it reuses.")
        self._manager = manager
        self._plan: Plan | None = None
        self._reader = LatestResult(self)
        self._reader.ready.connect(self._show)
        manager.processors_changed.connect(self._ask)
        manager.run_ended.connect(self._ask)

    def show_plan(self, plan: Plan | None) -> None:
        self._plan = plan
        self._ask()

    def _ask(self) -> None:
        if self._plan and self._plan.jobs:
            self._reader.request(partial(estimate, self._plan, self._manager.processors))
        else:
            self._reader.request(lambda: None)

    def _show(self, found: Estimate | Exception | None) -> None:
        # The main window reports a journal that cannot be read.
        if found is None or isinstance(found, Exception):
            self.clear()
            return
        text = f"About {rough_time(found.seconds)} on {counted(self._manager.processors, 'processor')}"
        if found.known_jobs < found.jobs:
            text += f" ({found.known_jobs:,} of {found.jobs:,} jobs timed)"
        self.setText(text)
