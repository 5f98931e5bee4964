# The tasks of the stability test. They work on any model's GDX files. See docs/stability.md.
version: 1
name: Stability test
include: [folders]
worksteps:
  Installation:
    - Create result and restart directory structure
  Tests and Reporting:
    - Create experiment folder structure
    - Copy experiment results
    - Merge country data
    - Compare task results
    - Merge comparison results

controls:
  test_root:
    type: folder
    title: Experiment root folder
    default: output/experiments
    required: true
    help: Holds results_<name> and restart_<name> for each experiment. Relative to the workspace.
  test_experiments:
    type: text
    title: Experiments
    default: clean,restart1,restart2,rnd1,solver2,oldmach
    required: true
    help: The experiments' names, separated by commas or backslashes.
  test_experiment:
    type: text
    title: Experiment
    default: restart1
    required: true
    help: One experiment's name. Each copy's name ends in an underscore and this name.
  test_foreign:
    type: folder
    title: Result folder from another machine
    help: Take the experiment's results from this folder, for example as oldmach. Empty means its own folder.
  test_countries:
    type: multichoice
    title: Countries
    default: all
    required: true
    help: The countries whose files are merged. Those that have no file are named in a note.
    options:
      - {code: BL, text: Belgium and Luxembourg, aliases: [BL000000]}
      - {code: BE, text: Belgium, aliases: [BE000000, BL000000]}
      - {code: LU, text: Luxembourg, aliases: [LU000000, BL000000]}
      - {code: DK, text: Denmark, aliases: [DK000000]}
      - {code: DE, text: Germany, aliases: [DE000000]}
      - {code: EL, text: Greece, aliases: [EL000000]}
      - {code: ES, text: Spain, aliases: [ES000000]}
      - {code: FR, text: France, aliases: [FR000000]}
      - {code: IR, text: Ireland, aliases: [IR000000]}
      - {code: IT, text: Italy, aliases: [IT000000]}
      - {code: NL, text: The Netherlands, aliases: [NL000000]}
      - {code: AT, text: Austria, aliases: [AT000000]}
      - {code: PT, text: Portugal, aliases: [PT000000]}
      - {code: SE, text: Sweden, aliases: [SE000000]}
      - {code: FI, text: Finland, aliases: [FI000000]}
      - {code: UK, text: United Kingdom, aliases: [UK000000]}
      - {code: CZ, text: Czech Republic, aliases: [CZ000000]}
      - {code: HU, text: Hungary, aliases: [HU000000]}
      - {code: PL, text: Poland, aliases: [PL000000]}
      - {code: SI, text: Slovenia, aliases: [SI000000]}
      - {code: SK, text: Slovak Republic, aliases: [SK000000]}
      - {code: EE, text: Estonia, aliases: [EE000000]}
      - {code: LT, text: Lithuania, aliases: [LT000000]}
      - {code: LV, text: Latvia, aliases: [LV000000]}
      - {code: CY, text: Cyprus, aliases: [CY000000]}
      - {code: MT, text: Malta, aliases: [MT000000]}
      - {code: BG, text: Bulgaria, aliases: [BG000000]}
      - {code: RO, text: Romania, aliases: [RO000000]}
      - {code: "NO", text: Norway, aliases: [NO000000]}
      - {code: TU, text: Turkey, aliases: [TUR]}
      - {code: AL, text: Albania, aliases: [AL000000]}
      - {code: MK, text: North Macedonia, aliases: [MK000000]}
      - {code: CS, text: Serbia, aliases: [CS000000]}
      - {code: MO, text: Montenegro, aliases: [MO000000]}
      - {code: HR, text: Croatia, aliases: [HR000000]}
      - {code: BA, text: Bosnia and Herzegovina, aliases: [BA000000]}
      - {code: KO, text: Kosovo, aliases: [KO000000]}
      - {code: IE, text: Ireland (NUTS code), aliases: [IR000000]}
      - {code: TR, text: Turkey (NUTS code), aliases: [TUR]}
      - {code: RS, text: Serbia (NUTS code), aliases: [CS000000]}
      - {code: ME, text: Montenegro (NUTS code), aliases: [MO000000]}
      - {code: XK, text: Kosovo (NUTS code), aliases: [KO000000]}
  test_folder:
    type: text
    title: Result folder name (e.g. "capreg")
    default: capreg
    help: The folder, under the result folder, that holds the country files and gets the merged file.
  test_prefix:
    type: text
    title: File name prefix (e.g. "res_08")
    default: res_17
    help: What comes before the country code in each file's name.
  test_symbol:
    type: text
    title: GAMS symbol name (e.g. data2)
    default: DATA2
    required: true
    help: The symbol to merge. A variable or an equation gives its levels.
  test_input_id:
    type: text
    title: Additional input data identifier
    help: What follows the country code in each file's name, such as _restart1.
  test_result_id:
    type: text
    title: Additional result type identifier
    help: What follows the prefix in the merged file's name, such as _restart1.
  test_task:
    type: text
    title: Name of task to analyse
    help: The name under which the histogram sums this comparison. Empty means the first file's name.
  test_first:
    type: file
    title: First file
    base: "{results_in}"
    filter: "*.gdx"
    required: true
    help: The reference, to which deviations are relative. It lies under the result folder, and .gdx is optional.
  test_second:
    type: file
    title: Second file
    base: "{results_in}"
    filter: "*.gdx"
    required: true
    help: The file to compare with the reference. It lies under the result folder, and .gdx is optional.
  test_add:
    type: flag
    title: Add comparison output to cumulative list of comparisons
    default: "true"
    help: Keep the counts for "Merge comparison results" and the viewer. A repeated comparison replaces its entry.
  test_clear:
    type: flag
    title: Clear cumulative list of all comparisons done
    help: Empty the list first. Switch this on for the first comparison of a new test.
  test_list:
    type: file
    title: Name of cumulative comparisons list
    default: all_comparisons.txt
    base: "{results_out}/stability"
    filter: "*.txt"
    required: true
    help: The list lies in the folder "stability" under the result folder, and .txt is optional.

tasks:
  Create result and restart directory structure:
    help: >
      Creates CAPRI's folders (baseline, capmod, capreg and so on) in the result folder and in the restart
      folder. What is there already stays as it is.
    python: capri_workbench.stability.tasks.folders:create_result_folders
    controls: [override_results_out, override_restart_out]

  Create experiment folder structure:
    help: >
      Creates the folders results_<name> and restart_<name> for each experiment, so that the experiments keep
      their files apart. What is there already stays as it is.
    python: capri_workbench.stability.tasks.folders:create_experiment_folders
    controls: [test_root, test_experiments]

  Copy experiment results:
    help: >
      Copies an experiment's GDX files to the result folder, with the experiment's name as a suffix. A copy from
      an earlier test whose source is gone is renamed to end in .outdated, so that it enters no comparison.
    python: capri_workbench.stability.tasks.copying:copy_experiment_results
    controls: [test_root, test_experiment, test_foreign, override_results_out]
    reads:
      results: {path: "{test_root}/results_{test_experiment}/*", if: {test_foreign: ""}}
      foreign: {path: "{test_foreign}/*", if: {test_foreign: {none: [""]}}}
    writes:
      copies: "{results_out}/*_{test_experiment}.gdx"
      record: "{results_out}/stability/copies_{test_experiment}.lst"
      source: "{results_out}/stability/source_{test_experiment}.json"

  Merge country data:
    help: >
      Merges one symbol from the files <prefix><country><input identifier>.gdx into the file
      <prefix><result identifier>.gdx, so that one comparison covers all countries.
    python: capri_workbench.stability.tasks.country_data:merge_country_data
    controls:
      - test_folder
      - test_prefix
      - test_symbol
      - test_input_id
      - test_result_id
      - test_countries
      - result_folders
    reads:
      by_short_code:
        path: "{results_in}/{test_folder}/{test_prefix}{test_countries}{test_input_id:.gdx}"
        optional: true
      by_long_code:
        path: "{results_in}/{test_folder}/{test_prefix}{test_countries}000000{test_input_id:.gdx}"
        optional: true
      turkey_by_long_code:
        path: "{results_in}/{test_folder}/{test_prefix}TUR{test_input_id:.gdx}"
        optional: true
        if: {test_countries: TU}
    writes:
      merged: "{results_out}/{test_folder}/{test_prefix}{test_result_id:.gdx}"

  Compare task results:
    help: >
      Compares two GDX files record by record, and counts the relative deviations in each class of the
      histogram.
    python: capri_workbench.stability.tasks.comparisons:compare_task_results
    controls:
      - test_task
      - use: test_symbol
        title: Gams parameter to analyse
        default: ""
        required: false
        help: The symbol to compare. Empty means every symbol.
      - test_first
      - test_second
      - use: test_input_id
        help: Added to the names of both files, which must then be given without .gdx.
      - use: test_result_id
        help: Ends the name of this comparison's own table in stability/comparisons, such as _rnd1.
      - test_add
      - test_clear
      - use: test_list
        enable_if: [{test_add: true}, {test_clear: true}]
      - result_folders
    reads:
      first: {path: "{test_first:.gdx}", if: {test_input_id: ""}}
      second: {path: "{test_second:.gdx}", if: {test_input_id: ""}}
      first_with_identifier: {path: "{test_first}{test_input_id:.gdx}", if: {test_input_id: {none: [""]}}}
      second_with_identifier: {path: "{test_second}{test_input_id:.gdx}", if: {test_input_id: {none: [""]}}}
    writes:
      table: "{results_out}/stability/comparisons/diff_{test_task:flat}_{test_symbol}{test_result_id:flat}.csv"
      cleared_list: {path: "{test_list:.txt}", if: {test_clear: true}}
    updates:
      list: {path: "{test_list:.txt}", if: [{test_add: true}, {test_clear: true}]}

  Merge comparison results:
    help: >
      Sums the list of comparisons into the histogram, and gives each task a verdict. It writes histogram.gdx,
      histogram.csv (each comparison), task_totals.csv and explanation.json to the folder "stability" under the
      result folder.
    python: capri_workbench.stability.tasks.comparisons:merge_comparison_results
    controls:
      - use: test_list
        title: File containing list of comparisons
        base: "{results_in}/stability"
      - use: test_input_id
        help: Take only the comparisons whose second file ends in this, such as _rnd1. Empty means all.
      - use: test_result_id
        help: Ends the names of the files that the task writes.
      - result_folders
    reads:
      list: "{test_list:.txt}"
    writes:
      histogram: "{results_out}/stability/histogram{test_result_id:flat}.gdx"
      table1: "{results_out}/stability/histogram{test_result_id:flat}.csv"
      table2: "{results_out}/stability/task_totals{test_result_id:flat}.csv"
      explanation: "{results_out}/stability/explanation{test_result_id:flat}.json"
