"""What a study's folder holds, and whether it still belongs to the study."""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from capri_workbench.errors import InputError
from capri_workbench.jobs.journal.reading import past_runs
from capri_workbench.sensitivity.findings import Findings
from capri_workbench.sensitivity.findings_file import FINDINGS_FILE, read_findings
from capri_workbench.sensitivity.running.places import RESULTS_GDX, study_folder
from capri_workbench.sensitivity.sampling.storage import design_key
from capri_workbench.sensitivity.study import Study
from capri_workbench.sensitivity.study_file.writer import study_key
from capri_workbench.settings.workspace import Workspace


class Stored(NamedTuple):
    """`stamp` changes when the findings do. `outdated` says why they are not those of the study as it is."""

    findings: Findings | None
    stamp: tuple[Path, float]
    outdated: str
    table: Path | None
    report: Path | None


def read_stored(workspace: Workspace, path: Path, study: Study | None) -> Stored:
    folder = study_folder(workspace, Study(path=path))
    table = folder / RESULTS_GDX if (folder / RESULTS_GDX).is_file() else None
    if (findings := read_findings(folder)) is None:
        return Stored(None, (folder, 0), "", table, None)
    written = (folder / FINDINGS_FILE).stat().st_mtime
    report = _report(workspace, path.stem, written)
    return Stored(findings, (folder, written), _outdated(findings, study), table, report)


def _outdated(findings: Findings, study: Study | None) -> str:
    if study is None:
        return "The study has faults now, so these results are from an earlier state of it."
    if findings.design_key != design_key(study):
        return "These results are from an older design. Run the study to get those of the present one."
    if findings.study_key != study_key(study):
        return "The study has changed since these results were made. Resume brings them up to date."
    return ""


def _report(workspace: Workspace, name: str, written: float) -> Path | None:
    """That of the run which wrote the findings: one of this study, or a batch that was under way then."""
    with suppress(InputError):
        for run in past_runs(workspace.folder):
            is_own = run.title in (f"Run study {name}", f"Collect study {name}")
            if run.began <= written and (is_own or (run.source.file and written <= run.began + run.seconds)):
                return run.report if run.report.is_file() else None
    return None
