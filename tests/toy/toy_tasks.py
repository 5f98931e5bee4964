import json
import os
import subprocess
import sys
import time

from capri_workbench.task import InputError

SLEEPER = [sys.executable, "-c", "import time; time.sleep(120)"]


def hold(context):
    """Stay until the test lets go."""
    while not (context.folders.workspace / "go").exists():
        time.sleep(0.01)


def spawn(context):
    child = subprocess.Popen(SLEEPER)
    loner = subprocess.Popen(SLEEPER, start_new_session=True)
    context.note(json.dumps([os.getpid(), child.pid, loner.pid]))
    print("children", os.getpid(), child.pid, loner.pid, "started")
    hold(context)


def flood(context):
    for _ in range(1024):
        os.write(1, (b"x" * 127 + b"\n") * 8192)
    print("Error: the last line")


def refuse(context):
    raise InputError("the price is no number", "prices.csv", 3)


def half_way(context):
    context.progress(1, 2)
    print("Łódź is half done")
    print("Error: <b>bold</b> trouble")
    hold(context)


ACTIONS = {
    "pollute": lambda context: (
        os.environ.update(CAPRI_VECTOR_INSTRUCTIONS="x") or setattr(sys, "stdout", None)
    ),
    "publish junk": lambda context: context.publish("histogram", [1, 2, 3]),
    "iterate": lambda context: [context.track(n, {"prices": 10.0**-n}) for n in (1, 2, 3)] and hold(context),
    "nothing": lambda context: None,
    "hold": hold,
    "nap": lambda context: time.sleep(0.1),
    "spawn": spawn,
    "flood": flood,
    "refuse": refuse,
    "half way": half_way,
    "raise": lambda context: print("<script>document.title='run'</script>") or 1 / 0,
    "abort": lambda context: os.abort(),
    "vanish": lambda context: os._exit(0),
    "exit": lambda context: sys.exit(5),
    "read input": lambda context: context.note(repr(sys.stdin.read())),
    "infeasible": lambda context: context.infeasible("DE11"),
    "fail a check": lambda context: context.check("balances", False, "One has a gap."),
    "tell": lambda context: context.publish(
        "facts",
        {
            "pid": os.getpid(),
            "threads": context.threads,
            "random": context.random.random(),
            "vector": os.environ.get("CAPRI_VECTOR_INSTRUCTIONS"),
        },
    ),
}


def act(context):
    ACTIONS[context.values["action"]](context)


def write(context):
    if context.values["action"] != "forget":
        context.output("result").write_text(f"after {context.values['action']}")
        act(context)


def tell_values(context):
    context.publish("values", dict(context.values))


def search(context):
    """Start-dependent on purpose: Newton's method for x**3 = x finds whichever root is near its start."""
    from capri_workbench.results import Cube, read_cube, write_gdx

    start = {(f"r{number}",): 2.0 for number in range(40)}
    if context.input("start").exists():
        start = read_cube(context.input("start"), "x").to_dict()
    roots = {}
    for key, x in start.items():
        x += context.random.uniform(-4, 4) if context.values["random"] else 0
        for _ in range(200):
            x -= (x**3 - x) / (3 * x**2 - 1)
        roots[key] = x
    for name in ("result", "start"):
        write_gdx(context.output(name), [Cube.from_records("x", ["region"], roots)])


def append(context):
    act(context)
    context.note("computed")
    earlier = context.input("list").read_text() if context.input("list").exists() else ""
    context.output("list").write_text(earlier + context.values["name"])
