"""What an explanation holds. Its fields are the keys of its JSON."""

import math
from dataclasses import dataclass, field
from enum import StrEnum

from capri_workbench.errors import InputError
from capri_workbench.names import shortened
from capri_workbench.stability.histogram import CLASSES


class Verdict(StrEnum):
    REPRODUCIBLE = "reproducible"
    NOT_REPRODUCIBLE = "not reproducible"
    START_VALUES = "sensitive to start values"
    SOLVER = "sensitive to the solver version"
    MACHINE = "sensitive to the machine"
    UNKNOWN = "differs for an unknown cause"
    UNCHANGED = "unchanged"
    UNTESTED = "not tested"

    @property
    def is_good(self) -> bool:
        return self in (Verdict.REPRODUCIBLE, Verdict.UNCHANGED)


@dataclass(frozen=True, kw_only=True)
class Options:
    """A record has moved if it is in `lowest_class` and its absolute deviation is above `floor`."""

    lowest_class: str = ">0.001"
    floor: float = 0.0
    top: int = 10
    findings_per_task: int = 3
    # Past these, the verdicts stand and the details are left out.
    max_records: int | None = None
    max_seconds: float | None = None


REPORT_OPTIONS = Options(top=5, max_records=5_000_000, max_seconds=60.0)


def read_class(typed: str) -> str:
    name = typed.strip().lower().removeprefix(">")
    for known in CLASSES:
        if known.removeprefix(">") == ("zero" if name == "0" else name):
            return known
    names = ", ".join(known.removeprefix(">") for known in CLASSES)
    raise InputError(f'"{shortened(typed)}" is no class of the histogram. Choose one of {names}.')


def read_floor(typed: str) -> float:
    try:
        floor = float(typed.strip() or 0)
    except ValueError:
        floor = math.nan
    if not 0 <= floor < math.inf:
        raise InputError(f'the floor "{shortened(typed)}" is not a number from 0 up, such as 0.001 or 1e-6.')
    return floor


@dataclass(frozen=True)
class Record:
    """A value is a number, a special value's name, or None for no record. An infinite deviation is None."""

    labels: list[str]
    first: float | str | None
    second: float | str | None
    absolute: float | None
    relative: float | None


@dataclass(frozen=True)
class HotLabel:
    """A label with its share of the deviations, and its share of all records."""

    dimension: str
    label: str
    count: int
    share: float
    record_share: float


@dataclass(frozen=True)
class Combination:
    labels: list[str]
    count: int
    share: float


@dataclass(frozen=True)
class Concentration:
    """`combinations` have a label for each of `dimensions`. `share` is what the sentence covers."""

    sentence: str
    labels: list[HotLabel] = field(default_factory=list)
    dimensions: list[str] = field(default_factory=list)
    combinations: list[Combination] = field(default_factory=list)
    share: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Finding:
    """The deviations of one comparison."""

    experiment: str
    symbol: str
    file1: str
    file2: str
    lowest_class: str
    count: int
    dimensions: list[str]
    concentration: Concentration
    largest: list[Record]


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """One experiment of one task. `different` and `moved` leave out what the floor hides."""

    reference: str
    experiment: str
    points_to: Verdict
    compared: int
    different: int
    moved: int
    below_floor: int = 0


@dataclass(frozen=True)
class Step:
    checkpoint: str
    symbol: str
    count: int


@dataclass(frozen=True, kw_only=True)
class Source:
    """The job in which a task's difference starts, and the first of its result files that shows it."""

    task: str
    item: str
    job: str
    reference: str
    experiment: str
    reference_folder: str
    experiment_folder: str
    file: str
    symbol: str
    sentence: str = ""
    first_difference: Step | None = None
    first_movement: Step | None = None


@dataclass(frozen=True, kw_only=True)
class TaskExplanation:
    task: str
    verdict: Verdict
    reason: str
    evidence: list[Evidence]
    also: list[Verdict] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    inherited_from: list[str] = field(default_factory=list)
    source: Source | None = None
    further_sources: list[Source] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    @property
    def title(self) -> str:
        return self.verdict.capitalize() + (" (inherited)" if self.inherited_from else "")

    @property
    def sentences(self) -> list[str]:
        sources = filter(None, (self.source, *self.further_sources))
        return [self.reason, *self.remarks, *(source.sentence for source in sources)]

    @property
    def headline(self) -> str:
        return f"{self.title}. {self.reason}"


@dataclass(frozen=True, kw_only=True)
class Chain:
    """How one experiment's difference travels through the tasks of a chained test."""

    experiment: str
    starts_in: list[str]
    carries_to: list[str]
    fades_in: list[str]
    sentence: str


@dataclass(frozen=True, kw_only=True)
class Explanation:
    lowest_class: str
    floor: float
    synthetic: bool
    tasks: list[TaskExplanation]
    chains: list[Chain]
    warnings: list[str]
