"""Times the shipped study on the real data, checks its elasticities, and plans 10,000 draws."""

import os
import sys
import tempfile
import time
from pathlib import Path

from capri_workbench.results import read_cube
from capri_workbench.sensitivity.findings_file import read_findings
from capri_workbench.sensitivity.running.planning import plan_study
from capri_workbench.settings.new_workspace import create_workspace
from timing import CAPRI, SHARED, has_shared, seconds, show

CROPS = {"wheat": "SWHE", "barley": "BARL", "potatoes": "POTA", "beet": "SUGB"}
TOLERANCE = 0.05


def elasticities(results):
    """For each crop: that of its meta-model, and the calibrated ones of the regions, weighted by area."""
    baseline = read_cube(results / "capmod/res_2_1717baseline_calNL.gdx", "DATAOUT").to_dict()
    models = read_findings(results / "studies/crop_prices").models
    for (factor, crop), model in zip(CROPS.items(), models, strict=True):
        regions = [key[0] for key in baseline if key[2:4] == (crop, "ELAS")]
        area = baseline["NL", "", crop, "LEVL", "2017"]
        cells = [[baseline[region, "", crop, row, "2017"] for row in ("LEVL", "ELAS")] for region in regions]
        slope = next(term.estimate for term in model.coefficients if term.term == factor)
        yield crop, 100 * slope / area, sum(level * elasticity for level, elasticity in cells) / area


def main():
    with tempfile.TemporaryDirectory() as folder:
        workspace = create_workspace(Path(folder), data=str(SHARED / "capri-2017"))
        batch = (workspace.folder / "batchfiles/crop_price_study.txt").read_text()
        (workspace.folder / "batchfiles/baseline.txt").write_text(batch.partition("task = Run study")[0])
        baseline = seconds([*CAPRI, "batch", "batchfiles/baseline.txt"], folder, repeats=1)
        before = sum(os.times()[2:4])
        study = seconds([*CAPRI, "study", "crop_prices", "--jobs", 2], folder, repeats=1)
        show("200 draws of crop prices", study, 60, "building their baseline", baseline)
        print(f"Processor time: {sum(os.times()[2:4]) - before:.1f} s")
        found = list(elasticities(workspace.setup().results))
        for crop, fitted, calibrated in found:
            print(f"{crop}: elasticity {fitted:.4f}, calibrated {calibrated:.4f}")
        path = workspace.folder / "studies/crop_prices.yaml"
        path.write_text(path.read_text().replace("draws: 200", "draws: 10000"))
        began = time.process_time()
        jobs = len(plan_study(workspace, path).jobs)
        print(f"Designing and planning {jobs:,} jobs: {time.process_time() - began:.1f} s of processor time")
        if any(abs(fitted / calibrated - 1) > TOLERANCE for _, fitted, calibrated in found):
            sys.exit(f"MISSED: an elasticity is off by more than {TOLERANCE:.0%}.")


if __name__ == "__main__" and has_shared("capri-2017"):
    main()
