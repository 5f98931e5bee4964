"""The first checkpoint of a job at which two experiments part."""

import re
from dataclasses import replace
from pathlib import Path

from capri_workbench.jobs.job_notes import CHECKPOINTS
from capri_workbench.names import counted
from capri_workbench.stability.explain.experiments import movements
from capri_workbench.stability.explain.model import Options, Source, Step
from capri_workbench.stability.explain.wording import beyond_text
from capri_workbench.stability.result_files import gdx_files, without_gdx


def with_steps(source: Source, options: Options, has_moved: bool) -> Source:
    first, second = (
        Path(folder, CHECKPOINTS, source.job)
        for folder in (source.reference_folder, source.experiment_folder)
    )
    saved = [{file.as_posix() for file in gdx_files(f)} if f.is_dir() else set() for f in (first, second)]
    job = f'"{source.task}"' + (f" for {source.item}" if source.item else "")
    start = f"In {source.experiment}, the difference starts in {job}."
    if not has_moved:
        start = f"In {source.experiment}, {job} has the most differences."
    if not all(saved):
        return replace(source, sentence=f"{start} There are no checkpoints of both runs to narrow it down.")
    difference = movement = None
    agreed = ""
    for file in sorted(saved[0] | saved[1], key=_in_order):
        found, name = movements(first, second, file, options), re.sub(r"^\d+_", "", without_gdx(file))
        if found and not difference:
            difference = Step(name, found[0].symbol, found[0].different)
        if moved := next((m for m in found if m.moved), None):
            movement = Step(name, moved.symbol, moved.moved)
            break
        agreed = agreed if difference else name
    steps = _steps_text(difference, movement, agreed, beyond_text(options.lowest_class))
    return replace(source, sentence=f"{start} {steps}", first_difference=difference, first_movement=movement)


def _in_order(file: str) -> tuple[int, str]:
    """Checkpoint 10 follows checkpoint 9, even where a GAMS task does not pad its numbers."""
    number = re.match(r"\d+", file)
    return int(number[0]) if number else 0, file


def _steps_text(difference: Step | None, movement: Step | None, agreed: str, beyond: str) -> str:
    if difference is None:
        return f'All checkpoints agree, so it arises after the last one, "{agreed}".'
    text = f"The first checkpoint that differs is {_step_text(difference)}"
    text += f'; "{agreed}" before it agrees.' if agreed else "."
    if movement is None:
        return f"{text} No checkpoint differs {beyond}."
    if (movement.checkpoint, movement.symbol) != (difference.checkpoint, difference.symbol):
        return f"{text} The first to differ {beyond} is {_step_text(movement)}."
    return text


def _step_text(step: Step) -> str:
    return f'"{step.checkpoint}", in {step.symbol} ({counted(step.count, "record")})'
