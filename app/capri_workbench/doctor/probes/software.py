"""Python, and the libraries that have no check of their own."""

import platform
import re
import subprocess
import sys
from collections.abc import Iterator
from importlib import import_module, metadata

from capri_workbench import __version__
from capri_workbench.doctor.findings import INSTALL_AGAIN, Finding, Situation
from capri_workbench.doctor.probes.programs import SECONDS_FOR_A_PROGRAM
from capri_workbench.jobs.brief_run import run_briefly
from capri_workbench.shipped import shipped

_CHECKED_ELSEWHERE = {"pyside6-essentials", "gamsapi", "gamspy-base", "pyomo", "highspy", "piqp"}
_OLDEST = (3, 11)
_SAY_VERSION = "import sys; print('Python %d.%d.%d' % sys.version_info[:3])"


def python(situation: Situation) -> Iterator[Finding]:
    detail = f"{platform.python_version()} at {sys.executable}"
    if sys.maxsize < 2**32:
        yield Finding("Python", "fault", f"{detail} is for 32 bits.", "Use a 64-bit Python.")
    else:
        yield Finding("Python", "ok", detail)
    if absent := [name for name in ("resources", "batchfiles", "settings") if not shipped(name).is_dir()]:
        yield Finding("Workbench", "fault", f"Its folder {shipped(absent[0])} is missing.", INSTALL_AGAIN)
    else:
        yield Finding("Workbench", "ok", f"{__version__} at {shipped('resources').parent}")
    if other := situation.programs.get("python"):
        yield _python_for_tasks(other)


def _python_for_tasks(program: str) -> Finding:
    title = "Python for tasks"
    remedy = f'Under Settings > Edit settings > Model, empty "{title}" or name a Python 3.11 or newer.'
    try:
        _, output = run_briefly([program, "-I", "-c", _SAY_VERSION], ".", SECONDS_FOR_A_PROGRAM)
        found = re.search(r"Python (\d+)\.(\d+)\.\d+", output)
    except (OSError, subprocess.TimeoutExpired):
        found = None
    if not found:
        return Finding(title, "fault", f"{program} does not start, or is not Python.", remedy)
    if (int(found[1]), int(found[2])) < _OLDEST:
        return Finding(title, "fault", f"{program} is {found[0]}, which is too old.", remedy)
    return Finding(title, "ok", f"{found[0]} at {program}")


def libraries(situation: Situation) -> Iterator[Finding]:
    """Imports what the installed workbench says that it needs."""
    needs = [need for need in metadata.requires("capri-workbench") or () if ";" not in need]
    names = [re.split(r"[^\w.-]", need)[0] for need in needs]
    loaded, failures = [], []
    for name in (name for name in names if name.lower().replace("_", "-") not in _CHECKED_ELSEWHERE):
        try:
            distribution = metadata.distribution(name)
            for package in _packages_of(distribution) or [name.replace("-", "_")]:
                import_module(package)
            loaded.append(f"{name} {distribution.version}")
        except metadata.PackageNotFoundError:
            failures.append(f"{name} is not installed.")
        except Exception as error:
            failures.append(f"{name} does not load: {error}")
    if failures:
        yield Finding("Libraries", "fault", "\n".join(failures), INSTALL_AGAIN)
    else:
        yield Finding("Libraries", "ok", ", ".join(loaded))


def _packages_of(distribution: metadata.Distribution) -> list[str]:
    """PyYAML is imported as `yaml`."""
    return re.findall(r"^([A-Za-z]\w*)/__init__\.py,", distribution.read_text("RECORD") or "", re.M)
