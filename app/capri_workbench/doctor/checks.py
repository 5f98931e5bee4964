"""The checks, in the order in which they are shown."""

from typing import NamedTuple

from capri_workbench.doctor.findings import INSTALL_AGAIN

_PROBES = "capri_workbench.doctor.probes"
_UNREACHABLE = "Connect the drive that holds the folder, or choose another under Settings > Edit settings."


class Check(NamedTuple):
    """`probe` is `module:function`. `remedy` is for a probe that raises, crashes or hangs."""

    title: str
    probe: str
    remedy: str = INSTALL_AGAIN
    # Solvers run in the Python that the ini names for tasks.
    is_solver: bool = False


WORKSPACE = Check(
    "Workspace",
    f"{_PROBES}.workspace:open_workspace",
    "Check that the workspace's drive is connected, and mend the other faults first. "
    "If there are none, send this report to the workbench's maintainers.",
)
CHECKS = (
    Check("Python", f"{_PROBES}.software:python"),
    Check("Libraries", f"{_PROBES}.software:libraries"),
    Check(
        "Qt",
        "capri_workbench.gui.diagnose_qt:probe",
        "Remove the environment variables QT_PLUGIN_PATH and QT_QPA_PLATFORM if another program set them. "
        "On Linux, `python main.py` installs the system libraries that Qt needs. "
        f"Otherwise: {INSTALL_AGAIN}",
    ),
    Check("HiGHS", f"{_PROBES}.solvers:highs", is_solver=True),
    Check("PIQP", f"{_PROBES}.solvers:piqp", is_solver=True),
    Check("Pyomo", f"{_PROBES}.solvers:pyomo", is_solver=True),
    Check("GDX files", f"{_PROBES}.gdx:library_and_kernel"),
    Check("GAMS", f"{_PROBES}.programs:gams", "Choose another GAMS under Settings > Edit settings."),
    Check("R", f"{_PROBES}.programs:r", "Choose another Rscript under Settings > Edit settings."),
    Check("Folders", f"{_PROBES}.folders:folders", _UNREACHABLE),
    Check("Cluster", f"{_PROBES}.workspace:cluster"),
)
