"""Times the equilibrium model's baseline over 15 periods, and again with ten times the variables."""

import sys
import time

from timing import seconds, show

PERIODS = 15
SIZES = {"standard": (10, 10), "large": (24, 27)}


def baseline(regions, sectors):
    from capri_models.cge.calibration import calibrate
    from capri_models.cge.data.synthetic import synthetic_database
    from capri_models.cge.diagnostics import check_walras
    from capri_models.cge.simulation import run_baseline
    from capri_models.cge.specification import Closure, growth_of

    database = synthetic_database(regions, sectors, seed=1)
    years = range(database.base_year, database.base_year + PERIODS + 1)
    economy = calibrate(database)
    solutions = run_baseline(economy, Closure(), growth_of(database, years))
    walras = check_walras(economy, solutions)
    print(
        f"{regions} regions, {sectors} sectors: {sum(map(len, solutions[0].variables.values()))} variables, "
        f"{sum(solution.iterations for solution in solutions)} iterations, Walras {walras.worst:.1g}, "
        f"{time.process_time():.1f} CPU seconds",
        flush=True,
    )
    if not walras.passed:
        sys.exit(walras.summary)


def main():
    peer = seconds([sys.executable, "-c", "import pyomo.environ, scipy.sparse.linalg"], repeats=3)
    standard = seconds([sys.executable, __file__, "standard"], repeats=3)
    show("10 regions, 10 sectors, 15 periods", standard, 30, "importing Pyomo and SciPy", peer)
    began = time.perf_counter()
    baseline(*SIZES["large"])
    large = time.perf_counter() - began
    print(f"Ten times the variables: {large:.4g} s; {large / standard:.1f} x the standard size")


if __name__ == "__main__":
    baseline(*SIZES[sys.argv[1]]) if sys.argv[1:] else main()
