"""`capri design --correlation CSV --draws N --seed S --to OUT.csv [--force]`"""

import argparse
import json
import sys
from pathlib import Path

from capri_workbench import files
from capri_workbench.errors import InputError
from capri_workbench.names import counted
from capri_workbench.reading.yaml_node import Node
from capri_workbench.sensitivity.sampling.making import make_design
from capri_workbench.sensitivity.sampling.storage import write_draws
from capri_workbench.sensitivity.study import Correlations, Distribution, Factor, Sampling, Study
from capri_workbench.sensitivity.study_file.correlations import read_correlation_matrix
from capri_workbench.sensitivity.study_file.reader import SAMPLING_KEYS


def run(arguments: argparse.Namespace) -> int:
    sampling = _sampling(arguments)
    matrix, pairs = read_correlation_matrix(files.find_path(Path(), arguments.correlation))
    table = _output(arguments.to, ".csv", matrix.path, arguments.force)
    pdf = _output(arguments.pdf, ".pdf", matrix.path, arguments.force) if arguments.pdf else None
    factors = tuple(Factor(name=name, distribution=Distribution(low=0.0, high=1.0)) for name in matrix.rows)
    study = Study(
        path=matrix.path, factors=factors, correlations=Correlations(pairs=pairs), sampling=sampling
    )
    design = make_design(study)
    with files.written_whole(table) as partial:
        write_draws(design, partial, is_numbered=False)
    if pdf:
        from capri_workbench.sensitivity.charts.scatter import write_design_pdf

        write_design_pdf(design, study.name, pdf)
    if arguments.json:
        document = {"file": str(table), "draws": len(design), "factors": design.names}
        matrices = {name: getattr(design, name).tolist() for name in ("asked", "target", "achieved")}
        print(
            json.dumps(document | matrices | {"mean_deviation": design.mean_deviation, "notes": design.notes})
        )
    summary = f"Wrote {counted(len(design), 'draw')} of {counted(len(factors), 'factor')} to {table}"
    print(*design.notes, summary, sep="\n", file=sys.stderr if arguments.json else sys.stdout)
    return 0


def _sampling(arguments: argparse.Namespace) -> Sampling:
    """The flags are read like a study's keys, with the flag in the place of the file."""
    typed = {key: text for key in SAMPLING_KEYS if (text := getattr(arguments, key, None)) is not None}
    return Sampling(
        **{key: SAMPLING_KEYS[key](Node(text, Path(f"--{key}"), 0)) for key, text in typed.items()}
    )


def _output(typed: str, suffix: str, source: Path, may_replace: bool) -> Path:
    path = files.joined(Path(), typed)
    if path.suffix.lower() != suffix:
        raise InputError(f"the name must end in {suffix}.", path)
    if path.exists() and path.samefile(source):
        raise InputError("this is the matrix of correlations. Choose another name for the draws.", path)
    if path.exists() and not may_replace:
        raise InputError("the file exists. Choose another name, or add --force to replace it.", path)
    return path
