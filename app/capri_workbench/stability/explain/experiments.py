"""The jobs of two experiments side by side: which wrote a compared file, and which of them differ."""

from collections.abc import Iterable
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from capri_workbench.files import match_case
from capri_workbench.jobs.job_notes import JobNote, read_job_notes
from capri_workbench.stability.counting import count_pair
from capri_workbench.stability.explain.model import Options
from capri_workbench.stability.histogram import Comparison
from capri_workbench.stability.result_files import without_gdx


class Movement(NamedTuple):
    file: str
    symbol: str
    different: int
    moved: int


def movements(first: Path, second: Path, file: str, options: Options) -> list[Movement]:
    """The symbols that differ in one file of two folders."""
    a, b = (path if (path := match_case(folder / file)).is_file() else None for folder in (first, second))
    found = []
    for counted in count_pair(a, b, None) if a or b else ():
        counts = counted.counts[">zero"], counted.counts[options.lowest_class]
        if options.floor and counts[0]:
            from capri_workbench.stability.explain.records import floored_counts

            counts = floored_counts(a, b, counted.symbol, options.lowest_class, options.floor)
        if counts[0]:
            found.append(Movement(file, counted.symbol, *counts))
    return found


def result_files(paths: Iterable[Path], folder: Path) -> list[str]:
    """The GDX files among `paths`, relative to `folder`."""
    inside = (path for path in paths if path.is_relative_to(folder) and path.suffix.lower() == ".gdx")
    return [path.relative_to(folder).as_posix() for path in inside if "*" not in path.as_posix()]


def outputs(job: JobNote) -> list[str]:
    return result_files(job.writes, job.folders["results_out"])


class ExperimentPair:
    """`jobs` are the reference's, in the order of its plan."""

    def __init__(self, reference: str, experiment: str, folders: tuple[Path, Path], options: Options) -> None:
        self.reference, self.experiment, self.folders, self._options = reference, experiment, folders, options
        self.jobs = read_job_notes(folders[0])
        self._variants = {job.name: job for job in read_job_notes(folders[1])}
        self._movements: dict[str, list[Movement]] = {}

    @property
    def is_chained(self) -> bool:
        return any(map(self._reads_its_own, self.jobs))

    def files_behind(self, comparison: Comparison) -> list[tuple[JobNote, str]]:
        """The jobs' files that a compared file is a copy of, or was merged from."""
        compared = PurePosixPath(comparison.file1.lower().removesuffix(f"_{self.reference}".lower()))
        fits: dict[int, list[tuple[JobNote, str]]] = {}
        for job in self.jobs:
            for file in outputs(job):
                written = PurePosixPath(without_gdx(file).lower())
                for stem in (written.name, _without_item(written.name, job.item.lower())):
                    if written.parent == compared.parent and f"{compared.name}_".startswith(f"{stem}_"):
                        fits.setdefault(len(stem), []).append((job, file))
                        break
        return fits[max(fits)] if fits else []

    def movements(self, file: str) -> list[Movement]:
        if file not in self._movements:
            self._movements[file] = movements(*self.folders, file, self._options)
        return self._movements[file]

    def suppliers(self, job: JobNote) -> list[tuple[JobNote, str]]:
        """The earlier jobs, with their files, whose results each experiment took from its own run."""
        if not self._reads_its_own(job):
            return []
        read = {file.lower() for file in result_files(job.reads, job.folders["results_in"])}
        earlier = self.jobs[: self.jobs.index(job)]
        return [(other, file) for other in earlier for file in outputs(other) if file.lower() in read]

    def moved_suppliers(self, job: JobNote) -> list[tuple[JobNote, str]]:
        return [
            (other, file) for other, file in self.suppliers(job) if any(m.moved for m in self.movements(file))
        ]

    def start_of(self, job: JobNote, file: str) -> tuple[JobNote, str]:
        """Follow the moved inputs back to a job that has none."""
        while suppliers := self.moved_suppliers(job):
            job, file = suppliers[0]
        return job, file

    def _reads_its_own(self, job: JobNote) -> bool:
        variant = self._variants.get(job.name)
        if variant is None:
            return False
        return variant.folders["results_out"] == variant.folders["results_in"] != job.folders["results_in"]


def _without_item(stem: str, item: str) -> str:
    before, found, after = stem.rpartition(item) if item else ("", "", stem)
    # CAPRI's long country codes end in six zeros.
    return before + after.removeprefix("000000") if found else stem
