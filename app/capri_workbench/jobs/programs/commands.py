"""The programs, files and command lines of GAMS and R jobs."""

import re
from pathlib import Path

from capri_workbench.errors import InputError
from capri_workbench.files import find_path, joined, match_case, read_text
from capri_workbench.jobs.programs.installations import bundled_gams
from capri_workbench.jobs.records import JobRecord
from capri_workbench.settings.setup import Setup, find_program
from capri_workbench.settings.values import TaskValues
from capri_workbench.windows import safe_name

_OPTION_WORD = re.compile(r"(?<![^\s=])'[^']*'|" r'(?:"[^"]*"|[^\s="])+|(?<==)(?=\s|$)')


def gams_program(setup: Setup) -> Path:
    return setup.gams or bundled_gams()


def program_file(values: TaskValues) -> Path:
    name = values.task.program
    if values.task.language == "gams" and not Path(name).suffix:
        name += ".gms"
    return find_path(values.setup.model, name)


def include_name(values: TaskValues) -> str:
    """The include file as `--scen` names it: against the model's folder, and for GAMS without `.gms`."""
    name = values.task.include_file.replace("\\", "/") or re.sub(r"\W+", "_", values.task.name) + "_settings"
    if values.task.language == "gams":
        return re.sub(r"\.gms$", "", name, flags=re.I)
    return name if Path(name).suffix else name + ".r"


def include_path(values: TaskValues, name: str) -> Path:
    suffix = ".gms" if values.task.language == "gams" else ""
    return match_case(joined(values.setup.includes or values.setup.model, name + suffix))


def takes_include_argument(values: TaskValues) -> bool:
    """Whether the program looks at the name that we give it. If not, it reads GGIG's fixed path."""
    pattern = r"%scen%|\bset\s+scen\b" if values.task.language == "gams" else r"commandArgs"
    try:
        code = re.sub(r"(?m)^[*#].*", "", read_text(program_file(values)))
    except InputError:
        return False
    return re.search(pattern, code, re.I) is not None


def option_words(options: str) -> list[str]:
    """`pw=200 --note="a b"` as the separate words that GAMS is given."""
    return [
        word[1:-1] if word[:1] == word[-1:] == "'" else word.replace('"', "")
        for word in _OPTION_WORD.findall(re.sub(r"\s+=\s*", "=", options))
    ]


def listing_path(record: JobRecord) -> Path:
    return record.log.with_suffix(".lst")


def gams_command(record: JobRecord, scen: str, scratch: Path) -> list[str]:
    job, setup = record.job, record.job.values.setup
    words = [gams_program(setup), program_file(job.values), "--task", job.task.name]
    words += ["-scrdir", scratch, "--scrdir", scratch, "-workdir", setup.model, "-curDir", setup.model]
    words += ["-a", "c"] if job.step.compile_only else []
    words += ["-errorLog", "99", "-lo", "3", "--scen", scen, "--ggig", "on"]
    words += option_words(f"{setup.gams_options} {setup.style.system_options}")
    if setup.documentation:
        stem = setup.documentation / _documentation_name(record)
        words += ["-expand", f"{stem}.exp", "-rf", f"{stem}.ref"]
    return [str(word) for word in (*words, "-o", listing_path(record))]


def _documentation_name(record: JobRecord) -> str:
    """The task's name for its first job. Later ones add their numbers, so that no two share a file."""
    first = next(job for job in record.run.plan.jobs if job.task is record.job.task)
    name = safe_name(record.job.task.name)
    return name if first is record.job else f"{name}_{record.job.number}"


def r_command(record: JobRecord, include: Path) -> list[str]:
    values = record.job.values
    rscript = str(values.setup.rscript or find_program(values.setup.workspace, "Rscript"))
    if record.job.step.compile_only:
        return [
            rscript,
            "-e",
            "invisible(lapply(commandArgs(TRUE),parse))",
            str(program_file(values)),
            str(include),
        ]
    return [rscript, str(program_file(values)), str(include)]
