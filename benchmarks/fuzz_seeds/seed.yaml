version: 1
defaults: {usertype: runner}
worksteps: {W: [T, G]}
labels: {x: {name: X, additive: true}}
groups: {g: [b, f, d]}
controls:
  a: {type: multichoice, title: A, options: [i1*i3, {code: B, aliases: [C]}], default: [i1]}
  b: {type: number, title: B, default: 1, min: 0, max: 9, integer: true}
  c: {type: choice, title: C, options: {files: "{workspace}/*.yaml"}, show_if: {f: true}}
  d: {type: folder, title: D, overrides: results_out}
  f: {type: flag, title: F, levels: {runner: show}}
  p: {type: table, title: P, rows: [r, s], columns: [u], default: "0,1,2"}
  q: {type: choice_per_row, title: Q, rows: [r], options: [x, y]}
  n: {type: text, title: N, enable_if: [{a: {all: [i1]}}]}
tasks:
  T: {python: m:f, fan_out: a, controls: [a, g, p, q, n], writes: {w: "{results_out}/{a}{b:yy}.gdx"}}
  G: {gams: m.gms, controls: [{use: b, default: 2}, c, f], reads: {r: {path: "{c}", if: {f: on}}}}
