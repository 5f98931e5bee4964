"""A design's files: design.json for the program, and design.csv for the user."""

import csv
import hashlib
import json
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from capri_workbench.errors import InputError
from capri_workbench.held_files import open_to_read
from capri_workbench.sensitivity.design import Design
from capri_workbench.sensitivity.study import Distribution, Factor, Study

DESIGN_VERSION = 1

_MATRICES = ("values", "asked", "target", "achieved")


def design_key(study: Study) -> str:
    """Changes with all that changes the draws. Targets, settings, indicators and file names do not."""
    sampling, drawn = study.sampling, {factor.name for factor in study.drawn}
    pairs = study.correlations.pairs
    content = [
        [sampling.method, sampling.draws, sampling.seed],
        [float(sampling.seconds), float(sampling.target)] if sampling.method == "lhs" else [],
        [_factor_content(factor) for factor in study.factors],
        sorted(
            [*sorted(pair), float(pairs[pair])] for pair in pairs if pairs[pair] and drawn.issuperset(pair)
        ),
        sorted({rule.text for rule in study.rules}),
    ]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def _factor_content(factor: Factor) -> list[object]:
    spread = factor.distribution or Distribution()
    numbers = (spread.low, spread.high, spread.mode, spread.mean, spread.deviation, factor.difference)
    return [
        [factor.name, factor.follows, factor.is_whole, spread.kind, *spread.choices],
        [None if number is None else float(number) for number in (*numbers, *sorted(spread.observed))],
    ]


def write_design(design: Design, stage: Callable[[str], Path]) -> None:
    """`stage` says where to write the file of a name."""
    content = vars(design) | {name: getattr(design, name).tolist() for name in _MATRICES}
    text = json.dumps({"version": DESIGN_VERSION} | content, allow_nan=False)
    stage("design.json").write_text(text, encoding="utf-8")
    write_draws(design, stage("design.csv"), is_numbered=True)


def write_draws(design: Design, path: Path, is_numbered: bool) -> None:
    choices = {name: tuple(map(_as_text, options)) for name, options in design.choices.items()}
    guarded = replace(design, choices=choices)
    is_ascii = all(text.isascii() for texts in (design.names, *choices.values()) for text in texts)
    # Excel needs the byte-order mark to read other letters, and scripts do better without it.
    with open(path, "w", encoding="utf-8" if is_ascii else "utf-8-sig", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["draw"] * is_numbered + list(map(_as_text, design.names)))
        for draw in range(1, len(design) + 1):
            writer.writerow([str(draw)] * is_numbered + list(guarded.texts(draw).values()))


def _as_text(label: str) -> str:
    """A spreadsheet must not take it for a formula."""
    is_number = label[1:].replace(".", "", 1).isdigit()
    return (
        f"'{label}"
        if label.startswith(("=", "@")) or (label.startswith(("+", "-")) and not is_number)
        else label
    )


def read_design(folder: Path) -> Design | None:
    """None if the folder has no design, or a damaged one."""
    path = folder / "design.json"
    try:
        with open_to_read(path) as file:
            content = json.load(file)
        if content["version"] > DESIGN_VERSION:
            raise InputError("a newer CAPRI Workbench made this design. Open it with that one.", path)
        return _design(content)
    except (FileNotFoundError, NotADirectoryError, ValueError, LookupError, TypeError, RecursionError):
        return None


def _design(content: dict[str, Any]) -> Design:
    import numpy as np

    names, drawn = tuple(content["names"]), tuple(content["drawn"])
    values, asked, target, achieved = (np.array(content[name], dtype=float) for name in _MATRICES)
    if values.shape[1] != len(names) or {asked.shape, target.shape, achieved.shape} != {(len(drawn),) * 2}:
        raise ValueError("the sizes do not fit")
    return Design(
        key=content["key"],
        method=content["method"],
        names=names,
        drawn=drawn,
        choices={name: tuple(options) for name, options in dict(content["choices"]).items()},
        values=values,
        asked=asked,
        target=target,
        achieved=achieved,
        mean_deviation=float(content["mean_deviation"]),
        excluded=dict(content["excluded"]),
        notes=tuple(content["notes"]),
    )
