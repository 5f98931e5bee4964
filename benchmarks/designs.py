"""Times `capri design` beside the FarmDyn documentation's method: repeat Iman-Conover, and keep the best.

python benchmarks/designs.py [SECONDS]    how long that method may search (default: 10)
"""

import json
import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy.stats import qmc

from capri_workbench.sensitivity.sampling.correlation import iman_conover, normal_scores
from capri_workbench.sensitivity.sampling.making import make_design
from capri_workbench.sensitivity.study import Correlations, Distribution, Factor, Sampling, Study
from timing import CAPRI, SHARED, has_shared, seconds

CROPS = "published/farmdyn_price_correlation.json"


def deviation(values, target):
    return 100 * np.sqrt(((np.corrcoef(values.T) - target) ** 2).sum() / len(target))


def best_of_repeats(target, draws, allowed):
    engine, found, deadline = qmc.LatinHypercube(len(target), seed=1), [], time.perf_counter() + allowed
    while not found or time.perf_counter() < deadline:
        sample = engine.random(draws)
        found.append(deviation(iman_conover(sample, normal_scores(sample), target), target))
    return min(found), len(found)


def in_process(names, target, draws, seed):
    factors = tuple(Factor(name=name, distribution=Distribution(low=0, high=1)) for name in names)
    pairs = {(names[a], names[b]): target[a, b] for a in range(len(names)) for b in range(a)}
    sampling = Sampling(draws=draws, seed=seed)
    study = Study(path=Path(), factors=factors, correlations=Correlations(pairs=pairs), sampling=sampling)
    began = time.perf_counter()
    values = make_design(study).values
    return time.perf_counter() - began, deviation(values, target)


def measure(title, target, draws, seeds, allowed):
    names = [f"f{number}" for number in range(len(target))]
    with tempfile.TemporaryDirectory() as folder:
        rows = [",".join([name, *map(str, row)]) for name, row in zip(names, target.tolist(), strict=True)]
        Path(folder, "m.csv").write_text("\n".join([",".join(["", *names]), *rows]))
        flags = ["--correlation", "m.csv", "--draws", draws, "--seed", 1, "--to", "out.csv", "--force"]
        whole = seconds([*CAPRI, "design", *flags], folder, repeats=3)
        written = deviation(np.loadtxt(Path(folder, "out.csv"), delimiter=",", skiprows=1), target)
    times, deviations = zip(*(in_process(names, target, draws, seed) for seed in range(seeds)), strict=True)
    peer, repeats = best_of_repeats(target, draws, allowed)
    print(
        f"{title}: the command takes {whole:.2f} s and writes a mean deviation of {written:.3f}%. "
        f"Over {seeds} seeds the design takes {statistics.median(times):.3f} s, and the worst is "
        f"{max(deviations):.3f}%. The best of {repeats:,} repeats in {allowed:g} s is {peer:.2f}%.",
        flush=True,
    )


if __name__ == "__main__":
    allowed = float(sys.argv[1]) if sys.argv[1:] else 10
    if has_shared(CROPS):
        crops = np.array(json.loads((SHARED / CROPS).read_text())["inputs"]["correlation"])
        measure("Nine crops, 100 draws (target: under 0.1% with 1 s of search)", crops, 100, 50, allowed)
    chain = 0.6 ** abs(np.subtract.outer(range(50), range(50)))
    measure("50 factors, 10,000 draws (target: 10 s)", chain, 10_000, 3, allowed)
