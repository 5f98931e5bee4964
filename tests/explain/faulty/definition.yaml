# Three tasks in a row, on synthetic numbers. faults.json says where they misbehave.
version: 1
name: Faulty
include: [folders, stability_tasks]
worksteps:
  Model: [Data, Calibrate, Simulate]
controls:
  countries: {type: multichoice, title: Countries, options: [DE, FR, NL], default: all, required: true}
  solver: {type: text, title: Solver, default: usual}
  random: {type: flag, title: Random start}
  remark: {type: text, title: Remark}
tasks:
  Data:
    python: faulty_tasks:data
    fan_out: countries
    controls: [countries, solver, random, remark, all_folders]
    reads: {start: {path: "{restart_in}/data{countries}.gdx", optional: true}}
    writes: {result: "{results_out}/model/data{countries}.gdx", start: "{restart_out}/data{countries}.gdx"}
  Calibrate:
    python: faulty_tasks:calibrate
    fan_out: countries
    controls: [countries, solver, random, remark, all_folders]
    reads:
      source: "{results_in}/model/data{countries}.gdx"
      start: {path: "{restart_in}/cal{countries}.gdx", optional: true}
    writes: {result: "{results_out}/model/cal{countries}.gdx", start: "{restart_out}/cal{countries}.gdx"}
  Simulate:
    python: faulty_tasks:simulate
    fan_out: countries
    controls: [countries, solver, random, remark, all_folders]
    reads:
      source: "{results_in}/model/cal{countries}.gdx"
      start: {path: "{restart_in}/sim{countries}.gdx", optional: true}
    # Its name starts like the calibration's, which must not confuse the two.
    writes: {result: "{results_out}/model/cal_sim{countries}.gdx", start: "{restart_out}/sim{countries}.gdx"}
