"""A sensitivity study, as its file states it. Each `line` is a place in that file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from capri_workbench.errors import InputError

STUDY_VERSION = 1

Kind = Literal["uniform", "triangular", "normal", "lognormal", "observed", "choice"]
Method = Literal["lhs", "sobol", "morris"]
Aggregate = Literal["sum", "mean", "min", "max"]
Model = Literal["ols", "logit", "probit", "heckman", "none"]
Terms = Literal["linear", "quadratic", "interactions"]


@dataclass(frozen=True, kw_only=True)
class Target:
    """What a factor changes.

    `setting` alone: that setting, by its title. With `row` and `column`: a cell of that table setting.
    `file` names one of the task's inputs. With `value`: that entry of a YAML file, such as `changes.1.price`.
    With `row` and `column`: that cell of a data table.
    """

    setting: str = ""
    file: str = ""
    value: str = ""
    row: str = ""
    column: str = ""


@dataclass(frozen=True, kw_only=True)
class Distribution:
    """`low` and `high` cut off a normal or log-normal one. `mean` and `deviation` are those of the values."""

    kind: Kind = "uniform"
    low: float | None = None
    high: float | None = None
    mode: float | None = None
    mean: float | None = None
    deviation: float | None = None
    choices: tuple[str, ...] = ()
    observed: tuple[float, ...] = ()
    # The file and the column that `observed` came from, as typed.
    source: tuple[str, str] = ("", "")


@dataclass(frozen=True, kw_only=True)
class Factor:
    """It has a `distribution`, or it `follows` another factor at a constant `difference`."""

    name: str
    target: Target = Target()
    distribution: Distribution | None = None
    follows: str = ""
    difference: float = 0.0
    is_whole: bool = False
    line: int = 0

    @property
    def choices(self) -> tuple[str, ...]:
        return self.distribution.choices if self.distribution else ()

    @property
    def is_drawn(self) -> bool:
        """False for a follower, and for a factor that has one value."""
        if (spread := self.distribution) is None:
            return False
        if spread.kind in ("choice", "observed"):
            return len({*spread.choices, *spread.observed}) > 1
        return spread.deviation != 0 and (spread.low is None or spread.low != spread.high)


@dataclass(frozen=True)
class Rule:
    """Draws for which the condition holds are excluded, such as `cows > 200 and milk < 6000`."""

    text: str
    line: int = 0


@dataclass(frozen=True, kw_only=True)
class Sampling:
    """For Sobol, `draws` is the base sample, and for Morris the trajectories. `target` is in per cent."""

    method: Method = "lhs"
    draws: int = 100
    seed: int = 1
    seconds: float = 1.0
    target: float = 0.05
    line: int = 0


@dataclass(frozen=True, kw_only=True)
class Correlations:
    """Target correlations by pair of factors. Other pairs have none. `source` is their file, as typed."""

    pairs: Mapping[tuple[str, str], float] = field(default_factory=dict)
    source: str = ""
    line: int = 0


@dataclass(frozen=True, kw_only=True)
class Indicator:
    """One number of each draw's results, and how it is modelled.

    `file` is one of the task's declared outputs, or a path or pattern in the draw's result folder. A label
    `*` stands for all. GDX stores no zeros, so `absent` says what no record means in a draw that solved.
    With `above`, the indicator is 1 if the number is above that, and else 0. For Heckman's model, `decision`
    names the yes/no indicator after which this one is seen, and `decision_only` the factors that enter only
    the first step.
    """

    name: str
    file: str = ""
    symbol: str = ""
    labels: tuple[str, ...] = ()
    aggregate: Aggregate = "sum"
    absent: Literal["zero", "missing"] = "zero"
    above: float | None = None
    model: Model = "ols"
    terms: Terms = "interactions"
    decision: str = ""
    decision_only: tuple[str, ...] = ()
    line: int = 0


@dataclass(frozen=True, kw_only=True)
class Study:
    """`settings` are the task's other settings, by title, as they are typed in a batch file."""

    path: Path
    description: str = ""
    task: str = ""
    settings: Mapping[str, str] = field(default_factory=dict)
    factors: tuple[Factor, ...] = ()
    correlations: Correlations = field(default_factory=Correlations)
    rules: tuple[Rule, ...] = ()
    sampling: Sampling = Sampling()
    indicators: tuple[Indicator, ...] = ()
    # The lines of "task" and of each setting's title.
    lines: Mapping[str, int] = field(default_factory=dict, compare=False)

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def drawn(self) -> tuple[Factor, ...]:
        return tuple(factor for factor in self.factors if factor.is_drawn)

    def error(self, message: str, line: int = 0) -> InputError:
        return InputError(message, self.path, line)
