# The bundled open model. docs/model.md describes it.
version: 1
name: CAPRI open model
include: [capri_market, capri_national, capri_regional, capri_supply, capri_results, stability_tasks, release_tasks]

worksteps:
  Installation: []
  Build database:
    - Prepare FAOSTAT database
    - Build global database
    - Prepare national database
    - Finish national database
    - Compile RDP data
    - Build regional time series
    - Build regional database
  Generate baseline: [Generate trend projection, Baseline calibration market model]
  Run scenario: []
  Tests and Reporting: []
