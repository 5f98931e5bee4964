"""Each stage's file records which files it was made from, so that old and new stages never mix."""

import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from capri_workbench.results import Cube, list_symbols, read_cube
from capri_workbench.task import Context, InputError

_ORIGIN = "p_origin"


class Stages(NamedTuple):
    """`model` is its name in a sentence, and `version` that of its result files."""

    model: str
    version: int

    def origin_cube(self, restarts: Mapping[str, Path], synthetic: bool) -> Cube:
        records: dict[tuple[str, ...], float] = {("version",): self.version}
        records |= {(stage,): _checksum(path) for stage, path in restarts.items()}
        meaning = "The format's version, and a checksum of each restart that was loaded"
        return Cube.from_records(_ORIGIN, ("item",), records, described(meaning, synthetic))

    def refuse_outdated(self, path: Path, restarts: Mapping[str, Path], task: str) -> None:
        """`task` made `path`. It must have loaded these very `restarts`."""
        if _ORIGIN not in {symbol.name for symbol in list_symbols(path)}:
            raise InputError(f'this is no result of {self.model}. Run "{task}".', path)
        origin = {key.lower(): value for (key,), value in read_cube(path, _ORIGIN).to_dict().items()}
        if origin.get("version", 0) > self.version:
            raise InputError("a newer CAPRI Workbench wrote this result. Update the program.", path)
        for stage, restart in restarts.items():
            if origin.get(stage, 0) != _checksum(restart):
                raise InputError(f'{restart.name} has changed since this was made. Run "{task}" again.', path)


def restarts(context: Context, *stages: str) -> dict[str, Path]:
    return {stage: context.input(stage) for stage in stages}


def described(meaning: str, synthetic: bool) -> str:
    """The workbench knows a synthetic symbol by this beginning."""
    return "SYNTHETIC: " * synthetic + meaning


def note_synthetic(context: Context, synthetic: bool) -> None:
    if synthetic:
        context.note("Synthetic data: these are not observations.")


def _checksum(path: Path) -> float:
    return zlib.crc32(path.read_bytes())
