# The workbench adds this workstep to every definition. See docs/sensitivity.md.
version: 1
name: Sensitivity analysis
include: [folders]
worksteps:
  Sensitivity analysis: [Design study, Run study]

controls:
  study:
    type: file
    title: Study
    base: "{workspace}/studies"
    filter: "*.yaml"
    required: true
    help: The name of a file in the workspace's folder "studies", or a path.
  study_only_collect:
    type: flag
    title: Only collect
    test: false
    help: Start no draw. Gather the results that are there, and fit the meta-models again.

tasks:
  Design study:
    help: Makes the study's draws, and writes them with their scatter matrix. No draw runs.
    python: capri_workbench.sensitivity.running.study_jobs:publish_design
    controls: [study, override_results_out]
  Run study:
    help: >-
      Runs the study's task once for each draw, collects the factors and indicators in one table, and fits the
      meta-models.
    python: capri_workbench.sensitivity.running.study_jobs:collect_results
    controls: [study, study_only_collect, override_results_in, override_results_out, override_restart_in]
