"""The include file of a GAMS job. It means the same to GAMS as the one that GGIG writes."""

from collections.abc import Iterator
from pathlib import Path

from capri_workbench.definition.gams_text import quoted
from capri_workbench.jobs.plan import Job, fan_out_items
from capri_workbench.jobs.programs.gams_metadata import metadata_lines
from capri_workbench.jobs.programs.gams_settings import declaration, set_global, setting_lines, when_declaring
from capri_workbench.jobs.programs.written import written_controls


def gams_include(job: Job, gams: Path, scratch: Path) -> str:
    values = job.values
    lines = [
        "* Written by CAPRI Workbench for one job. The next job replaces it.",
        *_surroundings(job, gams, scratch),
        "",
        "$if not set mode_gui $set mode_gui readGamsSymbols",
        *when_declaring(metadata_lines(values)),
        "",
    ]
    for control in written_controls(values):
        lines += setting_lines(control, values)
    return "\n".join(lines) + "\n"


def _folder(name: str, path: Path) -> list[str]:
    """The second spelling is for R, which takes no backslash."""
    return [f"$SETGLOBAL {name} {quoted(str(path))}", f"$SETGLOBAL {name}R {quoted(path.as_posix())}"]


def _surroundings(job: Job, gams: Path, scratch: Path) -> Iterator[str]:
    setup, task = job.values.setup, job.task
    yield set_global("task", task.name)
    yield set_global("workStep", task.workstep)
    yield from _folder("curDir", setup.model)
    results, restart = map(job.values.program_folder, ("results", "restart"))
    own = {"res": results, "dat": setup.dat, "restart": restart}
    for name, path in setup.style.folders:
        if folder := path or own[name]:
            yield from _folder(f"{name}dir", folder)
    yield from _folder("scrdir", scratch)
    if job.step.block is not None:
        yield set_global("GamsStartNo", str(scratch))
    yield f"$SETGLOBAL GAMSexe {quoted(str(gams))}"
    yield set_global("gamsPath", str(gams))
    yield f"$SETGLOBAL Rexe {quoted(str(setup.rscript or ''))}"
    yield f"$SETGLOBAL Trollexe {quoted(setup.style.troll)}"
    yield set_global("gamsArg", setup.gams_options)
    yield set_global("NoCPU", str(setup.processors or setup.style.processors))
    yield set_global("procSpeedRelative", setup.style.speed)
    yield set_global("JAVA", "ON")
    if job.item:
        yield set_global("lastInstance", "true" if job.is_last_item else "false")
        if job.is_last_item:
            yield from declaration("SET allInstances", map(quoted, fan_out_items(job.step.values)))
