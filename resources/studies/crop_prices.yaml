# batchfiles/crop_price_study.txt builds the baseline and runs this study. See docs/sensitivity.md.
# The ranges and correlations are assumptions. Prices are in per cent above the baseline, so a
# coefficient, times 100 and over the baseline's area, is an elasticity.
version: 1
description: How crop areas in the Netherlands respond to crop prices
task: Run scenario without market model
settings:
  Countries: NL
  Scenario description: crop_prices
  Iteration tracking: OFF
factors:
  wheat: {file: scenario, value: changes.1.price, min: -10, max: 10}
  barley: {file: scenario, value: changes.2.price, min: -10, max: 10}
  potatoes: {file: scenario, value: changes.3.price, min: -10, max: 10}
  beet: {file: scenario, value: changes.4.price, min: -10, max: 10}
correlations:
  wheat: {barley: 0.7}
design: {method: lhs, draws: 200, seed: 1}
indicators:
  wheatArea: {file: result, symbol: DATAOUT, labels: [NL, "", SWHE, LEVL, "2017"]}
  barleyArea: {file: result, symbol: DATAOUT, labels: [NL, "", BARL, LEVL, "2017"]}
  potatoArea: {file: result, symbol: DATAOUT, labels: [NL, "", POTA, LEVL, "2017"]}
  beetArea: {file: result, symbol: DATAOUT, labels: [NL, "", SUGB, LEVL, "2017"]}
