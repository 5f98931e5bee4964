# batchfiles/policy_mix_study.txt builds the baseline and runs this study. The ranges are assumptions.
version: 1
description: What moves the world's emissions, cropland and forest in 2050
task: Run scenario
settings:
  Scenario description: policy_mix
factors:
  carbonPrice: {file: scenario, value: carbon_price.2050, min: 0, max: 100}
  dietShift: {file: scenario, value: diet_shift.2050, min: 0, max: 30}
  tariffCut: {file: scenario, value: trade_liberalisation.2050, min: 0, max: 100}
design: {method: lhs, draws: 30, seed: 1}
indicators:
  emissions: {file: result, symbol: p_emissions, labels: [World, Total, "2050"]}
  cropland: {file: result, symbol: p_landCover, labels: [World, cropland, "2050"]}
  forest: {file: result, symbol: p_landCover, labels: [World, "*forest", "2050"]}
