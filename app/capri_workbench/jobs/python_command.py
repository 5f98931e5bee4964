"""The command line of every Python process that the workbench starts."""

from pathlib import Path

from capri_workbench.windows import console_python

# The bundle's Python ignores PYTHONPATH, so the package's folder travels as an argument.
_OWN = "folder in sys.path or sys.path.insert(0, folder)"
# Another interpreter keeps its own libraries, and takes from our folder only what it lacks.
_OTHER = "sys.path.append(folder)"
_RUN = "import runpy; runpy.run_module(sys.argv.pop(1), run_name='__main__', alter_sys=True)"
_CALL = "import importlib; m, f = sys.argv.pop(1).split(':'); getattr(importlib.import_module(m), f)()"


def python_command(target: str, *arguments: str, python: str = "") -> list[str]:
    """Runs a module, or calls a `module:function`, in UTF-8 and without the current folder on the path."""
    steps = (
        "import sys; folder = sys.argv.pop(1)",
        _OTHER if python else _OWN,
        _CALL if ":" in target else _RUN,
    )
    folder = str(Path(__file__).resolve().parents[2])
    return [
        python or console_python(),
        "-X",
        "utf8",
        "-P",
        "-c",
        "; ".join(steps),
        folder,
        target,
        *arguments,
    ]
