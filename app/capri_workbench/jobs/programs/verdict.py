"""Judges a GAMS or R job that has ended."""

from capri_workbench.jobs.declared_files import OutputWatch
from capri_workbench.jobs.log_tail import is_error_line, last_lines
from capri_workbench.jobs.programs.commands import listing_path
from capri_workbench.jobs.programs.exit_codes import explain_gams_exit
from capri_workbench.jobs.programs.listing import Listing
from capri_workbench.jobs.records import Ending, JobRecord
from capri_workbench.names import counted


def judged(record: JobRecord, ending: Ending, outputs: OutputWatch) -> Ending:
    """Also fills in the job's findings and notes."""
    if ending.fault or ending.return_code is None:
        return ending
    fault = (
        _gams_fault(record, ending.return_code)
        if record.job.task.language == "gams"
        else _r_fault(record, ending.return_code)
    )
    return Ending(ending.return_code, fault or ("" if record.job.step.compile_only else outputs.fault()))


def _gams_fault(record: JobRecord, code: int) -> str:
    listing = Listing(listing_path(record))
    record.findings = listing.findings
    if listing.non_optimal_count:
        record.notes.append(f"{counted(listing.non_optimal_count, 'solve')} did not end optimal.")
    if code:
        first = next((finding for finding in record.findings if finding.is_error), None)
        return explain_gams_exit(code) + (
            f" {first.message.rstrip('.')}." if first and code in (2, 3) else ""
        )
    return " ".join(f"{finding.message}." for finding in listing.unsolved[:5])


def _r_fault(record: JobRecord, code: int) -> str:
    if not code:
        return ""
    lines = last_lines(record.log)
    start = next((index for index, line in enumerate(lines) if is_error_line(line)), len(lines))
    return " ".join([f"R returned {code}.", *(line.strip() for line in lines[start : start + 2])])
