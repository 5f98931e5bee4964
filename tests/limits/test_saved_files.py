"""Batch files, ini files, XML and lists of comparisons, as Notepad, Word and Excel leave them."""

import csv
import io
import json

import pytest

from capri_workbench.batch.planner import plan_batch
from capri_workbench.definition.ggig.translate import translate_ggig
from capri_workbench.errors import InputError
from capri_workbench.settings.properties import read_properties, update_properties
from capri_workbench.settings.workspace import Workspace
from capri_workbench.stability.comparison_list import list_text, read_list
from capri_workbench.stability.histogram import COLUMNS, Comparison


def by_excel(text, cut_at, delimiter):
    """Opened with one delimiter, and saved with another. Short rows are padded."""
    rows, saved = [line.split(cut_at) for line in text.splitlines()], io.StringIO()
    width = max(map(len, rows))
    csv.writer(saved, delimiter=delimiter).writerows(row + [""] * (width - len(row)) for row in rows)
    return saved.getvalue()


SAVINGS = {
    "Notepad's Unicode": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "ANSI with no-break spaces": lambda text: text.replace(" ", "\xa0").encode("cp1252"),
    "two files joined": lambda text: b"".join(line.encode("utf-8-sig") for line in text.splitlines(True)),
    "empty rows": lambda text: ("\n \t\n" + text.replace("\n", "\t\n\n")).encode(),
}
BATCH = """MACRO = lands DE,FR
task = Everything
Countries = %lands%
Note = Jörg's "first" run; ok
Tolerance = 0.25
Prices = 0,1.5,2,0,3,4
Animals = true
FOR year = 2030\\2040
Year = %year%
execute = gamsrun
ENDFOR
"""


def planned(toy, data):
    (toy.folder / "b.txt").write_bytes(data)
    plan = plan_batch(toy, toy.folder / "b.txt")
    assert (plan.diagnostics, len(plan.steps)) == ([], 2)
    return [step.values.parsed() for step in plan.steps]


def test_a_batch_file_however_it_was_saved(toy):
    clean = planned(toy, BATCH.encode())
    assert (clean[1]["tolerance"], clean[1]["year"], clean[1]["countries"]) == (0.25, 2040, ["DE", "FR"])
    for name, save in SAVINGS.items():
        assert planned(toy, save(BATCH)) == clean, name
    for changed in (
        by_excel(BATCH, "\t", "\t"),
        by_excel(BATCH, "\t", ";"),
        BATCH.replace(" = ", "\t=\t").replace("lands DE", "lands\tDE"),
        BATCH.upper().replace('JÖRG\'S "FIRST" RUN; OK', clean[0]["note"]),
        BATCH.replace("0.25", "0,25").replace("DE,FR", "de; fr").replace("true", "WAHR"),
        BATCH.replace("0,1.5,2,0,3,4", "0;1,5;2;0;3;4").replace("2040", "2\u202f040"),
    ):
        assert planned(toy, changed.encode()) == clean, changed


@pytest.mark.parametrize("line", ["Cows = 1,250", "Prices = 0;1,250;2;0;3;4"])
def test_a_comma_that_may_mark_thousands_is_not_guessed(plan, line):
    [fault] = plan(f"task = Everything\n{line}").bad_lines
    assert fault.line == 2 and "1.250 or 1250" in fault.message


INI = """definition = definition.yaml
username = Jörg Müller
resdir = my results
everything.tolerance = 0.25
everything.countries = DE,FR
everything.animals = true
everything.data\\ file = a.csv
"""


def test_an_ini_however_it_was_saved(toy):
    texts = (
        by_excel(INI, "\t", ","),
        INI.replace("0.25", "0,25").replace("DE,FR", "DE;FR").replace("resdir = ", "ResDir\t=\t"),
        INI.replace("data\\ file", "Data file").replace("Jörg Müller", '"Jörg Müller"'),
        INI.replace("0.25", '"0,25"').replace("DE,FR", '"DE,FR"').replace("true", '"true"'),
        "[settings]\n; as in C:\\users\\me\n" + INI.replace("my results", '"my results"'),
    )
    for data in [text.encode() for text in texts] + [save(INI) for save in SAVINGS.values()]:
        toy.ini.write_bytes(data)
        toy.save({"gamsoptions": "pw=200"})
        workspace = toy.reopened()
        values = workspace.saved_values(workspace.definition.task("Everything")).parsed()
        assert (workspace.setup().user, workspace.setup().results.name) == ("Jörg Müller", "my results"), data
        assert (values["tolerance"], values["countries"], values["animals"]) == (0.25, ["DE", "FR"], True)
        assert values["data"].strip() == "a.csv"


def test_a_comment_after_an_ini_value_is_not_taken_for_a_part_of_it(tmp_path):
    (ini := tmp_path / "a.ini").write_text("a=1\nresdir=output # checked\n")
    with pytest.raises(InputError, match=r"a\.ini:2: a comment cannot follow"):
        read_properties(ini)
    ini.write_text("a=Run #2\nb=C:\\Run # 2\\x\nc=Run \\# 2\ngamsoptions pw=200\n")
    update_properties(ini, {"d": "x # y"})
    values = [setting.value for setting in read_properties(ini).values()]
    assert values == ["Run #2", "C:\\Run # 2\\x", "Run # 2", "pw=200", "x # y"]


XML = """<?xml version="1.0" encoding="UTF-8"?>
<GGIG>
<task><name>Run it</name><gamsFile>model</gamsFile></task>
<control><type>spinner</type><title>Größe der Herde</title><value>0.25</value>
<range>0,1,0.05</range></control>
</GGIG>
"""


def test_xml_however_it_was_saved(tmp_path):
    def translated(data):
        (tmp_path / "d.xml").write_bytes(data)
        return translate_ggig(tmp_path / "d.xml")

    clean = translated(XML.encode())
    expected = {"type": "number", "title": "Größe der Herde", "default": "0.25", "min": "0", "max": "1"}
    assert (list(clean[0]["controls"].values()), clean[1]) == ([expected | {"step": "0.05"}], [])
    for name, save in SAVINGS.items():
        assert translated(save(XML)) == clean, name
    for changed in (
        XML.replace("<title>", "<TITLE>").replace("spinner", "Spinner").replace("<?xml", "<?XML"),
        XML.replace("0.25", "0,25").replace("0,1,0.05", "0;1;0,05"),
        XML.replace("der Herde", "der&nbsp;Herde").replace(" encoding", "\n\tencoding"),
    ):
        assert translated(changed.encode()) == clean, changed
    [warning] = translated(XML.replace("0.05", "0,05").encode())[1]
    assert warning.line == 4 and "decimal points" in warning.message


def test_a_title_matches_where_macos_saved_its_accent_apart(tmp_path):
    (tmp_path / "d.xml").write_text(XML, encoding="utf-8")
    workspace = Workspace(tmp_path / "caprinew.ini", tmp_path / "d.xml")
    text = "task = Run it\nGro\u0308ße der Herde = 0.5\nexecute = gamsrun"
    [step] = plan_batch(workspace, tmp_path / "b.txt", text=text).steps
    assert list(step.values.parsed().values()) == [0.5]


def test_a_list_of_comparisons_however_it_was_saved(tmp_path):
    clean = [Comparison(task, "x", "a", "b", dict.fromkeys(COLUMNS, 3)) for task in ("Größe", "a,b")]
    text = list_text(clean)
    texts = [by_excel(text, cut_at, delimiter) for cut_at in "\t," for delimiter in "\t;,"]
    texts += ["Release 3; for Jörg\n\n" + text, text.replace("}\n", "},\n").replace('"task"', '"Task"')]
    for data in [text.encode("cp1252") for text in texts] + [save(text) for save in SAVINGS.values()]:
        (tmp_path / "l.txt").write_bytes(data)
        assert read_list(tmp_path / "l.txt") == clean, data
    (tmp_path / "l.txt").write_text("Title\n\n" + text + json.dumps({"task": "a"}))
    with pytest.raises(InputError, match=r"l\.txt:6: the line is damaged"):
        read_list(tmp_path / "l.txt")
