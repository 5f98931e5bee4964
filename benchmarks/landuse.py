"""The land-use model on synthetic worlds. `--large` adds 30 regions and 10,000 land units, which takes long.

All times are processor seconds.
"""

import sys
import time

from capri_models.landuse.calibration import calibrate_production, calibrate_trade
from capri_models.landuse.recursion import solve_periods
from capri_models.landuse.synthetic import synthetic_world
from timing import show


def calibrated(**size):
    world = synthetic_world(**size)
    began = time.process_time()
    calibration = calibrate_trade(world, calibrate_production(world))
    print(f"Calibrating {len(world['units']):,} land units: {time.process_time() - began:.1f} s", flush=True)
    return world, calibration


def default_world():
    world, calibration = calibrated()
    began = time.process_time()
    warm = solve_periods(world, calibration, range(2000, 2051, 10))
    reused = time.process_time() - began
    cold = solve_periods(world, calibration, [2000])
    cold += [
        solve_periods(world, calibration, [before.year + 10], previous=before)[0] for before in warm[:-1]
    ]
    show("2000-2050", reused, 30, "a new model for each period", time.process_time() - began - reused)
    for name, solutions in (("From the last basis", warm[1:]), ("Cold", cold[1:])):
        iterations, seconds = sum(s.iterations for s in solutions), sum(s.solver_seconds for s in solutions)
        print(f"{name}, 2010-2050: {iterations:,} iterations, {seconds:.2f} s in the solver")


def large_world():
    """The first period's time holds building the Pyomo model, compiling it, and reading the results."""
    world, calibration = calibrated(regions=30, units=10_000)
    marks = [time.process_time()]

    def report(solution):
        marks.append(time.process_time())
        total = marks[-1] - marks[-2]
        print(
            f"{solution.year}: {len(solution.basis.rows):,} rows, {len(solution.basis.columns):,} columns, "
            f"{solution.iterations:,} iterations, {total:.1f} s, "
            f"{1 - solution.solver_seconds / total:.1%} outside the solver (target: under a third)",
            flush=True,
        )

    solve_periods(world, calibration, [2010, 2020], on_period=report)


if __name__ == "__main__":
    default_world()
    if "--large" in sys.argv:
        large_world()
