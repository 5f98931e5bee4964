"""GAMS with its licence, and R."""

import os
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

from capri_workbench.doctor.findings import Finding, Situation
from capri_workbench.jobs.brief_run import run_briefly
from capri_workbench.jobs.programs.installations import bundled_gams, probe
from capri_workbench.names import shortened
from capri_workbench.settings.setup import find_program

SECONDS_FOR_A_PROGRAM = 30
_WHERE = "under Settings > Edit settings > GAMS and R"


def _trouble(situation: Situation, name: str, title: str, detail: str, remedy: str) -> Finding:
    weight = situation.weight_of(name.lower())
    if weight != "fault":
        has_none = "" if situation.languages is None else ", and this workspace has none"
        detail = f"{detail.rstrip('.')}. Only {name} tasks need it{has_none}."
    return Finding(title, weight, detail, remedy)


def gams(situation: Situation) -> Iterator[Finding]:
    chosen = situation.programs.get("gams")
    program = Path(chosen) if chosen else bundled_gams()
    choose = f"Install GAMS from gams.com if need be, and choose it {_WHERE}."
    if not os.path.isfile(program):
        detail = f"There is no program at {program}." if chosen else "No GAMS is chosen, and none is bundled."
        yield _trouble(situation, "GAMS", "GAMS", detail, choose)
        return
    found = probe(program)
    if not (found.works or found.lacks_licence):
        yield _trouble(situation, "GAMS", "GAMS", f"{program}: {found.licence}.", choose)
        return
    yield Finding("GAMS", "ok", f"{found.version or 'Unknown version'} at {program}")
    remedy = (
        f"Choose your institute's licensed GAMS {_WHERE}, "
        "or get a licence from GAMS and install it in GAMS Studio, under Help > GAMS Licensing."
    )
    if found.lacks_licence:
        yield _trouble(situation, "GAMS", "GAMS licence", f"GAMS exits with 7: {found.licence}", remedy)
    elif found.licence.startswith("Demo"):
        is_needed = situation.weight_of("gams") == "fault"
        yield Finding("GAMS licence", "warning" if is_needed else "note", f"{found.licence}.", remedy)
    else:
        yield Finding("GAMS licence", "ok", "GAMS runs an empty model. Solver licences were not tried.")


def r(situation: Situation) -> Iterator[Finding]:
    chosen = situation.programs.get("r")
    program = chosen or str(find_program(Path(situation.ini).absolute().parent, "Rscript"))
    remedy = f"Install R from r-project.org if need be, and choose the Rscript in its folder bin {_WHERE}."
    if not os.path.isfile(program):
        detail = f"There is no program at {program}." if chosen else "Rscript is not on the PATH."
        yield _trouble(situation, "R", "R", detail, remedy)
        return
    try:
        # Without --vanilla, R would run the current folder's .Rprofile.
        words = ["--vanilla", "--default-packages=base", "-e", "cat(6*7,R.version.string)"]
        code, output = run_briefly([program, *words], ".", SECONDS_FOR_A_PROGRAM)
    except (OSError, subprocess.TimeoutExpired):
        yield _trouble(situation, "R", "R", f"{program} does not start, or does not answer.", remedy)
        return
    if not code and (answer := re.search(r"42 R (?:version )?(.*)", output)):
        yield Finding("R", "ok", f"{answer[1].strip()} at {program}")
    else:
        detail = f"{program} does not answer as Rscript does (code {code}): {shortened(output.strip(), 200)}"
        yield _trouble(situation, "R", "R", detail, remedy)
