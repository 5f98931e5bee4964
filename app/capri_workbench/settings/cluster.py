"""Where jobs run if not in the workbench's own child processes: the ini's `workbench.cluster…` keys."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from capri_workbench.errors import InputError
from capri_workbench.files import find_path
from capri_workbench.settings.setup import MAX_PROCESSORS, read_processors
from capri_workbench.settings.workspace import Workspace

EXECUTORS = {"local": "On this machine", "dask": "On Dask"}
KINDS = {"local": "Local cluster", "scheduler": "Running scheduler", "slurm": "SLURM", "pbs": "PBS"}
TLS_FILES = ("tls_ca", "tls_cert", "tls_key")
_QUEUE_NAMES = ("nodes", "cores", "node_memory", "walltime", "queue", "account", "interface")
NAMES = ("executor", "cluster", "scheduler", *TLS_FILES, *_QUEUE_NAMES)
_NAME = r"[\w.@,+-]{1,100}", "Give a name of letters, digits and . @ , + - _ only."
# These go into a job script, so each must be a plain word.
_FORMS = {
    "scheduler": (
        r"((tcp|tls)://)?([\w.-]{1,253}|\[[0-9a-fA-F:]+\]):[0-9]{1,5}",
        "Give an address such as tcp://head:8786 or tls://head:8786.",
    ),
    "node_memory": (r"(?i)[1-9][0-9]{0,5}(\.[0-9]+)? ?[MGT]i?B", "Give a size such as 64 GB."),
    "walltime": (r"[0-9]{1,4}:[0-5][0-9]:[0-5][0-9]", "Give hours, minutes and seconds, such as 48:00:00."),
    "queue": _NAME,
    "account": _NAME,
    "interface": _NAME,
}


@dataclass(frozen=True, kw_only=True)
class ClusterSettings:
    """`folder` is on the shared file system. `processors` caps the cluster's, if it is not 0."""

    folder: str
    kind: str = "local"
    scheduler: str = ""
    tls_ca: str = ""
    tls_cert: str = ""
    tls_key: str = ""
    nodes: int = 1
    cores: int = 1
    node_memory: str = ""
    walltime: str = ""
    queue: str = ""
    account: str = ""
    interface: str = ""
    processors: int = 0


def ini_key(name: str) -> str:
    return f"workbench.{name}" if name in ("executor", "cluster") else f"workbench.cluster.{name}"


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def names_in_use(typed: Mapping[str, str]) -> tuple[str, ...]:
    """The settings that count for the chosen executor and kind of cluster."""
    if typed["executor"].lower() != "dask":
        return ("executor",)
    own = {"scheduler": ("scheduler", *TLS_FILES), "slurm": _QUEUE_NAMES, "pbs": _QUEUE_NAMES}
    return ("executor", "cluster", *own.get(_kind(typed), ()))


def _kind(typed: Mapping[str, str]) -> str:
    return typed["cluster"].lower() or ("scheduler" if typed["scheduler"] else "local")


def cluster_faults(typed: Mapping[str, str], base: Path) -> dict[str, str]:
    """What is wrong, by name."""
    used = names_in_use(typed)
    faults = {name: _fault(name, typed[name], base) for name in used if typed[name]}
    if "scheduler" in used:
        if not typed["scheduler"]:
            faults["scheduler"] = _FORMS["scheduler"][1]
        elif typed["scheduler"].startswith("tls:") or any(typed[name] for name in TLS_FILES):
            faults |= {name: "TLS needs this file." for name in ("tls_ca", "tls_cert") if not typed[name]}
            if typed["scheduler"].startswith("tcp:"):
                faults["scheduler"] = "With TLS files, the address must start with tls://."
    if "cluster" in used and (absent := missing_packages(_kind(typed))):
        faults["executor"] = absent
    return {name: fault for name, fault in faults.items() if fault}


def missing_packages(kind: str) -> str:
    needed = ["distributed", *(("dask_jobqueue", "cryptography") if kind in ("slurm", "pbs") else ())]
    absent = " and ".join(name.replace("_", "-") for name in needed if not find_spec(name))
    return absent and (
        f"Running on Dask needs {absent}. Install the extra: "
        'python -m pip install "capri-workbench[cluster]", '
        'or in a checkout python -m pip install ".[cluster]".'
    )


def _fault(name: str, text: str, base: Path) -> str:
    if choices := {"executor": EXECUTORS, "cluster": KINDS}.get(name):
        return "" if text.lower() in choices else f"Give one of {', '.join(choices)}."
    if name in TLS_FILES:
        return "" if find_path(base, text).is_file() else "There is no file at this path."
    if name in ("nodes", "cores"):
        return "" if read_processors(text) else f"Give a whole number from 1 to {MAX_PROCESSORS}."
    pattern, advice = _FORMS[name]
    return "" if re.fullmatch(pattern, text, re.ASCII) else advice


def read_cluster(
    workspace: Workspace, flags: Mapping[str, str] | None = None, processors: int = 0
) -> ClusterSettings | None:
    """None if jobs run locally. `flags` are the command line's, by name, and go before the ini."""
    flags = flags or {}
    implied = {"executor": "dask"} if flags else {}
    if "scheduler" in flags:
        implied["cluster"] = "scheduler"
    typed = {name: workspace.get(ini_key(name)) for name in NAMES} | implied | dict(flags)
    used = names_in_use(typed)
    for name in sorted(flags.keys() - set(used)):
        chosen = f"--cluster {_kind(typed)}" if "cluster" in used else "--executor local"
        raise InputError(f"{flag(name)} has no effect with {chosen}. Leave it out, or choose another.")
    for name, fault in cluster_faults(typed, workspace.folder).items():
        if name in flags or (flags and not workspace.get(ini_key(name))):
            raise InputError(f"{flag(name)} {typed[name]}".strip() + f": {fault}")
        raise InputError(f'{ini_key(name)} is "{typed[name]}". {fault}', workspace.ini)
    if "cluster" not in used:
        return None
    text = {name: typed[name] if name in used else "" for name in NAMES}
    text |= {name: str(find_path(workspace.folder, text[name])) for name in TLS_FILES if text[name]}
    if text["scheduler"] and "://" not in text["scheduler"]:
        text["scheduler"] = ("tls://" if text["tls_ca"] else "tcp://") + text["scheduler"]
    del text["executor"], text["cluster"]
    return ClusterSettings(
        folder=str(workspace.folder / "output" / "cluster"),
        kind=_kind(typed),
        nodes=read_processors(text.pop("nodes")) or 1,
        cores=read_processors(text.pop("cores")) or 1,
        processors=processors,
        **text,
    )
