"""Several jobs may write one file in turn. This tells after which of them the disk has it."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Mapping

from capri_workbench.jobs.resume.fingerprints import Fingerprint, JobFiles, fingerprint


class FileVersions:
    def __init__(self, jobs: Iterable[tuple[int, JobFiles]]) -> None:
        """`jobs` are the numbers in the new plan, in order, with the files of each one's earlier run."""
        self._writers: defaultdict[str, list[tuple[int, str]]] = defaultdict(list)
        self._last_writer: dict[tuple[str, str], int] = {}
        self._by_stamp: defaultdict[str, dict[str, str]] = defaultdict(dict)
        self._seen: dict[str, str] = {}
        for number, files in jobs:
            self._learn(files.get("inputs", {}))
            self._learn(files.get("outputs", {}))
            for path, written in files.get("outputs", {}).items():
                self._writers[path].append((number, written.digest))
                self._last_writer[path, written.digest] = number

    def _learn(self, files: Mapping[str, Fingerprint]) -> None:
        for path, (digest, stamp) in files.items():
            self._by_stamp[path][stamp] = digest

    def look_again(self) -> None:
        self._seen = {}

    def on_disk(self, path: str) -> str:
        if path not in self._seen:
            self._seen[path] = fingerprint(path, self._by_stamp.get(path)).digest
        return self._seen[path]

    def position(self, path: str) -> int:
        """The last job that left the file as it is now; 0 if none did."""
        return self._last_writer.get((path, self.on_disk(path)), 0)

    def writers(self, path: str) -> list[tuple[int, str]]:
        return self._writers.get(path, [])

    def last_before(self, path: str, number: int) -> tuple[int, str] | None:
        """The last job before this one that wrote the file, with what it wrote."""
        writers = self.writers(path)
        place = bisect_left(writers, (number, ""))
        return writers[place - 1] if place else None
