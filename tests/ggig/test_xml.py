import shutil
import struct
import subprocess
from contextlib import suppress
from pathlib import Path
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from capri_workbench.cli.main import main
from capri_workbench.definition.java_numbers import as_java_float, java_double
from capri_workbench.errors import InputError
from capri_workbench.jobs.programs.gams_include import gams_include
from capri_workbench.settings.ggig_installation import find_installations


def control(kind, title, more=""):
    return f"<control><type>{kind}</type><title>{title}</title>{more}</control>\n"


def test_what_is_not_supported_is_listed_by_name_and_line(ggig):
    ggig.define(
        control("colourWheel", "Colour")
        + control("text", "A", "<style>blink:true</style>")
        + control("text", "B", "<sparkle>1</sparkle>")
        + control("text", "C", "<dependsOn>Lable:x</dependsOn>")
        + "<task><name>View</name></task>"
    )
    found = {warning.line: warning.message for warning in ggig.workspace.definition.warnings}
    for line, name in {6: "colourWheel", 7: "blink", 8: "<sparkle>", 9: 'mean "Label"', 10: "View"}.items():
        assert name in found[line]


def test_credentials_go_nowhere(ggig, capsys):
    ggig.define(
        "<svn_password><attr>hunter2</attr></svn_password><SVN.userID><attr>hunter2</attr></SVN.userID>"
        "<helpmenuitem><name>Help</name><value>https://me:hunter2@example.org/</value></helpmenuitem>"
        + control("text", "Database password", "<value>hunter2</value>")
        + "<dbPass><attr>hunter2</attr></dbPass>"
        + control("singlelist", "API key", "<options>hunter2</options>")
        + control("text", "Link", "<value>%dbPass% https://u:p@hunter2@example.org/</value>")
        + control("text", "Copy", "<value>%svn_password%</value>")
    )
    assert main(["import-ggig", str(ggig.gui / "model.xml")]) == 0
    ggig.run("task = Run\nexecute = gamsrun")
    written = [path for path in ggig.root.rglob("*.*") if path.is_file() and path.suffix != ".xml"]
    assert len(written) > 5 and not any(b"hunter2" in path.read_bytes() for path in written)
    assert "hunter2" not in str(capsys.readouterr())


def test_an_included_file_s_controls_count(ggig):
    (ggig.gui / "more.xml").write_text(
        f"<generated>{control('checkBox', 'Trade', '<value>ON</value>')}</generated>"
    )
    ggig.define('<xi:include href="More.xml"/>')
    assert ggig.plan("task = Run\nexecute = gamsrun").steps[0].values.by_title()["Trade"] == "true"


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("<control><title>a & b</title></control>", "model.xml:6: this is not valid XML"),
        ('<xi:include href="model.xml"/>', "included twice"),
        ('<xi:include href="gone.xml"/>', "does not exist"),
        ("<a>" * 30 + "</a>" * 30, "limit"),
        ("<a><attr>" + "%a%" * 200 + "</attr></a>" + control("text", "A", "<value>%a%</value>"), "limit"),
    ],
)
def test_a_broken_definition_is_refused_in_words(ggig, more, words):
    with pytest.raises(InputError, match=words):
        ggig.define(more)


FIELDS = (
    "value",
    "options",
    "range",
    "rows",
    "columns",
    "dim3s",
    "style",
    "dependsOn",
    "dependsOnAll",
    "userLevls",
)
TEXTS = (
    "",
    "a,b",
    "1,2",
    "A:a/Label:x:any",
    "%%task%.A%.gdx,setname=s",
    "x.gdx",
    "*",
    ":",
    '"',
    "output:set",
    "3*1",
)
KINDS = (
    "spinner",
    "singlelist",
    "singlelists",
    "multilistnotzero",
    "tablesimple",
    "filesel",
    "dirsel",
    "tab",
)


@given(st.sampled_from(KINDS), st.dictionaries(st.sampled_from(FIELDS), st.sampled_from(TEXTS)))
def test_any_odd_control_plans_or_is_refused_in_words(ggig, kind, fields):
    with suppress(InputError):
        ggig.define(control(kind, "A", "".join(f"<{tag}>{text}</{tag}>" for tag, text in fields.items())))
        (job,) = ggig.plan("task = Run\nexecute = gamsrun").jobs
        assert "$SETGLOBAL label none" in gams_include(job, Path("gams"), Path("scratch"))


def test_user_levels_follow_the_ini(ggig):
    more = control("text", "Debug", "<userLevls>debugger,Runner:hide</userLevls>")
    for level, access in (("Debugger", "show"), ("runner", "hide"), ("exploiter", None)):
        ggig.define(more, ini=f"usertype={level}")
        found = ggig.workspace.definition.task("Run").control("Debug")
        assert (found and found.access) == access


def test_a_start_file_settles_which_ini_is_meant(ggig):
    (ggig.gui / "old.ini").touch()
    assert [pair.ini.name for pair in find_installations(ggig.root)] == ["model.ini", "old.ini"]
    (ggig.gui / "start.bat").write_text("java -Xmx1G -jar gig.jar Model.ini model.xml\r\n")
    assert find_installations(ggig.root) == [(ggig.gui / "model.ini", ggig.gui / "model.xml")]


@pytest.mark.skipif(not shutil.which("javac"), reason="no Java to compare with")
def test_numbers_are_spelt_as_java_spells_them(tmp_path):
    random = Random(1)
    numbers = [
        0.0,
        0.001,
        1e7,
        -1e-4,
        *(round(random.uniform(-9, 9), 5) * 10 ** random.randint(-6, 8) for _ in range(200)),
    ]
    numbers = [float(f"{number:.6g}") for number in numbers]
    (tmp_path / "S.java").write_text(
        "public class S { public static void main(String[] a) { for (String s : a) {"
        'double d = Double.parseDouble(s); System.out.println(d + " " + (float) (d / 3)); }}}'
    )
    lines = subprocess.check_output(
        ["java", tmp_path / "S.java", *map(repr, numbers)], text=True
    ).splitlines()
    for number, line in zip(numbers, lines, strict=True):
        double, single = line.split()
        assert java_double(number) == double
        assert struct.pack("f", as_java_float(number / 3)) == struct.pack("f", float(single))


def test_unusual_but_valid_controls_reach_gams(ggig):
    ggig.define(
        control("text", "Secretion token share", "<value>high</value><gamsName>a0</gamsName>")
        + control("text", "A", "<value>1</value><gamsName>a1</gamsName>")
        + control("text", "A", "<value>2</value><gamsName>a2</gamsName>")
        + control("checkbox", "For sale", "<gamsName>a3</gamsName>")
        + control("slider", "S", "<value>0.5</value><range>0,1,0.1</range>")
        + control("multilist", "Y", "<value>2010*2011</value><options>2010*2014</options>")
        + control("singlelist", "List", "<options>onsymlist onsymxref</options><gamsName>$</gamsName>")
    )
    plan = ggig.plan("task = Run\nFor sale = true\nLabel = %system.date%_%system.time%\nexecute = gamsrun")
    lines = gams_include(plan.jobs[0], Path("gams"), Path("scratch")).replace("$SETGLOBAL ", "").splitlines()
    assert {"a0 high", "a1 1", "a2 2", "a3 true", "S 0.5", "Y2011 ON", "$onsymlist onsymxref"} <= set(lines)
    assert plan.diagnostics == []
