"""Gathers the indicators of all draws. What a draw did not deliver is NaN, and never zero."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from capri_workbench.names import counted
from capri_workbench.sensitivity.findings import LostDraw
from capri_workbench.sensitivity.running import status
from capri_workbench.sensitivity.running.indicators import DrawResults, Reading
from capri_workbench.sensitivity.running.places import draw_folder
from capri_workbench.sensitivity.study import Indicator, Study

SYNTHETIC = "Synthetic data: these are not observations."
_NOTES_KEPT = 20


@dataclass(eq=False)
class Collection:
    values: dict[str, NDArray[np.float64]] = field(default_factory=dict)
    lost: list[LostDraw] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # Why an indicator has a value in no draw.
    faults: dict[str, str] = field(default_factory=dict)

    @property
    def is_synthetic(self) -> bool:
        return any(note.lower().startswith("synthetic") for note in self.notes)


def collect(
    study: Study, folder: Path, count: int, signature: str, progress: Callable[[float, float], None]
) -> Collection:
    found = Collection()
    readings: dict[int, list[Reading]] = {}
    notes: Counter[str] = Counter()
    runs: set[float] = set()
    is_synthetic = False
    for draw in range(1, count + 1):
        own = draw_folder(folder, draw)
        stored = list(filter(None, map(status.read_status, sorted(own.glob(f"*{status.STATUS_SUFFIX}")))))
        jobs = [job for job in stored if job.signature == signature]
        if loss := _loss(jobs, has_others=bool(stored)):
            found.lost.append(LostDraw(draw, *loss))
            continue
        results = DrawResults(own, jobs)
        read = [results.read(indicator) for indicator in study.indicators]
        if read and all(reading.fault for reading in read):
            found.lost.append(LostDraw(draw, status.FAILED, read[0].fault))
        readings[draw] = read
        notes.update(list(dict.fromkeys(note for job in jobs for note in job.notes)))
        runs.update(job.began for job in jobs)
        is_synthetic |= results.is_synthetic
        progress(draw, count)
    for place, indicator in enumerate(study.indicators):
        _add_column(found, indicator, {draw: read[place] for draw, read in readings.items()}, count)
    if len(runs) > 1:
        found.notes.append(
            f"The draws come from {len(runs)} separate runs. If the model or its data changed between them, "
            "run the study again."
        )
    for note, times in notes.most_common(_NOTES_KEPT):
        found.notes.append(note if times == len(readings) else f"{note} ({counted(times, 'draw')})")
    if len(notes) > _NOTES_KEPT:
        found.notes.append(f"The draws' logs hold {counted(len(notes) - _NOTES_KEPT, 'further note')}.")
    if is_synthetic and not found.is_synthetic:
        found.notes.insert(0, SYNTHETIC)
    return found


def _loss(jobs: list[status.Status], has_others: bool) -> tuple[str, str] | None:
    for state in (status.FAILED, status.INFEASIBLE, status.NOT_RUN):
        if job := next((job for job in jobs if job.state == state), None):
            return state, f"{job.item}: {job.reason}" if job.item else job.reason
    if not jobs:
        earlier = "Its folder is from another design, or from other settings."
        return status.NOT_RUN, earlier if has_others else "It has not started."
    if len(jobs) < jobs[0].jobs:
        return status.NOT_RUN, f"Only {len(jobs)} of its {jobs[0].jobs} jobs have run."
    return None


def _add_column(found: Collection, indicator: Indicator, readings: dict[int, Reading], count: int) -> None:
    column = found.values[indicator.name] = np.full(count, np.nan)
    faults = [reading.fault for reading in readings.values() if reading.fault]
    if not readings:
        found.faults[indicator.name] = "No draw has succeeded."
    elif not any(reading.has_records for reading in readings.values()):
        labels = f" with the labels {', '.join(indicator.labels)}" if indicator.labels else ""
        absent = f"No draw has a record{labels}. Either a label is misspelt, or the value is always zero."
        found.faults[indicator.name] = faults[0] if len(faults) == len(readings) else absent
        found.notes.append(f'"{indicator.name}" has no values. {found.faults[indicator.name]}')
    else:
        column[[draw - 1 for draw in readings]] = [reading.value for reading in readings.values()]
        if faults:
            found.notes.append(
                f'"{indicator.name}" is missing in {counted(len(faults), "draw")}. {faults[0]}'
            )
        if odd := sum(r.has_records and bool(np.isnan(r.value)) for r in readings.values()):
            found.notes.append(f'"{indicator.name}" is NA, UNDF or infinite in {counted(odd, "draw")}.')
