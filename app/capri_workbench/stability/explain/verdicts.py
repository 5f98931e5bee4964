"""One verdict for a task, from the pattern of its differences across the experiments."""

import re
from collections.abc import Sequence

from capri_workbench.names import counted
from capri_workbench.stability.explain.model import Evidence, TaskExplanation, Verdict
from capri_workbench.stability.explain.wording import beyond_text, listed

_REFERENCE = r"restart\d*"
_NAMES = {
    Verdict.NOT_REPRODUCIBLE: _REFERENCE,
    Verdict.START_VALUES: r"clean|rnd\d*",
    Verdict.SOLVER: r"solver\d*|oldgams|newgams|g\d{3}",
    Verdict.MACHINE: r"oldmach",
}
# A variation adds a cause of its own if it moves this many times as many records as a mere repeat.
_BEYOND_REPEAT = 10


def cause_of(reference: str, experiment: str) -> Verdict:
    """Each known experiment varies one thing against a restart. Any other pair proves nothing."""
    for base, other in ((reference, experiment), (experiment, reference)):
        for cause, pattern in _NAMES.items():
            if re.fullmatch(_REFERENCE, base, re.I) and re.fullmatch(pattern, other, re.I):
                return cause
    return Verdict.UNKNOWN


def judged(task: str, evidence: Sequence[Evidence], lowest_class: str) -> TaskExplanation:
    verdict, beyond = _verdict(evidence), beyond_text(lowest_class)
    repeats = [e for e in evidence if e.points_to is Verdict.NOT_REPRODUCIBLE and e.compared]
    chance = max((e.moved for e in repeats), default=0)
    others = [e for e in _by_movement(evidence) if e.moved and e.points_to is not verdict]
    own = [e for e in others if e.moved >= _BEYOND_REPEAT * chance]
    remarks = []
    if masked := [e for e in others if e not in own]:
        remarks.append(f"The movement in {_names(masked)} shows no further cause, as a repeat moves too.")
    also = list(dict.fromkeys(e.points_to for e in own))
    remarks += [
        f"Also {cause}: {listed([_moves(e) for e in own if e.points_to is cause])}." for cause in also
    ]
    if verdict is not Verdict.NOT_REPRODUCIBLE and any(e.different for e in repeats):
        remarks.append(f"A repeat differs too, though never {beyond}, so no run repeats exactly.")
    if not repeats and verdict in (Verdict.START_VALUES, Verdict.SOLVER, Verdict.MACHINE):
        remarks.append("There is no repeat, such as restart2, so the task may also be not reproducible.")
    if verdict is Verdict.UNKNOWN and any(e.experiment for e in evidence if e.moved):
        remarks.append("The files' names do not say what was varied, so no cause is given.")
    if hidden := sum(e.below_floor for e in evidence):
        remarks.append(f"The floor leaves out {counted(hidden, 'difference')}.")
    return TaskExplanation(
        task=task,
        verdict=verdict,
        reason=_reason(verdict, evidence, beyond),
        evidence=list(evidence),
        also=also,
        remarks=remarks,
    )


def witnesses(task: TaskExplanation) -> list[Evidence]:
    """The experiment that shows each cause best, with the verdict's first."""
    best = _by_movement([e for e in task.evidence if e.different])
    causes = (task.verdict, *task.also)
    found = (next((e for e in best if e.points_to is cause), None) for cause in causes)
    return [e for e in found if e] or best[:1]


def _by_movement(evidence: Sequence[Evidence]) -> list[Evidence]:
    return sorted(evidence, key=lambda e: (-e.moved, -e.different))


def _verdict(evidence: Sequence[Evidence]) -> Verdict:
    if not any(e.compared for e in evidence):
        return Verdict.UNTESTED
    known = [e for e in _by_movement(evidence) if e.points_to is not Verdict.UNKNOWN and e.compared]
    repeats = [e for e in known if e.points_to is Verdict.NOT_REPRODUCIBLE]
    if any(e.moved for e in repeats):
        return Verdict.NOT_REPRODUCIBLE
    if known and known[0].moved:
        return known[0].points_to
    if any(e.moved for e in evidence):
        return Verdict.UNKNOWN
    # Another solver may round differently. The same run, done twice, has no such excuse.
    if any(e.different for e in repeats):
        return Verdict.NOT_REPRODUCIBLE
    return Verdict.REPRODUCIBLE if known else Verdict.UNCHANGED


def _reason(verdict: Verdict, evidence: Sequence[Evidence], beyond: str) -> str:
    if verdict is Verdict.UNTESTED:
        return "The files hold no records to compare."
    parts = []
    if moved := [e for e in _by_movement(evidence) if e.moved and e.points_to is verdict]:
        parts.append(f"Records that differ {beyond}: {listed([_moves(e) for e in moved])}.")
    if noisy := [e for e in evidence if e.different and not e.moved]:
        parts.append(f"Small differences only, none {beyond}: {_names(noisy)}.")
    if quiet := [e for e in evidence if e.below_floor and not e.different]:
        parts.append(f"Differences below the floor only: {_names(quiet)}.")
    if same := [e for e in evidence if e.compared and not e.different and not e.below_floor]:
        parts.append(f"Identical: {_names(same)}.")
    return " ".join(parts)


def _moves(evidence: Evidence) -> str:
    return f"{evidence.moved:,} of {evidence.compared:,} in {_names([evidence])}"


def _names(evidence: Sequence[Evidence]) -> str:
    return listed([e.experiment or "file 2" for e in evidence])
