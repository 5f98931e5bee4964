"""What the command line tells while a run goes on. It all goes to standard error."""

import sys
from collections import Counter

from capri_workbench.jobs.records import JobRecord, Run, State, duration_text
from capri_workbench.names import counted
from capri_workbench.report.wording import without_details

_SECONDS_BETWEEN_ESTIMATES = 600


class Progress:
    """Prints a line for each job that ends, and each distinct note and cause of waiting once."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._notes: Counter[str] = Counter()
        self._told = {""}
        self._next_estimate = 0.0

    def __call__(self, record: JobRecord | None) -> None:
        if record is None or (record.state is State.STOPPED and record.started is None):
            return
        total = len(record.run.records)
        place = f"[{record.run.counts.total():>{len(str(total))}}/{total}]"
        lines = [f"{place} {record.state.value:<7} {record.job.title}  {duration_text(record.seconds)}"]
        if record.rerun_reason:
            lines.append(f"    Not reused: {record.rerun_reason}")
        self._notes.update(record.notes)
        lines += [f"    {without_details(note)}" for note in record.notes if self._notes[note] == 1]
        if record.reason and record.state is not State.REUSED:
            lines.append(f"    {record.reason}")
        lines += [f"    {found.file}:{found.line}: {found.message}" for found in record.findings[:5]]
        if record.state is State.FAILED and record.log.exists():
            lines.append(f"    Log: {record.log}")
        print("\n".join(lines), file=sys.stderr, flush=True)

    def tell_state(self, processors: int) -> None:
        """Why nothing starts, why the journal fails, and how long the rest will take."""
        run = self._run
        self.tell_once(run.obstacle)
        self.tell_once(run.fault)
        if run.cluster:
            if run.cluster.kind in ("slurm", "pbs"):
                processors = run.cluster.processors or run.cluster.nodes * run.cluster.cores
            for record in run.records:
                if not record.state.has_ended and "Dask" in record.reason:
                    self.tell_once(record.reason)
        if run.seconds >= self._next_estimate and (left := run.seconds_left(processors)):
            self._next_estimate = run.seconds + _SECONDS_BETWEEN_ESTIMATES
            busy = counted(processors, "processor")
            print(
                f"Estimate from earlier runs: {duration_text(left)} to go on {busy}",
                file=sys.stderr,
                flush=True,
            )

    def tell_once(self, text: str) -> None:
        if text not in self._told:
            self._told.add(text)
            print(text, file=sys.stderr, flush=True)
