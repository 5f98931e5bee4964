"""The jobs before and after a study's draws. Each gets the study as it was planned."""

import json
from collections import Counter
from dataclasses import replace
from pathlib import Path

from capri_workbench.errors import InputError
from capri_workbench.names import counted
from capri_workbench.sensitivity.design import Design
from capri_workbench.sensitivity.findings import Findings
from capri_workbench.sensitivity.findings_file import FINDINGS_FILE
from capri_workbench.sensitivity.running import places
from capri_workbench.sensitivity.running.status import NOT_RUN
from capri_workbench.sensitivity.sampling.storage import read_design
from capri_workbench.sensitivity.study import Study
from capri_workbench.sensitivity.study_file import parse_study
from capri_workbench.sensitivity.study_file.writer import study_key
from capri_workbench.task import Context

_LOST_DRAWS_LOGGED = 200


def _opened(context: Context) -> tuple[Study, Design, Path]:
    from capri_workbench.sensitivity.running.draws import design_digest

    order = context.values["order"]
    folder = Path(order["folder"])
    design = read_design(folder)
    if design is None or order["design"] != design_digest(design):
        raise InputError("the study's design is missing here, or is another one. Run the study.", folder)
    return parse_study(order["text"], Path(order["path"])), design, folder


def publish_design(context: Context) -> None:
    from capri_workbench.sensitivity.charts.published import design_content
    from capri_workbench.sensitivity.charts.scatter import write_design_pdf

    study, design, folder = _opened(context)
    picture = folder / places.DESIGN_PDF
    # One that is up to date stays, since it is likely to be open in a viewer.
    if not picture.exists() or picture.stat().st_mtime_ns < (folder / places.DESIGN_JSON).stat().st_mtime_ns:
        write_design_pdf(design, study.name, context.stage(picture))
    context.log(f"{counted(len(design), 'draw')} of {counted(len(design.names), 'factor')} are in {folder}.")
    for note in design.notes:
        context.note(note)
    context.publish("study_design", design_content(design, folder))


def collect_results(context: Context) -> None:
    from capri_workbench.sensitivity.running.collection import collect
    from capri_workbench.sensitivity.running.result_tables import write_tables

    study, design, folder = _opened(context)
    found = collect(study, folder, len(design), context.values["order"]["signature"], context.progress)
    is_empty = sum(draw.state == NOT_RUN for draw in found.lost) == len(design)
    if is_empty and (folder / places.RESULTS_CSV).exists():
        cause = f"no draw has run with these settings, so the earlier results stay. {found.lost[0].reason}"
        raise InputError(f"{cause} Run the study, or undo the change.", folder)
    write_tables(design, found, lambda name: context.stage(folder / name))
    for draw in found.lost[:_LOST_DRAWS_LOGGED]:
        context.log(f"Draw {draw.number}: {draw.state}. {draw.reason}")
    lost = "".join(f", {n:,} {state}" for state, n in Counter(draw.state for draw in found.lost).items())
    summary = f"{len(design) - len(found.lost):,} of {counted(len(design), 'draw')} collected{lost}."
    for note in (summary, *found.notes):
        context.note(note)


def fit_models(context: Context) -> None:
    from capri_workbench.sensitivity.charts.published import findings_content
    from capri_workbench.sensitivity.meta.analysis import analyse
    from capri_workbench.sensitivity.running.result_tables import read_collection

    study, design, folder = _opened(context)
    found = read_collection(folder / places.RESULTS_PARQUET, [each.name for each in study.indicators])
    models = [
        replace(model, fault=found.faults.get(model.indicator, model.fault))
        for model in analyse(study, design, found.values, progress=context.progress)
    ]
    for model in models:
        if model.fault:
            context.note(f'"{model.indicator}" has no meta-model. {model.fault}')
    findings = Findings(
        study=study.name,
        task=study.task,
        draws=len(design),
        lost=found.lost,
        notes=found.notes,
        models=models,
        design_key=design.key,
        study_key=study_key(study),
    )
    content = findings_content(findings, folder)
    context.stage(folder / FINDINGS_FILE).write_text(json.dumps(content["findings"]), encoding="utf-8")
    context.publish("study_findings", content)
