import shutil
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st

from capri_workbench.errors import InputError
from capri_workbench.files import find_path, read_text, written_whole
from capri_workbench.settings.new_workspace import create_workspace
from capri_workbench.settings.properties import read_properties, update_properties
from capri_workbench.settings.workspace import Workspace

JAVA_READER = """
public class Show { public static void main(String[] a) throws Exception {
  var p = new java.util.Properties(); p.load(new java.io.FileInputStream(a[0]));
  for (String k : p.stringPropertyNames()) { var hex = java.util.HexFormat.of();
    System.out.println(hex.formatHex(k.getBytes("UTF-8")) + ":"
      + hex.formatHex(p.getProperty(k).getBytes("UTF-8"))); }
}}"""


def values_in(path):
    return {key: setting.value for key, setting in read_properties(path).items()}


@given(st.dictionaries(st.text(min_size=1).map(str.lower), st.text()))
def test_any_settings_come_back_as_saved(tmp_path, settings):
    (tmp_path / "a.ini").unlink(missing_ok=True)
    update_properties(tmp_path / "a.ini", settings)
    assert values_in(tmp_path / "a.ini") == settings
    assert (tmp_path / "a.ini").read_bytes().isascii()


@pytest.mark.parametrize(
    "path", ["output\\results", "\\\\server\\share\\new", "c:\\", "..\\temp", "d:\\a b\\users"]
)
def test_a_path_typed_with_single_backslashes_is_read_as_meant(tmp_path, path):
    (tmp_path / "a.ini").write_text(f"resdir={path}\nusername=bob\n")
    assert values_in(tmp_path / "a.ini") == {"resdir": path, "username": "bob"}


def test_the_format_s_spellings(tmp_path):
    text = "! note\nRun.A\\ b = x\\\n    y\nc:1\nd 2\ne=c\\:\\\\gams\\u00e4\nf=d:\\new\\users\\\ng=ö\n"
    (tmp_path / "a.ini").write_bytes(text.encode("latin-1"))
    expected = {"run.a b": "xy", "c": "1", "d": "2", "e": "c:\\gamsä", "f": "d:\\new\\users\\", "g": "ö"}
    assert values_in(tmp_path / "a.ini") == expected
    update_properties(tmp_path / "a.ini", {"c": None, "h": "3"})
    del expected["c"]
    assert values_in(tmp_path / "a.ini") == expected | {"h": "3"}
    assert (tmp_path / "a.ini").read_text().startswith("#CAPRI properties\n! note\n")


@pytest.mark.skipif(not shutil.which("javac"), reason="no Java to read the file as GGIG does")
def test_java_reads_a_real_ggig_file_that_we_saved(tmp_path, shared):
    ini = tmp_path / "settings.ini"
    ini.write_bytes(shared("ggig/farmdyn/GUI/settings.ini").read_bytes())
    (tmp_path / "Show.java").write_text(JAVA_READER)

    def read_by_java():
        lines = subprocess.check_output(["java", tmp_path / "Show.java", ini], text=True).split()
        return dict(tuple(bytes.fromhex(part).decode() for part in line.split(":")) for line in lines)

    before = read_by_java()
    assert values_in(ini) == {key.lower(): value for key, value in before.items()}
    changes = {"username": " Łukasz #1 = 🐄\n", "a task.price (€/t)": "C:\\Jörg Müller\\x", "fontsize": "12"}
    update_properties(ini, changes)
    assert read_by_java() == before | changes


def test_a_save_keeps_what_another_program_wrote_meanwhile(toy):
    toy.ini.write_text(toy.ini.read_text() + "strange.key=kept\n")
    toy.save({"username": "other"})
    assert values_in(toy.ini).items() >= {"strange.key": "kept", "username": "other"}.items()


def test_task_values_come_back_and_a_reset_does_too(toy):
    toy.save({"tolerance": "0.5"})
    values = toy.saved_values(toy.definition.task("Everything"))
    assert values.changed() == {"Tolerance": "0.5"}
    values.typed = {"countries": "DE,NO"}
    toy.save(toy.value_changes(values))
    again = toy.reopened()
    assert again.saved_values(again.definition.task("Everything")).changed() == {"Countries": "DE,NO"}


def test_a_bad_processor_count_names_its_line(toy):
    toy.ini.write_text("definition=definition.yaml\nnumberofprocessors=many\n")
    with pytest.raises(InputError, match=r"caprinew\.ini:2: .*whole number"):
        Workspace(toy.ini)


def test_init_keeps_the_user_s_files(tmp_path):
    create_workspace(tmp_path).save({"username": "me"})
    (tmp_path / "batchfiles/stability_test.txt").write_text("mine")
    (tmp_path / "batchfiles/supported_features.txt").unlink()
    assert create_workspace(tmp_path).get("username") == "me"
    assert (tmp_path / "batchfiles/stability_test.txt").read_text() == "mine"
    assert (tmp_path / "batchfiles/supported_features.txt").is_file()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_text_is_read_however_it_was_saved(tmp_path, encoding, line_end):
    (tmp_path / "a").write_bytes(f"Größe = 5 €{line_end}b{line_end}".encode(encoding))
    assert read_text(tmp_path / "a") == "Größe = 5 €\nb\n"


def test_a_failed_write_leaves_the_old_file_alone(tmp_path):
    (tmp_path / "a").write_text("old")
    with pytest.raises(ZeroDivisionError), written_whole(tmp_path / "a") as partial:
        partial.write_text("half")
        raise ZeroDivisionError
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a", "old")]


def test_paths_take_either_slash_and_any_case(tmp_path):
    (tmp_path / "Output/Results").mkdir(parents=True)
    assert find_path(tmp_path, "x\\..\\output\\RESULTS/New.gdx") == tmp_path / "Output/Results/New.gdx"
