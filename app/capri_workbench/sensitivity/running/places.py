"""Where a study's results lie."""

from pathlib import Path
from typing import TYPE_CHECKING

from capri_workbench.files import match_case
from capri_workbench.sensitivity.study import Study

if TYPE_CHECKING:
    from capri_workbench.settings.workspace import Workspace

STUDIES = "studies"
DESIGN_JSON, DESIGN_CSV, DESIGN_PDF = "design.json", "design.csv", "design.pdf"
RESULTS_GDX, RESULTS_CSV, RESULTS_PARQUET = "results.gdx", "results.csv", "results.parquet"
# The columns of the table of results that come before the factors, and the one that may follow the rest.
OWN_COLUMNS = ("draw", "status", "reason")
NOTE_COLUMN = "note"


def study_folder(workspace: "Workspace", study: Study) -> Path:
    return folder_under(workspace.setup().results, study)


def folder_under(results: Path, study: Study) -> Path:
    return match_case(results / STUDIES / study.name)


def draw_folder(folder: Path, draw: int) -> Path:
    return folder / "draws" / f"{draw:04}"
