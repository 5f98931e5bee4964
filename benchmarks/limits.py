"""Times the refusal of a file past each limit of batch, ini, definition, YAML and table files.

python benchmarks/limits.py [WORD]    (only the cases whose name has the word)

Each is a whole command, from the start of Python to its exit code 2. The peer checks a one-line batch file.
"""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import CAPRI, show

HEAD = "version: 1\nworksteps: {W: [T]}\n"
TASK = "tasks:\n  T: {python: m:f, fan_out: a, controls: [a, b]}\n"
CONTROLS = "controls:\n  a: {type: multichoice, options: [i1*i8], default: i1}\n  b: {type: text}\n"
GOOD = HEAD + TASK + CONTROLS
RANGE = "options: [i1*i10000], default: all"


def batch(text):
    return {"b.txt": f"task = T\n{text}\n"}


def loop(passes, body):
    return f"FOR n = 1,{passes}\n{body}\nENDFOR"


def xml(more, prolog=""):
    return {"d.xml": f"{prolog}<GGIG><task><name>T</name><gamsFile>m</gamsFile></task>{more}</GGIG>"}


def control(kind, more):
    return f"<control><type>{kind}</type><title>A</title>{more}</control>"


def repeated(line, count):
    return "".join(line.replace("#", str(number)).replace("@", str(number + 1)) for number in range(count))


def chain(name, text, count):
    return {name.replace("#", str(number)): text.replace("@", str(number + 1)) for number in range(count)}


USE = control("text", "<value>%g%</value>")
CASES = {
    "batch: bytes": lambda: batch("*" * 2**24),
    "batch: lines in the file": lambda: batch("B = 1\n" * 1_000_001),
    "batch: loop passes": lambda: batch(loop(1000, loop(101, ""))),
    "batch: lines run": lambda: batch(loop(100_000, "B = %n%\n" * 10)),
    "batch: lines run, inside IF": lambda: batch(loop(50_000, "IF %n% = %n%\n" + "B = x\n" * 20 + "ENDIF")),
    "batch: lines run, all of them macros": lambda: batch(
        loop(50_000, "IF %n% = %n%\n" + "MACRO = m x\n" * 20 + "ENDIF")
    ),
    "batch: jobs in a loop": lambda: batch(loop(50_001, "B = %n%\nexecute = gamsrun\nexecute = gamsrun")),
    "batch: jobs fanned out": lambda: batch("A = all\n" + loop(12_501, "res dir = %n%\nexecute = gamsrun")),
    "batch: jobs written out": lambda: batch("execute = gamsrun\n" * 100_001),
    "batch: doubling macro": lambda: batch("MACRO = m xx\n" + loop(99, "MACRO = m %m%%m%")),
    "batch: characters": lambda: batch(f"MACRO = m {'x' * 900_000}\n" + loop(300, "B = %m%")),
    "batch: macro uses": lambda: batch("MACRO = m\n" + loop(3000, "B = " + "%m%" * 1000)),
    "batch: nested blocks": lambda: batch("IF a = a\n" * 51),
    "batch: nested includes": lambda: batch("include = 0") | chain("#", "include = @", 7),
    "batch: faulty lines": lambda: batch(repeated("DE#;SWHE;1,5\n", 100_000)),
    "ini: lines": lambda: {"caprinew.ini": "a=1\n" * 100_001},
    "YAML: bytes": lambda: {"d.yaml": "#" * (2**22 + 1)},
    "YAML: keys and values": lambda: {"d.yaml": "- a\n" * 150_001},
    "YAML: aliases": lambda: {"d.yaml": "a0: &a0 [x, x]\n" + repeated("a@: &a@ [*a#, *a#, *a#, *a#]\n", 15)},
    "YAML: nesting": lambda: {"d.yaml": "[" * 30},
    "definition: includes": lambda: {"d.yaml": GOOD + "include: [0.yaml]"}
    | chain("#.yaml", "version: 1\ninclude: [@.yaml]", 102),
    "definition: controls": lambda: {"d.yaml": GOOD + repeated("  c#: {type: text}\n", 10_000)},
    "definition: tasks": lambda: xml(repeated("<task><name>#</name></task>", 1000)),
    "definition: range": lambda: {"d.yaml": GOOD.replace("i8", "i999999999")},
    "definition: entries": lambda: {"d.yaml": GOOD + repeated(f"  c#: {{type: choice, {RANGE}}}\n", 101)},
    "definition: table cells": lambda: {
        "d.yaml": GOOD + "  t: {type: table, rows: [1*9999], columns: [1*9999], default: '0'}"
    },
    "definition: faults": lambda: {"d.yaml": GOOD.replace("a, b]", f"a, {repeated('x#, ', 200)}b]")},
    "definition: declared files": lambda: batch("execute = gamsrun")
    | {"d.yaml": HEAD + "tasks: {T: {gams: m, controls: [a], writes: {w: '{a}{a}'}}}\n"
       f"controls: {{a: {{type: multichoice, {RANGE}}}}}"},
    "XML: entities": lambda: xml("&b;", '<!DOCTYPE GGIG [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]>'),
    "XML: tags": lambda: xml("<a/>" * 300_001),
    "XML: nesting": lambda: xml("<a>" * 100_000),
    "XML: one text": lambda: xml(f"<g><attr>{'%g%' * 200}</attr></g>" + USE),
    "XML: all texts": lambda: xml(f"<g><attr>{'x' * 900_000}</attr></g>" + USE * 5),
    "XML: condition": lambda: xml(control("text", f"<dependsOnAll>{'A:a,b,c:any/' * 30}</dependsOnAll>")),
    "table: lines": lambda: {"t.csv": "a;b\n" + "x;1\n" * 1_000_001},
    "table: bytes": lambda: {"t.csv": "a;b\n" + "x" * 2**27},
}  # fmt: skip
READ_TABLE = (
    "import sys; from pathlib import Path; from capri_workbench.task import InputError, read_table\n"
    "try: read_table(Path('t.csv'), ['a', 'b'])\n"
    "except InputError as error: print(error, file=sys.stderr); sys.exit(2)"
)


def run(files):
    """The least processor time of three runs, which other programs disturb least, and the last outcome."""
    with tempfile.TemporaryDirectory() as folder:
        for name, text in ({"b.txt": "task = T", "caprinew.ini": "", "d.yaml": GOOD} | files).items():
            Path(folder, name).write_text(text)
        command = [*CAPRI, "plan", "b.txt", "--definition", "d.xml" if "d.xml" in files else "d.yaml"]
        times = []
        for _ in range(3):
            before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
            words = [sys.executable, "-c", READ_TABLE] if "t.csv" in files else command
            done = subprocess.run(words, cwd=folder, capture_output=True, text=True)
            times.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
    return min(times), done


if __name__ == "__main__":
    peer, _ = run({})
    for name, files in CASES.items():
        if "".join(sys.argv[1:]) in name:
            taken, done = run(files())
            show(name, taken, 1, "a one-line batch file", peer)
            if done.returncode != 2 or not ("limit" in done.stderr or "entities" in done.stderr):
                sys.exit(f"It was not refused for its limit:\n{done.stderr[-1000:]}")
