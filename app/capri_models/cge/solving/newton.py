"""Damped Newton and Broyden iterations, and continuation for shocks that they do not reach at once."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from capri_models.cge.solving.closure import Closure, Point
from capri_models.cge.solving.factoring import Factoriser, Inverse
from capri_models.cge.solving.outcomes import Floats, Iteration

METHODS = ("newton", "broyden")

STEP_LENGTHS = tuple(0.5**halvings for halvings in range(11))
SUFFICIENT_DECREASE = 1e-4
SHORT_STEP = 0.1
MOST_SHORT_STEPS = 5
MOST_UPDATES = 20
REUSE_BELOW = 0.02  # factors are kept while each step cuts the residual to this share
WAYPOINT_TOLERANCE = 1e-7
SMALLEST_STRIDE = 1e-4
MOST_STRIDES = 200


class Reason(Enum):
    UNDEFINED = auto()
    NO_DERIVATIVE = auto()
    SINGULAR = auto()
    STALLED = auto()
    OUT_OF_ITERATIONS = auto()


class NotSolvedError(Exception):
    def __init__(self, reason: Reason, point: Point) -> None:
        super().__init__(reason)
        self.reason = reason
        self.point = point


class BroydenInverse:
    """The factors of an earlier Jacobian, corrected by a rank-one update for each step since."""

    def __init__(self, inverse: Inverse, sizes: Floats, magnitudes: Floats) -> None:
        self._inverse, self._sizes, self._magnitudes = inverse, sizes, magnitudes
        self.updates: list[tuple[Floats, Floats]] = []

    def __call__(self, residuals: Floats) -> Floats:
        step = self._magnitudes * self._inverse(residuals / self._sizes)
        for correction, direction in self.updates:
            step += correction * np.sum(direction * step)
        return step

    def update(self, step: Floats, change: Floats) -> None:
        predicted, direction = self(change), step / self._magnitudes**2
        self.updates.append(((step - predicted) / np.sum(direction * predicted), direction))


@dataclass
class Search:
    """One solve, with its counts."""

    closure: Closure
    factoriser: Factoriser
    method: str
    max_iterations: int
    on_iteration: Callable[[Iteration], object] | None
    iterations: int = 0
    factorisations: int = 0
    steps: int = 0
    reached: float = 0.0  # the share of the shock that is solved

    def converge(
        self, inputs: Floats, tolerance: float, offset: Floats | float = 0.0, share: float = 1.0
    ) -> Point:
        point = self.closure.at(inputs, offset)
        if not np.isfinite(point.worst):
            raise NotSolvedError(Reason.UNDEFINED, point)
        inverse: BroydenInverse | None = None
        first, short_steps = self.iterations, 0
        while point.worst > tolerance:
            if self.iterations - first >= self.max_iterations:
                raise NotSolvedError(Reason.OUT_OF_ITERATIONS, point)
            found = self._descend(point, -inverse(point.residuals), offset, (1.0,)) if inverse else None
            if inverse is None or found is None:
                inverse = self._factorise(point)
                found = self._descend(point, -inverse(point.residuals), offset, STEP_LENGTHS)
            if found is None or short_steps == MOST_SHORT_STEPS:
                raise NotSolvedError(Reason.STALLED, point)
            previous, (point, length) = point, found
            short_steps += length < SHORT_STEP
            if self.method == "broyden" and length == 1 and len(inverse.updates) < MOST_UPDATES:
                step = (point.inputs - previous.inputs)[self.closure.columns]
                inverse.update(step, point.residuals - previous.residuals)
            elif point.worst > REUSE_BELOW * previous.worst:
                inverse = None
            self.iterations += 1
            if self.on_iteration:
                self.on_iteration(Iteration(self.iterations, point.worst, length, share))
        self.steps += 1
        self.reached = share
        return point

    def follow(self, origin: Floats, target: Floats, tolerance: float) -> Point:
        """Moves the inputs from origin to target in strides, while the origin's residuals shrink to zero."""
        columns = self.closure.columns
        start = self.closure.at(origin)
        if not np.isfinite(start.worst):
            raise NotSolvedError(Reason.UNDEFINED, start)
        point, stride, slope = start, 0.5, np.zeros(len(columns))
        attempts = 0
        while self.reached < 1:
            reached, iterations = self.reached, self.iterations
            share = min(1.0, reached + stride)
            stride = share - reached
            inputs = target + (1 - share) * (origin - target)
            inputs[columns] = self.closure.moved(point.inputs, stride * slope)[columns]
            attempts += 1
            try:
                accuracy = tolerance if share == 1 else max(tolerance, WAYPOINT_TOLERANCE)
                found = self.converge(inputs, accuracy, (1 - share) * start.residuals, share)
            except NotSolvedError:
                stride /= 4
                if stride < SMALLEST_STRIDE or attempts >= MOST_STRIDES:
                    raise
                continue
            point, slope = found, (found.inputs - point.inputs)[columns] / stride
            if self.iterations - iterations <= self.max_iterations / 2:
                stride *= 2
        return point

    def _factorise(self, point: Point) -> BroydenInverse:
        matrix = self.closure.scaled_jacobian(point)
        if not np.isfinite(matrix.data).all():
            raise NotSolvedError(Reason.NO_DERIVATIVE, point)
        self.factorisations += 1
        inverse = self.factoriser.factorise(matrix)
        if inverse is None:
            raise NotSolvedError(Reason.SINGULAR, point)
        return BroydenInverse(inverse, point.sizes, self.closure.magnitudes(point.inputs))

    def _descend(
        self, point: Point, step: Floats, offset: Floats | float, lengths: tuple[float, ...]
    ) -> tuple[Point, float] | None:
        """The first of the step lengths that lowers the scaled residuals."""
        for length in lengths:
            trial = self.closure.at(self.closure.moved(point.inputs, length * step), offset)
            # One scale for both points, so that a flow that starts from zero does not block the step.
            sizes = np.maximum(point.sizes, trial.sizes)
            before, after = (np.sum((at.residuals / sizes) ** 2) for at in (point, trial))
            if after <= (1 - SUFFICIENT_DECREASE * length) * before:
                return trial, length
        return None
