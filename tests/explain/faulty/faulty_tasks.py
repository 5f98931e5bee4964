import json
import os
from itertools import product

from capri_workbench.results import Cube, read_cube, write_gdx

ROWS = ("LEVL", "YILD", "FEED", "FENE", "PRIC", "COST", "MANU", "TINY")
STEPS = ("read", "solve", "report")


def data(context):
    regions = [f"{context.values['countries'][0]}{number}10000" for number in range(1, 9)]
    keys = product(regions, [f"A{number}" for number in range(12)], ROWS)
    _run(context, "Data", {key: 1e-9 if key[2] == "TINY" else 1.0 + place for place, key in enumerate(keys)})


def calibrate(context):
    _run(context, "Calibrate", read_cube(context.input("source"), "DATA").to_dict())


def simulate(context):
    # The simulation does not use the manure, so a difference in it fades here.
    records = read_cube(context.input("source"), "DATA").to_dict()
    _run(context, "Simulate", {key: value for key, value in records.items() if key[2] != "MANU"})


def _run(context, task, records):
    faults = json.loads((context.folders.workspace / "faults.json").read_text())
    for step in STEPS:
        for fault in faults:
            if (fault["task"], fault["step"]) == (task, step) and (size := _size(context, fault)):
                for key in records:
                    if key[0] == fault["region"] and key[2] in fault["rows"]:
                        records[key] *= 1 + size
        context.checkpoint(step, [_cube("p_fixed", {("a", "b", "c"): 1}), _cube(f"p_{step}", records)])
    for name in ("result", "start"):
        write_gdx(context.output(name), [_cube("DATA", records)])


def _size(context, fault):
    strikes = {
        "chance": True,
        "start": context.values["random"] or not context.input("start").exists(),
        "random start": context.values["random"],
        "solver": context.values["solver"] != "usual",
        "machine": bool(os.environ.get("NPY_DISABLE_CPU_FEATURES") or os.environ.get("OPENBLAS_CORETYPE")),
    }[fault["kind"]]
    if fault["kind"] == "chance":
        # Never twice the same, and never by luck within the histogram's bound.
        tickets = context.folders.workspace / "tickets"
        tickets.mkdir(exist_ok=True)
        (tickets / os.urandom(8).hex()).touch()
        strikes = len(os.listdir(tickets))
    return strikes * fault["size"]


def _cube(name, records):
    return Cube.from_records(name, ["region", "column", "row"], records, "SYNTHETIC test model")
