"""Orders a new run after the unfinished jobs of earlier runs, where they share files."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from capri_workbench.jobs.declared_files import DeclaredFile, FileIndex
from capri_workbench.jobs.records import JobRecord, Run


class Users:
    """The jobs that read one file, or those that write it. All who wait for them share this list."""

    def __init__(self) -> None:
        self.records: list[JobRecord] = []
        self._ended = 0

    @property
    def have_ended(self) -> bool:
        while self._ended < len(self.records) and self.records[self._ended].state.has_ended:
            self._ended += 1
        return self._ended == len(self.records)


class Link(NamedTuple):
    """Jobs to wait for. `needed` is the input that they write, if they write one."""

    earlier: Users
    needed: DeclaredFile | None


def links_to_earlier_runs(run: Run, earlier: Iterable[Run]) -> dict[JobRecord, list[Link]]:
    writers: FileIndex[Users] = FileIndex()
    readers: FileIndex[Users] = FileIndex()
    for record in _working(record for other in earlier for record in other.records):
        for index, files in ((writers, record.job.writes + record.job.updates), (readers, record.job.reads)):
            for file in files:
                if not (entries := index.entries(file)):
                    entries.append(Users())
                entries[0].records.append(record)
    links: dict[JobRecord, list[Link]] = {}
    for record in _working(run.records) if writers or readers else ():
        found = [Link(users, file) for file in record.job.reads for users in writers.find(file)]
        for file in record.job.writes + record.job.updates:
            found += [Link(users, None) for users in (*writers.find(file), *readers.find(file))]
        links[record] = found
    return links


def twins_of(run: Run, earlier: Iterable[Run]) -> list[Run]:
    """A batch that is started twice writes the same files, whether or not it declares them."""
    source = run.plan.source
    if source.file and not source.compile_only and not all(job.declares_files for job in run.plan.jobs):
        return [other for other in earlier if other.plan.source == source]
    return []


def _working(records: Iterable[JobRecord]) -> Iterator[JobRecord]:
    return (record for record in records if not (record.state.has_ended or record.job.step.compile_only))
