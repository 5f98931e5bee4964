"""Fuzzes the readers of batch, ini and definition files and of comparison lists with atheris.

python benchmarks/fuzz_parsers.py batch|ini|yaml|xml|list [SECONDS] [FOLDER]

Each input must be read or refused in words, within ten seconds. FOLDER keeps the corpus and the finds.
`pip install atheris` first; it runs on Linux and macOS.
"""

import shutil
import sys
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["capri_workbench"]):
    import capri_workbench.definition.ggig.translate
    import capri_workbench.definition.yaml_reader
    from capri_workbench.batch.planner import plan_batch, plan_one_task
    from capri_workbench.definition.loading import load_definition
    from capri_workbench.errors import InputError
    from capri_workbench.settings.properties import read_properties, update_properties
    from capri_workbench.settings.values import TaskValues
    from capri_workbench.settings.workspace import Workspace
    from capri_workbench.stability.comparison_list import list_text, read_list

SEEDS = Path(__file__).with_name("fuzz_seeds")
WORDS = (
    *("%", "%%", "%1", "\\", "\\u", "\\u0000", "\\ud800", "*", '"', "{", "}", "..", "/", "all", "1*9", "0,5"),
    *("1e999", "-1", "9" * 20, "\xa0", "\ufeff", "\u0130", "\xb2", "\u0663", "&#10;", "a" * 300, "[]", "{}"),
)


def use(workspace):
    """As the window and the Start button do."""
    for task in workspace.definition.tasks:
        for values in (TaskValues(task, workspace.setup()), workspace.saved_values(task)):
            values.changed()
            with suppress(InputError):
                plan_one_task(values, compile_only=False)


def batch(path):
    for step in plan_batch(workspace, path, arguments=["one"]).steps[:3]:
        step.values.parsed()


def ini(path):
    """Saving one key must leave the others as they were."""
    before = {key: setting.value for key, setting in read_properties(path).items()}
    with suppress(InputError):
        use(Workspace(path, workspace.definition.path))
    update_properties(path, {"saved": "1"})
    try:
        after = {key: setting.value for key, setting in read_properties(path).items()}
    except InputError as error:
        raise AssertionError("the saved file cannot be read") from error
    assert after == before | {"saved": "1"}, (before, after)


def definition(path):
    use(Workspace(workspace.ini, path))


def comparisons(path):
    list_text(read_list(path), path.parent)


def read_one(data):
    file.write_bytes(data)
    with suppress(InputError):
        {"batch": batch, "ini": ini, "yaml": definition, "xml": definition, "list": comparisons}[kind](file)


if __name__ == "__main__":
    kind, seconds = sys.argv[1], sys.argv[2] if len(sys.argv) > 2 else "90"
    folder = Path(sys.argv[3] if len(sys.argv) > 3 else tempfile.mkdtemp(prefix="fuzz-"))
    (folder / "corpus").mkdir(parents=True, exist_ok=True)
    seed = Path(shutil.copy(SEEDS / f"seed.{kind}", folder / "corpus"))
    words = {*WORDS, *seed.read_text("utf-8").replace("><", "> <").split()}
    escaped = ("".join(f"\\x{byte:02x}" for byte in word.encode()[:64]) for word in sorted(words))
    (folder / "words").write_text("".join(f'"{word}"\n' for word in escaped))
    (folder / "empty.ini").touch()
    workspace, file = Workspace(folder / "empty.ini", SEEDS / "seed.yaml"), folder / f"input.{kind}"
    if kind == "ini":  # Loading the same definition again would take most of the time.
        capri_workbench.settings.workspace.load_definition = cache(load_definition)
    options = [f"-max_total_time={seconds}", "-timeout=10", f"-dict={folder / 'words'}"]
    options += [f"-artifact_prefix={folder}/", "-verbosity=0", "-print_final_stats=1"]
    atheris.Setup([sys.argv[0], *options, str(folder / "corpus")], read_one)
    atheris.Fuzz()
