# batchfiles/policy_mix_study.txt builds the baseline and runs this study. The ranges are assumptions.
# With the data of a single country, put its name in the place of World.
version: 1
description: What moves the world's welfare, emissions and trade in 2035
task: Run scenario
settings:
  Scenario description: policy_mix
factors:
  tariffCut: {file: scenario, value: tariff_cut, min: 0, max: 100}
  carbonTax: {file: scenario, value: carbon_tax, min: 0, max: 80}
  productivity: {file: scenario, value: productivity, min: -2, max: 2}
design: {method: lhs, draws: 30, seed: 1}
indicators:
  welfare: {file: result, symbol: p_cube, labels: [ev, World, total, "2035"]}
  emissions: {file: result, symbol: p_cube, labels: [emissions, World, total, "2035"]}
  exports: {file: result, symbol: p_cube, labels: [exports, World, total, "2035"]}
