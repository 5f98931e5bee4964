# Publishing a stable release. See docs/release.md.
version: 1
name: Stable release
include: [stability_tasks]
worksteps:
  Tests and Reporting: [Publish stable release]

controls:
  release_number:
    type: text
    title: Release number
    default: 1.0
    required: true
    help: Main and maintenance number, as in 3.0. A number that has been published is refused.
  release_remarks:
    type: text
    title: Remarks for the release notes
  release_folder:
    type: folder
    title: Releases folder
    default: releases
    required: true
    help: Gets one folder for each release. The notes compare with the highest lower number in it.
  release_features:
    type: text
    title: Batch file of supported features
    default: supported_features.txt
    required: true
    help: The test report lists the return codes of its latest run.
  release_despite_failures:
    type: flag
    title: Publish although supported features failed
  release_list:
    type: file
    title: File containing list of comparisons
    default: all_comparisons.txt
    base: "{results_in}/stability"
    filter: "*.txt"
    required: true
    help: The stability test to publish. Its experiment clean becomes the release's database.

tasks:
  Publish stable release:
    help: >
      Writes the test report, the release notes, and two archives with checksums: the code with its raw data,
      and the database of the experiment clean. Run the supported features and the stability test first.
    python: capri_workbench.release.publishing:publish_stable_release
    controls:
      - release_number
      - release_remarks
      - release_folder
      - release_features
      - release_despite_failures
      - release_list
      - override_results_in
    reads:
      list: "{release_list:.txt}"
      definition: "{definition}"
      model: {path: "{model}", optional: true}
      reports: {path: "{reports}", optional: true}
