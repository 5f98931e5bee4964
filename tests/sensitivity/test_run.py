"""Studies of a small model of our own, through the real job manager."""

import csv
import math
from textwrap import dedent

import pyarrow.parquet as pq
import pytest

from capri_workbench.batch.again import plan_again
from capri_workbench.batch.planner import plan_batch
from capri_workbench.errors import InputError
from capri_workbench.jobs.cluster.parcel import packed, unpacked
from capri_workbench.jobs.records import Run, State
from capri_workbench.reading.table import read_table
from capri_workbench.results import read_cube
from capri_workbench.sensitivity.findings_file import read_findings
from capri_workbench.sensitivity.running.input_copies import TableInput
from capri_workbench.sensitivity.running.planning import plan_study
from capri_workbench.sensitivity.study import Target
from capri_workbench.settings.workspace import Workspace

DEFINITION = """
version: 1
name: Farms
worksteps: {Work: [Farm, Shared]}
controls:
  regions: {type: multichoice, title: Regions, options: [north, south], default: all}
  cows: {type: number, title: Cows, default: 10, min: 0, max: 100, integer: true}
  organic: {type: flag, title: Organic}
  premium: {type: number, title: Premium, show_if: {organic: true}}
  prices: {type: table, title: Prices, rows: [wheat, rye], columns: [low, high], default: 1, min: 0}
tasks:
  Farm:
    python: farms:farm
    fan_out: regions
    controls: [regions, cows, organic, premium, prices]
    reads: {policy: policy.yaml, yields: yields.csv, base: "{results_in}/base.txt"}
    writes: {result: "{results_out}/{regions}.gdx", sheet: "{results_out}/{regions}.csv"}
  Shared: {python: "farms:farm", controls: [cows], writes: {result: one.gdx}}
"""
MODEL = """
from capri_workbench.results import Cube, write_gdx
from capri_workbench.task import read_table, read_yaml

def farm(context):
    values, (region,) = context.values, context.values["regions"]
    trouble = (context.folders.workspace / "trouble.txt").read_text()
    if f"fail {values['cows']} {region};" in trouble:
        raise ValueError("no luck")
    if f"infeasible {values['cows']} {region};" in trouble:
        return context.infeasible(region)
    taxes = read_yaml(context.input("policy")).mapping(["taxes"])["taxes"]
    tax = taxes.entries()[1].mapping(["rate"])["rate"]
    table = read_table(context.input("yields"), ["region", "crop", "yield"])
    harvest = sum(table.number(row, "yield") for row in table.rows() if row.cells[0] == region)
    income = values["cows"] + 10 * values["prices"]["rye"]["high"] - 100 * tax.number() + 1000 * harvest
    records = {(region, "income"): income, (region, "aid"): float(values["organic"])}
    write_gdx(context.output("result"), [Cube.from_records("p_farm", ["region", "item"], records)])
    context.output("sheet").write_text(f"item,value\\ncows,{values['cows']}\\nhens,5\\n")
    context.note("Synthetic farms.")
"""
STUDY = """\
version: 1
task: Farm
factors:
  cows: {setting: Cows, min: 1, max: 12, whole: true}
  rye: {setting: Prices, row: Rye, column: high, min: 1, max: 9}
  tax: {file: policy, value: taxes.2.rate, min: 0, max: 1}
  harvest: {file: yields, row: "south, rye", column: yield, min: 2, max: 3}
  organic: {setting: Organic, choices: [OFF, ON]}
design: {draws: 12, seconds: 0.05}
indicators:
  income: {file: result, symbol: P_FARM, labels: ["*", INCOME], terms: linear}
  aid: {file: result, symbol: p_farm, labels: [north, aid], model: none}
  herd: {file: sheet, labels: [Cows], aggregate: max, model: none}
  slip: {file: result, symbol: p_farm, labels: [north, incom]}
"""


@pytest.fixture
def farms(tmp_path):
    files = {
        "caprinew.ini": "definition=farms.yaml\n",
        "farms.yaml": DEFINITION,
        "farms.py": MODEL,
        "policy.yaml": "taxes:\n  - {rate: 7}\n  - {rate: 0}\n",
        "yields.csv": "Yields in t\nregion;crop;yield\nnorth;rye;1,5\nsouth;wheat;0,25\nsouth;rye;9\n",
        "trouble.txt": "",
        "output/results/base.txt": "",
        "studies/herds.yaml": STUDY,
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    return Workspace(tmp_path / "caprinew.ini")


def test_a_study_from_failures_through_resuming_to_another_design(farms, manager, finish):
    path, folder = farms.folder / "studies/herds.yaml", farms.folder / "output/results/studies/herds"

    def run(plan, resume=False):
        manager.start(made := Run(plan, resume))
        records = finish(made)
        assert all(record.state.went_well for record in records if record.job.task.name != "Farm"), records
        with open(folder / "results.csv", encoding="utf-8-sig") as file:
            return records, {round(float(row["cows"])): row for row in csv.DictReader(file)}

    plan = plan_study(farms, path, "run")
    assert len(plan.jobs) == 27 and not folder.exists()
    (farms.folder / "trouble.txt").write_text("fail 3 south; infeasible 5 north;")
    records, rows = run(plan)
    assert (rows[3]["status"], rows[3]["reason"]) == ("failed", "south: ValueError: no luck")
    assert (rows[5]["status"], rows[5]["income"], rows[5]["aid"]) == ("infeasible", "", "")
    good = [row for row in rows.values() if row["status"] == "ok"]
    assert len(good) == 10 and (folder / "design.pdf").exists()
    for row in good:
        cows, rye, tax, harvest = (float(row[name]) for name in ("cows", "rye", "tax", "harvest"))
        assert float(row["income"]) == pytest.approx(
            2 * (cows + 10 * rye - 100 * tax) + 1000 * (1.75 + harvest)
        )
        assert (float(row["aid"]), float(row["herd"]), row["slip"]) == (row["organic"] == "ON", cows, "")
    stored = read_cube(folder / "results.gdx", "p_study").to_dict()
    zero = next(row for row in good if row["organic"] == "OFF")
    assert [repr(stored[f"d{int(row['draw']):04}", "aid"]) for row in (zero, rows[3])] == ["EPS", "NA"]
    assert pq.read_table(folder / "results.parquet")["income"].null_count == 2
    findings = read_findings(folder)
    income, slip = findings.models
    assert {term.term: term.estimate for term in income.coefficients}["tax"] == pytest.approx(-200)
    assert "misspelt" in slip.fault and "Synthetic farms." in findings.notes
    assert sorted(draw.state for draw in findings.lost) == ["failed", "infeasible"]
    assert unpacked(packed(records[1])).job.reads == records[1].job.reads

    # Only the two lost jobs run again, though a model has changed.
    (farms.folder / "trouble.txt").write_text("")
    path.write_text(STUDY.replace("terms: linear", "model: none"))
    records, rows = run(plan_again(farms, plan.source), resume=True)
    assert sorted(r.job.item for r in records if r.state is State.OK) == ["", "", "north", "south"]
    assert {row["status"] for row in rows.values()} == {"ok"}

    # The files of the last run are still there, and must not count.
    (farms.folder / "trouble.txt").write_text("fail 7 north;")
    batch = "task = Run study\nStudy = herds\nexecute = gamsrun\nOnly collect = ON\nexecute = gamsrun\n"
    records, rows = run(plan_batch(farms, farms.folder / "batch.txt", text=batch))
    assert (folder / f"draws/{int(rows[7]['draw']):04}/results/north.gdx").exists()
    assert (len(records), rows[7]["status"], rows[7]["income"]) == (29, "failed", "")

    # On its own, the study continues that batch, and not its own last run, in which nothing failed.
    (farms.folder / "trouble.txt").write_text("")
    records, rows = run(plan_study(farms, path, "run"), resume=True)
    (redone,) = (r for r in records if r.job.item and r.state is not State.REUSED)
    assert (redone.rerun_reason, rows[7]["status"]) == ("It failed in the earlier run.", "ok")

    (farms.folder / "policy.yaml").write_text("taxes: [{rate: 8}, {rate: 0}]")
    table = (folder / "results.csv").read_bytes()
    manager.start(collecting := Run(plan_study(farms, path, "collect")))
    (refused,) = (record for record in finish(collecting) if record.state is State.FAILED)
    assert "no draw has run with these settings" in refused.reason
    assert (folder / "results.csv").read_bytes() == table
    path.write_text(STUDY.replace("max: 9", "max: 8"))
    with pytest.raises(InputError, match="changed since it ran"):
        plan_study(farms, path, "collect")


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("task: Farm", "task: Form", 2, 'Did you mean "Farm"'),
        ("task: Farm", "task: Run study", 2, "another study"),
        ("task: Farm", "task: Shared", 2, "every draw"),
        ("setting: Cows", "setting: Cow", 4, 'Did you mean "Cows"'),
        ("max: 12", "max: 120", 4, "above the maximum of 100"),
        (", whole: true", "", 4, "whole: true"),
        ("row: Rye", "row: Oats", 5, 'no row "Oats"'),
        ("min: 1, max: 9", "distribution: normal, mean: 1, deviation: 5", 5, "below the minimum of 0"),
        ("taxes.2", "taxes.3", 6, "count from 1 to 2"),
        ("file: policy", "file: rules", 6, "Its inputs are policy, yields, base"),
        ('"south, rye"', "south", 7, "2 rows"),
        ("column: yield", "column: yeld", 7, "yeld"),
        ("[OFF, ON]", "[OFF, maybe]", 8, "is not ON, OFF"),
        ("Organic, choices: [OFF, ON]", "Premium, min: 1, max: 2", 8, "out of use"),
        ("file: sheet", "file: shiet", 13, "Its outputs are result, sheet"),
        ("  herd:", "  status:", 13, "already has a column"),
    ],
)
def test_faults_are_refused_with_their_line(farms, old, new, line, words):
    path = farms.folder / "studies/herds.yaml"
    path.write_text(STUDY.replace(old, new))
    with pytest.raises(InputError) as refusal:
        plan_study(farms, path, "run")
    assert any(f"herds.yaml:{line}: " in text and words in text for text in str(refusal.value).splitlines())
    batch = plan_batch(
        farms, farms.folder / "b.txt", text="task = Run study\nStudy = herds\nexecute = gamsrun"
    )
    assert not batch.jobs and words in batch.bad_lines[0].message


def test_overrides_move_the_study_and_its_inputs(farms):
    text = """\
        task = Run study
        Study = herds.yaml
        Override results_in: = earlier
        Override results_out: = later
        execute = gamsrun
        """
    job = plan_batch(farms, farms.folder / "b.txt", text=dedent(text)).jobs[3]
    assert job.title == "Farm (draw 2 north)"
    assert job.reads[2].path == str(farms.folder / "earlier/base.txt")
    assert job.writes[0].path == str(farms.folder / "later/studies/herds/draws/0002/results/north.gdx")


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text", ["Jahr;Ertrag\nRübe;1,5\nb;2\n", "Jahr,Ertrag\nRübe,1\nb,2\n", "Jahr\tErtrag\nRübe\t1\nb\t2"]
)
@pytest.mark.parametrize("number", [1.2345, -1e-07, math.pi * 1000])
def test_a_table_s_copy_reads_as_the_drawn_number(tmp_path, encoding, text, number):
    (path := tmp_path / "table.csv").write_text(text, encoding=encoding)
    source = TableInput(path, "ertrag")
    path.write_bytes(source.content({source.find(Target(row="rübe", column="ertrag")): repr(number)}))
    table = read_table(path)
    assert [(row.cells[0], table.number(row, 1)) for row in table.rows()] == [("Rübe", number), ("b", 2)]
