# The bundled open model. docs/model.md describes it.
version: 1
name: CAPRI open model
include: [capri_market, capri_national, capri_regional, capri_supply, stability_tasks, release_tasks]

worksteps:
  Installation: []
  Build database: []
  Generate baseline: []
  Run scenario: []
  Tests and Reporting: []
