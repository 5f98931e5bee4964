"""Runs one Python job, inside a worker."""

import importlib
import json
import logging
import os
import platform
import shutil
import sys
import time
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from capri_workbench import __version__
from capri_workbench.errors import InputError, explain_os_error
from capri_workbench.jobs.committing import commit
from capri_workbench.jobs.declared_files import DeclaredFile, OutputWatch, missing_inputs
from capri_workbench.jobs.memory import forget_own_peak, own_peak
from capri_workbench.jobs.provenance import PROVENANCE_VERSION, provenance_path
from capri_workbench.jobs.resume.fingerprints import FileWatch
from capri_workbench.task import Context, Folders, find_table

_RECORDED = ("task", "title", "function", "settings", "changed", "values", "seed", "threads", "user")
Request = Mapping[str, Any]


def run_job(
    request: Request, send: Callable[[str, Any], None], wait_for_turn: Callable[[], object]
) -> tuple[int, str]:
    """The return code, and the fault if there is one."""
    reads, writes, updates = (
        [DeclaredFile(*f) for f in request[key]] for key in ("reads", "writes", "updates")
    )
    folders: dict[str, Any] = {name: path and Path(path) for name, path in request["folders"].items()}
    told: dict[str, Any] = {"notes": [], "published": {}}

    def tell(kind: str, content: Any) -> None:
        send(kind, content)
        if kind == "note":
            told["notes"].append(content)
        elif kind == "published":
            told["published"].update(content)

    forget_own_peak()
    context = Context(
        values=request["values"],
        folders=Folders(**folders),
        threads=request["threads"],
        seed=request["seed"],
        _reads=_by_name(request["names"], reads + updates),
        _writes=_by_name(request["names"], writes + updates),
        _send=tell,
        _shared={file.name for file in updates} if request["waits_for_turn"] else set(),
        _wait_for_turn=wait_for_turn,
        _checkpoints=Path(request["checkpoints"]) if request["checkpoints"] else None,
    )
    code, fault = 0, ""
    try:
        print(f"{request['title']}, started {time.strftime('%Y-%m-%d %H:%M:%S')}, threads: {context.threads}")
        fault = _run(request, context, reads, writes, updates, told)
    except InputError as error:
        code, fault = 2, str(error)
    except OSError as error:
        _log_traceback()
        code, fault = 1, explain_os_error(error)
    except SystemExit as error:
        code = error.code if isinstance(error.code, int) else 1
        fault = f"The task exited with {error.code!r}."
    except BaseException as error:
        _log_traceback()
        code, fault = 1, f"{type(error).__name__}: {error}"
    context._discard()
    send("peak", own_peak())
    with suppress(OSError):
        print(f"Error: {fault}" if fault else "Compiled." if request["compile_only"] else "Finished.")
    return code, fault


def _log_traceback() -> None:
    # A full disk takes the log too, and the job must still be able to say why it failed.
    with suppress(OSError):
        traceback.print_exc()


def _by_name(names: list[str], files: list[DeclaredFile]) -> dict[str, list[Path]]:
    return {name: [Path(file.path) for file in files if file.name == name] for name in names}


def _run(
    request: Request,
    context: Context,
    reads: list[DeclaredFile],
    writes: list[DeclaredFile],
    updates: list[DeclaredFile],
    told: dict[str, Any],
) -> str:
    os.chdir(context.folders.workspace)
    function = _FUNCTIONS.load(request["function"], request["module_folder"])
    if fault := missing_inputs(reads, takes_workbooks=True):
        raise InputError(fault)
    if request["compile_only"]:
        return ""
    watch, files = OutputWatch(writes), FileWatch(reads, Path(request["log"]))
    context._send("staged", str(context.folders.scratch))
    context.folders.scratch.mkdir(parents=True, exist_ok=True)
    try:
        with _process_left_as_found():
            function(context)
    except SystemExit as error:
        if error.code:
            raise
    finally:
        _FUNCTIONS.remember_sources()
        os.chdir(context.folders.workspace)
        shutil.rmtree(context.folders.scratch, ignore_errors=True)
    if context._infeasible:
        return f"Infeasible in {', '.join(context._infeasible)}."
    if context._failed_checks:
        return f"Failed checks: {'; '.join(context._failed_checks)}."
    staged = {str(path).lower() for path, partial in context._staged.items() if partial.exists()}
    if fault := watch.fault(staged):
        return fault
    declared = {file.key for file in writes}
    for path, partial in list(context._staged.items()):
        if path.suffix.lower() == ".gdx" and str(path).lower() in declared and partial.exists():
            context.stage(provenance_path(path)).write_text(_provenance(request), encoding="utf-8")
    inputs = files.inputs() | files.now(file for file in updates if file.name not in context._shared)
    unstaged = [file for file in writes if not file.is_pattern and file.key not in staged]
    if request["checkpoints"]:
        unstaged.append(DeclaredFile("", os.path.join(request["checkpoints"], "*.gdx")))
    outputs = commit(context, inputs, files.now(unstaged), Path(request["log"]), told)
    context._send("files", {"inputs": inputs, "outputs": outputs})
    return ""


@contextmanager
def _process_left_as_found() -> Iterator[None]:
    """The next job shares this process, and must not inherit this one's variables, streams or log files."""
    variables, streams = dict(os.environ), (sys.stdin, sys.stdout, sys.stderr)
    root = logging.getLogger()
    handlers, level = list(root.handlers), root.level
    try:
        yield
    finally:
        sys.stdin, sys.stdout, sys.stderr = streams
        if dict(os.environ) != variables:
            os.environ.clear()
            os.environ.update(variables)
        for handler in set(root.handlers) - set(handlers):
            root.removeHandler(handler)
            handler.close()
        root.setLevel(level)


def _provenance(request: Request) -> str:
    """Times and machine names go beside a result, so that equal results are equal files."""
    libraries = ("numpy", "scipy", "pyomo", "highspy", "piqp", "gams")
    return json.dumps(
        {
            "version": PROVENANCE_VERSION,
            **{key: request[key] for key in _RECORDED},
            "data": request["folders"]["dat"],
            "inputs": [
                str(found)
                for _, path, optional in request["reads"]
                if os.path.exists(found := find_table(Path(path))) or not optional
            ],
            "time": time.strftime("%Y-%m-%dT%H:%M:%S%z"),
            "machine": platform.node(),
            "vector_instructions": os.environ.get("CAPRI_VECTOR_INSTRUCTIONS", "on"),
            "python": platform.python_version(),
            "workbench": __version__,
            "libraries": {
                n: getattr(sys.modules[n], "__version__", "") for n in libraries if n in sys.modules
            },
        },
        indent=1,
    )


class _Functions:
    """Imports tasks, and imports a task's own modules afresh once one of them has been edited."""

    def __init__(self) -> None:
        self._folder = ""
        self._sources: dict[str, tuple[str, int]] = {}
        self._seen: set[str] = set()
        self._packages: set[str] = set()

    def load(self, target: str, folder: str) -> Callable[[Context], object]:
        if folder != self._folder or any(_modified(file) != when for file, when in self._sources.values()):
            self._forget(folder)
        module_name, _, name = target.partition(":")
        self._packages.add(module_name.partition(".")[0])
        try:
            function = getattr(importlib.import_module(module_name), name, None)
        except ModuleNotFoundError as error:
            raise InputError(
                f"{sys.executable} cannot import {target}: {error}. Install or correct it."
            ) from None
        finally:
            self.remember_sources()
        if not callable(function):
            raise InputError(
                f'{sys.modules[module_name]!r} has no function "{name}". Correct the definition.'
            )
        return function  # type: ignore[no-any-return]

    def _forget(self, folder: str) -> None:
        for name, (file, when) in self._sources.items():
            cached = getattr(sys.modules.pop(name, None), "__cached__", None)
            self._seen.discard(name)
            # Compiled code is checked by whole seconds, which misses a quick edit.
            with suppress(OSError):
                if _modified(file) != when:
                    os.unlink(cached or "")
        with suppress(ValueError):
            sys.path.remove(self._folder)
        sys.path.append(folder)
        importlib.invalidate_caches()
        self._folder, self._sources = folder, {}

    def remember_sources(self) -> None:
        for name in sys.modules.keys() - self._seen:
            self._seen.add(name)
            file = str(getattr(sys.modules[name], "__dict__", {}).get("__file__"))
            top = name.partition(".")[0]
            is_own = top in self._packages or file.startswith(os.path.join(self._folder, top))
            if is_own and not name.startswith("capri_workbench"):
                self._sources[name] = file, _modified(file)


def _modified(file: str) -> int:
    try:
        return os.stat(file).st_mtime_ns
    except OSError:
        return 0


_FUNCTIONS = _Functions()
