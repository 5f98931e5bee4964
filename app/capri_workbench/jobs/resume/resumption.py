"""Says of each job why it must run again, if it must.

A job is judged when its turn comes, so that it is still reused if the jobs before it ran again and wrote the
same bytes. Only one thing must be known at the start: a job that may run needs its inputs as they were at
its place in the plan, and later jobs may have replaced them. Then their writers run again too.
"""

from collections.abc import Sequence

from capri_workbench.jobs.declared_files import DeclaredFile
from capri_workbench.jobs.journal.identity import JobIdentity, without_fan_out
from capri_workbench.jobs.plan import Job
from capri_workbench.jobs.records import JobRecord, State
from capri_workbench.jobs.resume.code import CodeDigests
from capri_workbench.jobs.resume.earlier import EarlierJob
from capri_workbench.jobs.resume.file_versions import FileVersions
from capri_workbench.jobs.resume.fingerprints import ABSENT, UNKNOWN, DiskView
from capri_workbench.names import shortened

_FATES = {"failed": "It failed in the earlier run.", "stopped": "It was stopped in the earlier run."}


class Resumption:
    def __init__(
        self, records: Sequence[JobRecord], identities: Sequence[JobIdentity], earlier: Sequence[EarlierJob]
    ) -> None:
        self._records, self._identities = records, identities
        self._jobs = [record.job for record in records]
        self.earlier = _matched(identities, earlier)
        self._versions = FileVersions((n, job.files) for n, job in enumerate(self.earlier, 1) if job)
        self._code = CodeDigests()
        self._disk = DiskView()
        # Set by the manager's thread: the files of the jobs that this run has started.
        self._rewritten: set[str] = set()
        self._has_started_a_job = False
        # Of the jobs in the stages that are over: the one that succeeded most recently, with its run.
        self._newest: tuple[float, Job | None] = 0, None
        self._passed = 0
        self._first_reasons = [self._own_reason(job) for job in self._jobs]
        self._forced: dict[int, str] = {}
        while self._force_writers():
            pass

    def job_started(self, job: Job) -> None:
        self._has_started_a_job = True
        self._rewritten.update(file.key for file in job.writes + job.updates)

    def reason(self, job: Job) -> str:
        """Empty if the job can be reused. Call it once all the jobs that it waits for have ended."""
        if self._has_started_a_job:
            self._versions.look_again()
            self._disk = DiskView()
            own = self._own_reason(job)
        else:
            own = self._first_reasons[job.number - 1]
        return own or self._forced.get(job.number) or ("" if job.declares_files else self._place_reason(job))

    def _own_reason(self, job: Job) -> str:
        earlier, identity = self.earlier[job.number - 1], self._identities[job.number - 1]
        if job.step.compile_only:
            return "Compiling is never reused."
        if earlier is None:
            return "It did not run before."
        if earlier.identity.split("|")[:2] != identity.name.split("|")[:2]:
            return "Another job had its place in the plan."
        if changes := _changes(
            without_fan_out(job, earlier.settings), without_fan_out(job, identity.settings)
        ):
            return changes
        if earlier.key != identity.key or earlier.identity.split("|")[-2] != identity.name.split("|")[-2]:
            return "Before, it was only compiled, or it ran under another batch name."
        if earlier.outcome is None:
            return _FATES.get(earlier.state, "It was interrupted.")
        # A receipt may be all that is left of a job, and then its code is not on record.
        if earlier.code not in (None, self._code.of(job)):
            return "Its code, or a library, has changed."
        for file in job.updates:
            if file.key in self._rewritten:
                return f"An earlier job has written {file.path} again, to which this one adds."
        files = self._output_reason(job, earlier) or self._input_reason(job, earlier)
        return files or job.step.escort.rerun_reason(job)

    def _output_reason(self, job: Job, earlier: EarlierJob) -> str:
        outputs = earlier.files.get("outputs", {})
        for path, written in outputs.items():
            now = self._versions.on_disk(path)
            if (now != written.digest or now == UNKNOWN) and not self._is_from(job.number + 1, path):
                return f"Its output {path} {'is missing' if now == ABSENT else 'has changed'}."
        known = {path.lower() for path in outputs}
        for file in job.writes:
            if not (file.is_pattern or file.optional or file.key in known):
                return f"It did not write {file.path} before."
        return ""

    def _input_reason(self, job: Job, earlier: EarlierJob) -> str:
        read = {path: seen.digest for path, seen in earlier.files.get("inputs", {}).items()}
        for path in dict.fromkeys([*read, *self._inputs(job, job.reads)]):
            then, now = read.get(path, ABSENT), self._versions.on_disk(path)
            if self._is_from(job.number, path):
                # This job or a later one has replaced the file, so only the journal knows what was there.
                before = self._versions.last_before(path, job.number)
                now = before[1] if before else then
            if now != then or now == UNKNOWN:
                fate = "is missing" if now == ABSENT else "is new" if then == ABSENT else "has changed"
                return f"Its input {path} {fate}."
        return ""

    def _inputs(self, job: Job, files: Sequence[DeclaredFile]) -> list[str]:
        return [path for file in files for path in self._disk.present(file, job.values.setup.reports)]

    def _is_from(self, number: int, path: str) -> bool:
        """Whether the file is as the job of this number, or a later one, left it in an earlier run."""
        return self._versions.position(path) >= number and path.lower() not in self._rewritten

    def _place_reason(self, job: Job) -> str:
        """A job that declares no files may depend on any job before it."""
        while (record := self._records[self._passed]).job.stage < job.stage:
            self._newest = max(self._newest, (self._made_in(record), record.job), key=lambda pair: pair[0])
            self._passed += 1
        waited_for = [(self._made_in(self._records[n - 1]), self._jobs[n - 1]) for n in sorted(job.after)]
        run, other = max([self._newest, *waited_for], key=lambda pair: pair[0])
        earlier = self.earlier[job.number - 1]
        if other and earlier and run > earlier.run:
            return f"It declares no files, and job {other.number}, {other.title}, has run again before it."
        return ""

    def _made_in(self, record: JobRecord) -> float:
        earlier = self.earlier[record.job.number - 1]
        if record.job.step.escort.is_aside:
            return 0
        if record.state is State.REUSED and earlier:
            return earlier.run
        return float("inf") if record.state is State.OK and not record.job.step.compile_only else 0

    def _force_writers(self) -> bool:
        """True if it has found more jobs that must run."""
        count = len(self._forced)
        may_run: set[int] = set()
        may_change: set[str] = set()
        # An undeclared job may change any file, and any job may change an undeclared job's inputs.
        open_from = len(self._jobs) + 1
        for job in self._jobs:
            if job.step.compile_only:
                continue
            own_files = {file.key for file in job.writes + job.updates}
            if not (
                self._first_reasons[job.number - 1]
                or job.number in self._forced
                or job.stage > open_from
                or (may_run and not job.declares_files)
                or not (may_run.isdisjoint(job.needs) and may_change.isdisjoint(own_files))
            ):
                continue
            may_run.add(job.number)
            may_change |= own_files
            open_from = open_from if job.declares_files else min(open_from, job.stage)
            for path in self._inputs(job, job.reads + job.updates):
                before = self._versions.last_before(path, job.number)
                if before and self._is_from(job.number, path) and before[1] != self._versions.on_disk(path):
                    self._force_back(path, before[0], job)
        return len(self._forced) > count

    def _force_back(self, path: str, number: int, reader: Job) -> None:
        """Up to the job that began the file afresh."""
        while number and number not in self._forced:
            self._forced[number] = (
                f"Job {reader.number} may run, and needs {path} as it was before later jobs."
            )
            job = self._jobs[number - 1]
            before = self._versions.last_before(path, number)
            number = before[0] if before and path in self._inputs(job, job.reads + job.updates) else 0


def _matched(identities: Sequence[JobIdentity], earlier: Sequence[EarlierJob]) -> list[EarlierJob | None]:
    """By key. Failing that by name, which serves to say what has changed."""
    keys = {identity.key for identity in identities}
    by_key = {job.key: job for job in earlier}
    by_name = {job.identity: job for job in earlier if job.key not in keys}
    return [by_key.get(identity.key) or by_name.get(identity.name) for identity in identities]


def _changes(then: dict[str, str], now: dict[str, str]) -> str:
    titles = [title for title in {**now, **then} if then.get(title) != now.get(title)]
    if not titles:
        return ""
    old, new = (shortened(settings.get(titles[0]) or "(empty)", 120) for settings in (then, now))
    others = f", and {len(titles) - 1} more" * (len(titles) > 1)
    return f'"{titles[0].strip("[]")}" changed: {old} -> {new}{others}.'
