# A model whose tasks misbehave on request, and that has every kind of control.
version: 1
name: Toy
include: [folders, stability_tasks]
worksteps:
  Toys: [Act, Write, Read, Search, Append, Everything]
controls:
  action: {type: text, title: Action, default: nothing}
  name: {type: text, title: Name, default: a}
  source: {type: text, title: Source, default: a}
  items: {type: multichoice, title: Items, options: [i1*i8], default: i1, required: true}
  countries:
    type: multichoice
    title: Countries
    options: [DE "Germany", NO "Norway", FR "France", {code: BE, aliases: [BL000000]}, {code: LU, aliases: [BL000000]}]
    default: NO
    help: Where the farms are.
  home: {type: choice, title: Home, options: [DE, NO, 010], default: NO}
  tolerance: {type: number, title: Tolerance, default: 1e-6, min: 0, max: 1, tab: Solver}
  year: {type: number, title: Year, default: 2030, min: 2000, max: 2100, step: 5, integer: true, tab: Solver}
  herds: {type: heading, title: Herds}
  animals: {type: flag, title: Animals}
  cows: {type: number, title: Cows, default: 60, show_if: {animals: true}}
  note: {type: text, title: Note, enable_if: [{animals: true}, {countries: {all: [DE, FR]}}]}
  prices: {type: table, title: Prices, rows: [wheat, rye], columns: [low, high], default: "0,1,2,0,3,4", min: 0}
  data: {type: file, title: Data file, filter: "*.csv"}
  random: {type: flag, title: Random start}
tasks:
  Act:
    python: toy_tasks:act
    fan_out: items
    controls: [action, name, items]
  Write:
    python: toy_tasks:write
    controls: [action, name, all_folders]
    writes: {result: "{results_out}/{name}.txt"}
  Read:
    python: toy_tasks:write
    controls: [action, name, source, all_folders]
    reads: {source: "{results_in}/{source}.txt"}
    writes: {result: "{results_out}/{name}.txt"}
  Append:
    python: toy_tasks:append
    controls: [action, name]
    updates: {list: list.txt}
  Search:
    python: toy_tasks:search
    controls: [random, all_folders]
    reads: {start: {path: "{restart_in}/start.gdx", optional: true}}
    writes: {result: "{results_out}/roots.gdx", start: "{restart_out}/start.gdx"}
  Everything:
    python: toy_tasks:tell_values
    controls: [countries, home, herds, animals, cows, note, prices, data, tolerance, year, all_folders]
