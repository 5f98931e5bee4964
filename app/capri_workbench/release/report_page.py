"""The test report of a release, as one self-contained page."""

import json
import platform
import time
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from html import escape
from itertools import groupby
from pathlib import Path

from capri_workbench import __version__
from capri_workbench.errors import InputError
from capri_workbench.files import read_text
from capri_workbench.jobs.job_notes import read_job_notes
from capri_workbench.jobs.records import duration_text
from capri_workbench.jobs.run_summary import JobSummary, RunSummary
from capri_workbench.release.manifest import Number
from capri_workbench.report.histogram import histogram_html
from capri_workbench.report.jobs_table import pairs_html
from capri_workbench.settings.setup import processor_count
from capri_workbench.shipped import shipped
from capri_workbench.stability import Comparison


def release_report(
    number: Number,
    features: RunSummary,
    comparisons: Sequence[Comparison],
    verdicts: str,
    experiments: dict[str, Path],
) -> str:
    """`verdicts` is HTML."""
    failed = sum(not job.went_well for job in features.jobs)
    outcome = (
        f"{failed:,} of {len(features.jobs):,} jobs did not end well"
        if failed
        else f"All {len(features.jobs):,} jobs ended well"
    )
    began = time.strftime("%Y-%m-%d %H:%M", time.localtime(features.began))
    return "\n".join(
        (
            '<!DOCTYPE html><html lang="en"><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width">',
            f"<title>Test report of release {number}</title>",
            f"<style>{shipped('resources/report.css').read_text(encoding='utf-8')}</style>",
            f"<h1>Test report of release {number}</h1>",
            "<h2>Stability</h2>",
            f'<section id="histogram">{histogram_html(comparisons)}</section>',
            verdicts,
            "<h2>Supported features</h2>",
            f'<p class="verdict {"failed" if failed else "ok"}">{outcome}, in the run of '
            f"{escape(features.title)} on {escape(features.machine)} that began {began}.</p>",
            _features_table(features.jobs),
            "<h2>Versions and machine</h2>",
            pairs_html(
                _publisher(features) | {f"Experiment {n}": _made_with(f) for n, f in experiments.items()}
            ),
        )
    )


def _features_table(jobs: Iterable[JobSummary]) -> str:
    rows = ['<table class="jobs"><tr><th>Line<th>Task<th>Jobs<th>Return codes<th>Time<th>Covers']
    for (line, task), group in groupby(jobs, key=lambda job: (job.line, job.task)):
        members = list(group)
        outcomes = Counter((job.state, job.return_code) for job in members)
        codes = ", ".join(
            f'<span class="state {escape(state)}">{escape(str(state if code is None else code))}'
            f"{' (failed)' * (code == 0 and state == 'failed')}</span> × {count}"
            for (state, code), count in outcomes.items()
        )
        covers = ", ".join(
            job.detail + " (only compiled)" * job.compile_only for job in members if job.detail
        )
        time_taken = duration_text(sum(job.seconds for job in members))
        rows.append(
            f"<tr><td>{line}<td>{escape(task)}<td>{len(members)}<td>{codes}<td>{time_taken}<td>{escape(covers)}"
        )
    return "".join(rows) + "</table>"


def _publisher(features: RunSummary) -> dict[str, object]:
    facts: dict[str, object] = {
        "Published": f"{time.strftime('%Y-%m-%d')} with CAPRI Workbench {__version__}",
        "Python": platform.python_version(),
        "Machine": f"{platform.node()}, {platform.platform()}, {processor_count()} processors",
    }
    programs = sorted({job.program for job in features.jobs if job.program})
    return facts | ({"Programs": ", ".join(programs)} if programs else {})


def _made_with(folder: Path) -> str:
    """From the provenance beside an experiment's results, or else from the notes of its jobs."""
    facts: dict[str, None] = {}
    for path in sorted(folder.rglob("*.provenance.json")):
        with suppress(InputError, ValueError, LookupError, TypeError, AttributeError):
            made = json.loads(read_text(path))
            facts[f"machine {made['machine']}"] = facts[f"Python {made['python']}"] = None
            facts[f"vector instructions {made['vector_instructions']}"] = None
            facts |= dict.fromkeys(
                f"{name} {version}" for name, version in made["libraries"].items() if version
            )
    facts |= dict.fromkeys(
        note.keywords["gamsexe"] for note in read_job_notes(folder) if note.keywords.get("gamsexe")
    )
    return ", ".join(facts) or "not recorded"
