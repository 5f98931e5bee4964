import json
import sys

import pytest

from capri_workbench.batch.planner import plan_batch
from capri_workbench.jobs.records import Run
from capri_workbench.report.live import LiveReport
from capri_workbench.settings.workspace import Workspace

# It plays GAMS: it reads its include file late, records the call, and copies a prepared listing.
STAND_IN = """#!{python} -IS
import json, os, sys, time
from pathlib import Path
model, words = Path(sys.argv[1]), dict(zip(sys.argv[2::2], sys.argv[3::2]))
print("--- Job started", flush=True)
time.sleep(0.15)
name = words["--scen"] if "%scen%" in model.read_text() else "incgen/run"
include = Path(name + ".gms").read_text("utf-8")
print("--- Starting execution", flush=True)
call = dict(words, include=include, threads=os.environ["CAPRI_THREADS"])
Path(words["-o"]).with_suffix(".json").write_text(json.dumps(call))
while Path("hold").exists():
    time.sleep(0.01)
if Path("listing.txt").exists():
    Path(words["-o"]).write_bytes(Path("listing.txt").read_bytes())
sys.exit(int(Path("code.txt").read_text()) if Path("code.txt").exists() else 0)
"""
DEFINITION = """<GGIG>
<modeldir><attr>../gams</attr></modeldir>
<workstep><name>Work</name><tasks>Run</tasks></workstep>
<task><name>Run</name><gamsFile>model</gamsFile><incFile>incgen/run</incFile></task>
<control><type>text</type><title>Label</title><value>none</value><gamsName>label</gamsName></control>
{more}
</GGIG>"""


class Installation:
    def __init__(self, root, manager, finish):
        self.root, self.model, self.gui = root, root / "gams", root / "GUI"
        self._manager, self._finish = manager, finish
        for folder in (self.model, self.gui):
            folder.mkdir(parents=True)
        (self.model / "model.gms").write_text("$include '%scen%.gms'\n")
        (root / "stand_in").write_text(STAND_IN.format(python=sys.executable))
        (root / "stand_in").chmod(0o755)
        self.define()

    def define(self, more="", ini="gamsexe=../stand_in"):
        (self.gui / "model.xml").write_text(DEFINITION.format(more=more), encoding="utf-8")
        (self.gui / "model.ini").write_text(ini)
        self.workspace = Workspace(self.gui / "model.ini")

    def plan(self, text, **options):
        return plan_batch(self.workspace, self.gui / "batch.txt", text=text, **options)

    def start(self, text, **options):
        if sys.platform == "win32":
            pytest.skip("the stand-in for GAMS is a script")
        plan = self.plan(text, **options)
        assert plan.bad_lines == []
        run = Run(plan)
        LiveReport(run)
        self._manager.start(run)
        return run

    def run(self, text, **options):
        return self._finish(self.start(text, **options))

    @staticmethod
    def call(record):
        return json.loads(record.log.with_suffix(".json").read_text())


@pytest.fixture
def ggig(tmp_path, manager, finish):
    return Installation(tmp_path / "Jörg's CAPRI 2026", manager, finish)
