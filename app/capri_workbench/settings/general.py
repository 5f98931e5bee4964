"""The general settings that the settings dialog edits."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from capri_workbench.definition.loading import find_definition, load_definition
from capri_workbench.errors import InputError
from capri_workbench.files import find_path
from capri_workbench.settings.cluster import ini_key
from capri_workbench.settings.setup import (
    MAX_PROCESSORS,
    MEMORY_LIMIT_KEY,
    find_program,
    is_program,
    read_memory,
    read_processors,
)
from capri_workbench.settings.workspace import NATIVE_TESTS_KEY, Workspace

Kind = Literal[
    "text",
    "folder",
    "existing folder",
    "program",
    "definition",
    "processors",
    "theme",
    "level",
    "flag",
    "memory",
    "executor",
    "cluster",
    "certificate",
]


class GeneralSetting(NamedTuple):
    key: str
    title: str
    kind: Kind
    help: str = ""


THEME_KEY = "workbench.theme"
EDITOR_ARGUMENTS_KEY = "workbench.editorarguments"
TABS: Mapping[str, tuple[GeneralSetting, ...]] = {
    "User": (
        GeneralSetting(
            "username", "User name", "text", "Reports and results name you. Empty means your login."
        ),
        GeneralSetting("usertype", "User level", "level", "Some definitions hide or lock settings by level."),
    ),
    "Folders": (
        GeneralSetting(
            "datdir", "Data folder", "existing folder", "Without one, the bundled model uses synthetic data."
        ),
        GeneralSetting("resdir", "Result folder", "folder"),
        GeneralSetting("restartdir", "Restart folder", "folder"),
        GeneralSetting("batchoutputdir", "Reports and logs", "folder"),
        GeneralSetting("modeldir", "GAMS model folder", "existing folder"),
    ),
    "GAMS and R": (
        GeneralSetting(
            "gamsexe", "GAMS executable", "program", "Empty means the GAMS that comes with the workbench."
        ),
        GeneralSetting(
            "gamsoptions", "GAMS options", "text", "Added to every GAMS call, such as: threads=0 pw=200"
        ),
        GeneralSetting("rexe", "Rscript executable", "program", "Empty means the Rscript on the PATH."),
        GeneralSetting("scratchdir", "Scratch folder", "folder", "Best on a local disk."),
        GeneralSetting("numberofprocessors", "Number of processors", "processors", "Empty means all."),
        GeneralSetting(
            MEMORY_LIMIT_KEY, "Memory for jobs", "memory", "Such as 16 GB. Empty means 90 % of the machine's."
        ),
    ),
    "Model": (
        GeneralSetting(
            "definition", "Definition", "definition", "capri for the bundled model, or a YAML or XML file."
        ),
        GeneralSetting("pythonexe", "Python for tasks", "program", "Empty means the workbench's own."),
        GeneralSetting(
            NATIVE_TESTS_KEY,
            "Use the workbench's test tasks",
            "flag",
            "They stand in for your definition's GAMS tasks of the same names, such as Compare task results.",
        ),
    ),
    "Cluster": (
        GeneralSetting(ini_key("executor"), "Run jobs", "executor"),
        GeneralSetting(
            ini_key("cluster"), "Cluster", "cluster", "Every machine must see the workspace at the same path."
        ),
        GeneralSetting(
            ini_key("scheduler"), "Scheduler address", "text", "As dask scheduler prints it when it starts."
        ),
        GeneralSetting(ini_key("tls_ca"), "TLS authority", "certificate", "Empty means no TLS."),
        GeneralSetting(ini_key("tls_cert"), "TLS certificate", "certificate"),
        GeneralSetting(
            ini_key("tls_key"), "TLS key", "certificate", "Empty if the certificate's file holds it."
        ),
        GeneralSetting(ini_key("nodes"), "Nodes", "text", "Each is one job in the queue. Empty means 1."),
        GeneralSetting(ini_key("cores"), "Cores of a node", "text", "Empty means 1."),
        GeneralSetting(ini_key("node_memory"), "Memory of a node", "text", "Empty means 4 GB a core."),
        GeneralSetting(
            ini_key("walltime"), "Wall time", "text", "Longer than your longest job. Empty means 24:00:00."
        ),
        GeneralSetting(ini_key("queue"), "Partition or queue", "text"),
        GeneralSetting(ini_key("account"), "Account", "text"),
        GeneralSetting(
            ini_key("interface"),
            "Network interface",
            "text",
            "Such as ib0. Empty means that of the host's name.",
        ),
    ),
    "Editor and appearance": (
        GeneralSetting(
            "editor", "Text editor", "program", "Opens logs and listings. Empty means the system's."
        ),
        GeneralSetting(
            EDITOR_ARGUMENTS_KEY,
            "Editor arguments",
            "text",
            "Such as -n{line} {file}. Common editors need none.",
        ),
        GeneralSetting(THEME_KEY, "Appearance", "theme"),
    ),
}


def general_fault(workspace: Workspace, setting: GeneralSetting, text: str) -> str:
    """Why `text` cannot be saved; empty if it can."""
    if not text:
        return ""
    if setting.kind == "processors" and read_processors(text) is None:
        return f"Give a whole number from 1 to {MAX_PROCESSORS}."
    if setting.kind == "memory" and read_memory(text) is None:
        return "Give a size such as 16 GB or 500 MB."
    if setting.kind == "program" and not is_program(find_program(workspace.folder, text)):
        return "There is no program at this path."
    if setting.kind == "existing folder" and not find_path(workspace.folder, text).is_dir():
        return "This folder does not exist."
    if setting.kind == "folder" and find_path(workspace.folder, text).is_file():
        return "This is a file, not a folder."
    if setting.kind == "definition":
        try:
            load_definition(find_definition(text, workspace.folder))
        except InputError as error:
            return str(error)
    return ""
