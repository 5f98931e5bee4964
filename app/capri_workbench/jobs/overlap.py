"""Orders a new run after the unfinished jobs of earlier runs, where they share files."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from capri_workbench.jobs.declared_files import DeclaredFile, FileIndex
from capri_workbench.jobs.records import JobRecord, Run


class Link(NamedTuple):
    """A job to wait for. `needed` is the input that it writes, if it writes one."""

    earlier: JobRecord
    needed: DeclaredFile | None


def links_to_earlier_runs(run: Run, earlier: Iterable[Run]) -> dict[JobRecord, list[Link]]:
    writers: FileIndex[JobRecord] = FileIndex()
    readers: FileIndex[JobRecord] = FileIndex()
    for record in _working(record for other in earlier for record in other.records):
        for file in record.job.writes + record.job.updates:
            writers.entries(file).append(record)
        for file in record.job.reads:
            readers.entries(file).append(record)
    links: dict[JobRecord, list[Link]] = {}
    for record in _working(run.records) if writers or readers else ():
        found = [Link(writer, file) for file in record.job.reads for writer in writers.find(file)]
        for file in record.job.writes + record.job.updates:
            found += [Link(other, None) for other in (*writers.find(file), *readers.find(file))]
        links[record] = found
    return links


def _working(records: Iterable[JobRecord]) -> Iterator[JobRecord]:
    return (record for record in records if not (record.state.has_ended or record.job.step.compile_only))
