"""The task "Publish stable release"."""

import os
from itertools import count
from pathlib import Path

from capri_workbench.errors import InputError
from capri_workbench.files import find_path, partial_path, remove_leftover
from capri_workbench.held_files import SECONDS_FOR_A_JOB, patiently
from capri_workbench.release.archives import write_archive, write_checksums
from capri_workbench.release.contents import code_files, database_files
from capri_workbench.release.features import latest_run_of
from capri_workbench.release.manifest import MANIFEST, Manifest, previous_release, read_number
from capri_workbench.release.notes import release_notes
from capri_workbench.release.report_page import release_report
from capri_workbench.report.explanation import explanation_html
from capri_workbench.stability.comparison_list import read_list
from capri_workbench.stability.explain import explain_list
from capri_workbench.stability.sources import experiment_folders
from capri_workbench.task import Context


def publish_stable_release(context: Context) -> None:
    number = read_number(context.values["release_number"])
    releases = find_path(context.folders.workspace, context.values["release_folder"])
    target = releases / str(number)
    _refuse_if_taken(target)
    features = latest_run_of(context.values["release_features"], context.input("reports"))
    failed = sum(not job.went_well for job in features.jobs)
    if failed and not context.values["release_despite_failures"]:
        raise InputError(
            f"{failed} jobs of {features.title} did not end well. Correct them, and run it again."
        )
    comparisons = read_list(context.input("list"))
    experiments = experiment_folders(context.folders.results_in)
    if not comparisons or "clean" not in experiments:
        raise InputError(
            "this test has no comparisons, or no experiment clean. Run it whole.", context.input("list")
        )
    folders = context.folders
    outputs = [
        releases,
        context.input("reports"),
        folders.results_in,
        folders.restart_in,
        folders.scratch.parent,
    ]
    code = code_files(
        context,
        [*outputs, *(folder.parent for folder in experiments.values() if folder.parent != folders.workspace)],
    )
    database = database_files(experiments["clean"])

    # The release gets its name last, so that a half-made one never looks published.
    draft = partial_path(target)
    context._send("staged", str(draft))
    draft.mkdir(parents=True)
    done = count(1)

    def advance() -> None:
        context.progress(next(done), len(code) + len(database) + 1)

    try:
        manifest = Manifest(
            number,
            write_archive(draft / number.code_archive, code, advance),
            write_archive(draft / number.database_archive, database, advance),
        )
        is_synthetic = any(comparison.synthetic for comparison in comparisons)
        verdicts = explanation_html(explain_list(context.input("list")))
        texts = {
            MANIFEST: manifest.text(),
            "release_notes.md": release_notes(
                context, manifest, experiments["clean"], previous_release(releases, number), is_synthetic
            ),
            "test_report.html": release_report(number, features, comparisons, verdicts, experiments),
        }
        for name, text in texts.items():
            (draft / name).write_bytes(text.encode("utf-8", "replace"))
        write_checksums(draft)
        _refuse_if_taken(target)
        # A scanner at any of the new files keeps their folder from being renamed.
        patiently(lambda: os.rename(draft, target), SECONDS_FOR_A_JOB)
    finally:
        remove_leftover(str(draft))
    context.note(f"Release {number} is in {target}.")


def _refuse_if_taken(target: Path) -> None:
    if os.path.lexists(target):
        raise InputError("this release exists, and a release never changes. Choose a higher number.", target)
