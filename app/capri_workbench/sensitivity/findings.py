"""What a study found. It is plain data, so that the window and the report can show it without fitting."""

from dataclasses import dataclass, field
from typing import NamedTuple

from capri_workbench.sensitivity.study import Model

FINDINGS_VERSION = 1


class LostDraw(NamedTuple):
    """`state` is failed, infeasible or not run."""

    number: int
    state: str
    reason: str


class Coefficient(NamedTuple):
    """In the factors' own units. `step` is "decision" or "outcome" in Heckman's model, and else empty."""

    term: str
    estimate: float
    error: float
    p_value: float
    step: str = ""


class Importance(NamedTuple):
    """Sobol's first-order and total index, or Morris's sigma and mu*. `margin` is that of `total`, at 95%."""

    factor: str
    first: float
    total: float
    margin: float = 0.0


class Curve(NamedTuple):
    """The response to one factor, with its 95% band. For a choice, `x` counts the `labels`."""

    factor: str
    x: list[float]
    y: list[float]
    low: list[float]
    high: list[float]
    labels: list[str]


@dataclass(frozen=True, kw_only=True)
class MetaModel:
    """Where none could be fitted, `fault` says why, and the rest may be empty.

    `predicted` is cross-validated, and goes with `actual` and `draws`. `ranking` has the most important
    factor first. `ranking_titles` name its `first` and `total`, and `ranking_source` says their origin.
    """

    indicator: str
    model: Model
    fault: str = ""
    notes: list[str] = field(default_factory=list)
    measures: dict[str, float] = field(default_factory=dict)
    coefficients: list[Coefficient] = field(default_factory=list)
    ranking: list[Importance] = field(default_factory=list)
    ranking_titles: tuple[str, str] = ("First order", "Total")
    ranking_source: str = ""
    curves: list[Curve] = field(default_factory=list)
    draws: list[int] = field(default_factory=list)
    actual: list[float] = field(default_factory=list)
    predicted: list[float] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True)
class Findings:
    """`notes` hold what the draws' jobs had to say, such as that their data is synthetic."""

    study: str
    task: str
    draws: int
    lost: list[LostDraw]
    notes: list[str]
    models: list[MetaModel]
    # They tell whether the study has changed since.
    design_key: str = ""
    study_key: str = ""
