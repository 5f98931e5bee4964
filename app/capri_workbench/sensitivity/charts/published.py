"""What a study's jobs publish. They draw the pictures, so that the report only has to paste them."""

from pathlib import Path
from typing import Any

from capri_workbench.sensitivity.charts.pictures import svg
from capri_workbench.sensitivity.charts.responses import curves_figure, fit_figure, ranking_figure
from capri_workbench.sensitivity.charts.scatter import design_figure
from capri_workbench.sensitivity.charts.wording import design_summary
from capri_workbench.sensitivity.design import Design
from capri_workbench.sensitivity.findings import Findings, MetaModel
from capri_workbench.sensitivity.findings_file import findings_json

# The report holds the pictures of this many indicators. The window draws those of any.
MOST_PICTURED = 40


def design_content(design: Design, folder: Path) -> dict[str, Any]:
    """For `context.publish("study_design", …)`."""
    return {
        "folder": str(folder),
        "summary": design_summary(design),
        "notes": list(design.notes),
        "picture": svg(design_figure(design, has_notes=False)),
    }


def findings_content(findings: Findings, folder: Path) -> dict[str, Any]:
    """For `context.publish("study_findings", …)`."""
    return {
        "folder": str(folder),
        "findings": findings_json(findings),
        "pictures": {model.indicator: _pictures(model) for model in findings.models[:MOST_PICTURED]},
    }


def _pictures(model: MetaModel) -> dict[str, str]:
    kinds = (
        ("Ranking of factors", ranking_figure, model.ranking),
        ("Predicted against actual", fit_figure, model.predicted),
        ("Response curves", curves_figure, model.curves),
    )
    return {title: svg(figure(model)) for title, figure, content in kinds if content}
