"""Creating the folders for results and start values."""

import re
from pathlib import Path

from capri_workbench.names import counted, shortened
from capri_workbench.task import Context, InputError, find_path

# CAPRI's result folders, as Figure 3 of its paper on the stable release lists them.
MODEL_FOLDERS = (
    *("arm", "baseline", "capmod", "capreg", "Capreg_tseries", "coco"),
    *("envind", "fao", "fert", "global", "policy", "simini"),
)
_EXPERIMENT = re.compile(r"\w([\w.+-]{0,58}\w)?")


def create_result_folders(context: Context) -> None:
    for root in (context.folders.results_out, context.folders.restart_out):
        _create(context, root)


def create_experiment_folders(context: Context) -> None:
    typed = re.split(r"[,\\]", context.values["test_experiments"])
    names = [experiment_name(name) for name in typed if name.strip()]
    if not names:
        raise InputError('"Experiments" names none. List them, such as clean,restart1.')
    for name in dict.fromkeys(names):
        for kind in ("results", "restart"):
            _create(context, experiment_folder(context, kind, name))


def experiment_name(typed: str) -> str:
    """An experiment's name becomes part of folder and file names, on any system."""
    if not _EXPERIMENT.fullmatch(typed.strip()):
        rule = "Use up to 60 letters, digits and underscores, such as restart1."
        raise InputError(f'"{shortened(typed.strip())}" cannot be the name of an experiment. {rule}')
    return typed.strip()


def experiment_folder(context: Context, kind: str, name: str) -> Path:
    return find_path(find_path(context.folders.workspace, context.values["test_root"]), f"{kind}_{name}")


def _create(context: Context, root: Path) -> None:
    missing = [path for name in MODEL_FOLDERS if not (path := find_path(root, name)).is_dir()]
    for path in missing:
        try:
            path.mkdir(parents=True, exist_ok=True)
        except (FileExistsError, NotADirectoryError):
            raise InputError("a file is in the way of this folder. Move the file.", path) from None
        except OSError as error:
            raise InputError(f"the folder cannot be created: {error.strerror}.", path) from None
    context.log(f"{root}: created {counted(len(missing), 'folder')}")
