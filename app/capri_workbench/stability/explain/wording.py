"""The phrases that the viewer, the report and the command line share."""

from collections.abc import Sequence

from capri_workbench.names import counted
from capri_workbench.stability.explain.model import (
    Concentration,
    Evidence,
    Explanation,
    Finding,
    Record,
    Verdict,
)
from capri_workbench.stability.tables import share_text

VALUE_HEADINGS = ("File 1", "File 2", "Absolute", "Relative")
EVIDENCE_HEADINGS = ("Experiment", "Varies", "Compared", "Differ", "Moved")
_VARIES = {
    Verdict.NOT_REPRODUCIBLE: "nothing",
    Verdict.START_VALUES: "start values",
    Verdict.SOLVER: "solver",
    Verdict.MACHINE: "machine",
}


def listed(names: Sequence[str], limit: int = 6) -> str:
    if len(names) > limit:
        names = [*names[: limit - 1], f"{len(names) - limit + 1} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def label_text(label: str) -> str:
    return label or '""'


def deviations_text(lowest_class: str) -> str:
    special = {">zero": "deviations", "infinite": "infinite deviations"}
    return special.get(lowest_class, f"deviations above {lowest_class[1:]}")


def beyond_text(lowest_class: str) -> str:
    return {">zero": "at all", "infinite": "infinitely"}.get(lowest_class, f"by more than {lowest_class[1:]}")


def percent(share: float) -> str:
    return f"{share:.0%}" if 0.1 <= share < 0.995 else share_text(share)


def rule_text(explanation: Explanation) -> str:
    rule = f"A record has moved if it differs {beyond_text(explanation.lowest_class)}"
    rule += ", relative to file 1." if explanation.lowest_class[1].isdigit() else "."
    return rule + (
        f" Absolute deviations up to {explanation.floor:g} are left out." if explanation.floor else ""
    )


def evidence_cells(evidence: Evidence) -> list[str]:
    counts = (f"{count:,}" for count in (evidence.compared, evidence.different, evidence.moved))
    return [evidence.experiment or "file 2", _VARIES.get(evidence.points_to, "unknown"), *counts]


def finding_title(finding: Finding) -> str:
    where = f"{finding.symbol} in {finding.file2}"
    return f"{where}: {counted(finding.count, 'record')} with {deviations_text(finding.lowest_class)}"


def record_cells(record: Record) -> list[str]:
    """The values get as many digits as it takes to tell them apart."""
    values = record.first, record.second
    for digits in (7, 10, 13, 17):
        first, second = (f"{v:.{digits}g}" if isinstance(v, float) else v or "no record" for v in values)
        if first != second:
            break
    deviations = ("infinite" if d is None else f"{d:.3g}" for d in (record.absolute, record.relative))
    return [*record.labels, first, second, *deviations]


def concentration_lines(concentration: Concentration) -> list[str]:
    """What stands behind the sentence."""
    by_dimension: dict[str, list[str]] = {}
    for hot in concentration.labels:
        shares = f"{percent(hot.share)} of deviations, {percent(hot.record_share)} of records"
        by_dimension.setdefault(hot.dimension, []).append(f"{label_text(hot.label)} ({shares})")
    lines = [f"{dimension}: {', '.join(labels)}" for dimension, labels in by_dimension.items()]
    if len(concentration.dimensions) > 1 and len(concentration.combinations) > 1:
        parts = (
            f"{'.'.join(map(label_text, combination.labels))} ({percent(combination.share)})"
            for combination in concentration.combinations
        )
        lines.append(f"{'.'.join(concentration.dimensions)}: {', '.join(parts)}")
    return lines
