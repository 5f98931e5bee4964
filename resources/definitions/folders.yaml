# The settings that redirect a task's folders. Every bundled definition includes them.
version: 1
controls:
  override_results_in:
    type: folder
    title: "Override results_in:"
    overrides: results_in
    tab: Folders
    help: Read earlier tasks' results from this folder. Empty means the result folder.
  override_results_out:
    type: folder
    title: "Override results_out:"
    overrides: results_out
    tab: Folders
    help: Write results to this folder. Empty means the result folder.
  override_restart_in:
    type: folder
    title: "Override restart_in:"
    overrides: restart_in
    tab: Folders
    help: Read start values from this folder. Empty means the restart folder.
  override_restart_out:
    type: folder
    title: "Override restart_out:"
    overrides: restart_out
    tab: Folders
    help: Write start values for later runs to this folder. Empty means the restart folder.
groups:
  result_folders: [override_results_in, override_results_out]
  all_folders: [override_results_in, override_results_out, override_restart_in, override_restart_out]
