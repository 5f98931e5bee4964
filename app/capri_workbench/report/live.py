"""Keeps a run's report up to date."""

import threading
import time

from capri_workbench.errors import explain_os_error
from capri_workbench.files import write_text
from capri_workbench.jobs.records import JobRecord, Run
from capri_workbench.jobs.run_summary import write_summary
from capri_workbench.report.page import ReportPage

# Jobs that end faster than the page is written share one rewrite, which bounds its share of a processor.
_REST_PER_SECOND_OF_WRITING = 20
# To draw a table, a window needs Python's lock hundreds of times, and would wait for it each time.
_SECONDS_OF_A_TURN = 0.002


class LiveReport:
    """Rewrites the report after every job, on a thread of its own. `fault` says why the last write failed."""

    def __init__(self, run: Run, patience: float | None = None) -> None:
        """The run's end waits for the last write, or for at most `patience` seconds."""
        self._patience = patience
        self.fault = ""
        self._turn_ends = 0.0
        self._run, self._page = run, ReportPage(run, self._give_way)
        self._outdated, self._closing = threading.Event(), threading.Event()
        self._outdated.set()
        self._thread = threading.Thread(target=self._keep_writing, daemon=True)
        self._thread.start()
        run.listeners.append(self._heard)

    @property
    def is_open(self) -> bool:
        return self._thread.is_alive()

    def wait(self) -> None:
        """For the last write of a run that has ended."""
        self._thread.join()

    def _give_way(self) -> None:
        if self._patience is not None and time.perf_counter() > self._turn_ends:
            time.sleep(_SECONDS_OF_A_TURN)
            self._turn_ends = time.perf_counter() + _SECONDS_OF_A_TURN

    def _heard(self, record: JobRecord | None) -> None:
        if record is None:
            self._closing.set()
        self._outdated.set()
        if record is None:
            self._thread.join(self._patience)

    def _keep_writing(self) -> None:
        is_last = False
        while not is_last:
            self._outdated.wait()
            self._outdated.clear()
            is_last, began = self._closing.is_set(), time.thread_time()
            try:
                write_text(self._run.report, self._page.html(), is_precious=is_last)
                if is_last:
                    write_summary(self._run)
                self.fault = ""
            except Exception as error:
                cause = explain_os_error(error) if isinstance(error, OSError) else repr(error)
                self.fault = f"The report could not be written: {cause}"
            self._closing.wait((time.thread_time() - began) * _REST_PER_SECOND_OF_WRITING)
