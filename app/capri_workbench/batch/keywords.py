"""The keywords of the batch language, and those among them that change a job's folders and programs."""

import re
from dataclasses import replace
from typing import Any

from capri_workbench.definition.gams_text import global_text
from capri_workbench.errors import InputError
from capri_workbench.files import find_path
from capri_workbench.names import name_key, shortened
from capri_workbench.settings.setup import (
    MAX_PROCESSORS,
    Setup,
    find_program,
    is_program,
    read_duration,
    read_memory,
    read_processors,
)

FOLDER_KEYWORDS = {
    "output dir": "reports",
    "work dir": "model",
    "res dir": "results",
    "dat dir": "dat",
    "restart dir": "restart",
    "scratch dir": "scratch",
    "scr dir": "scratch",
    "incgendir": "includes",
}
PROGRAM_KEYWORDS = {
    "gamsexe": "gams",
    "gams engine": "gams",
    "rscriptexe": "rscript",
    "python engine": "python",
}
_VALUE_KEYWORDS = {
    "number of processors": "processors",
    "gams options": "gams_options",
    "vector instructions": "vector_instructions",
    "random seed": "seed",
    "checkpoints": "checkpoints",
    "user": "user",
    "memory limit": "memory_limit",
    "job memory": "job_memory",
    "time limit": "time_limit_seconds",
    "retries": "retries",
    "keep order": "keeps_order",
}
SETUP_FIELDS = {name_key(k): v for k, v in (FOLDER_KEYWORDS | PROGRAM_KEYWORDS | _VALUE_KEYWORDS).items()}
ASSIGNMENT_KEYWORDS = (
    *("task", "execute", "MACRO", "default", "include", "batchname", "hidesettings", "timer", "gdxdiff"),
    *FOLDER_KEYWORDS,
    *PROGRAM_KEYWORDS,
    *_VALUE_KEYWORDS,
)
BLOCK_KEYWORDS = (
    *("FOR", "ENDFOR", "IF", "ELSEIF", "ELSE", "ENDIF"),
    *("startParallel", "collectParallel", "ontext", "offtext", "exit"),
)
EXECUTE_MODES = ("gamsrun", "gamscompile", "rrun", "gamstestrun", "gamstestcompile")


class NotOnThisMachineError(InputError):
    """A folder or program that may well exist where the file was written."""


def read_switch(text: str) -> bool:
    if text.lower() not in ("on", "off", "true", "false"):
        raise InputError(f'"{shortened(text)}" is not ON, OFF, true or false.')
    return text.lower() in ("on", "true")


def changed_setup(setup: Setup, initial: Setup, field: str, text: str) -> Setup:
    """An empty folder, program or limit goes back to the ini's."""
    value: Any = text
    if field in FOLDER_KEYWORDS.values():
        value = find_path(setup.workspace, text) if text else getattr(initial, field)
        if text and not value.is_absolute():
            raise NotOnThisMachineError(f"the folder {text} is on a drive that this machine lacks.")
    elif field in PROGRAM_KEYWORDS.values():
        value = find_program(setup.workspace, text) if text else getattr(initial, field)
        if text and not is_program(value):
            raise NotOnThisMachineError(f"the program {text} does not exist on this machine.")
    elif field == "processors":
        if (value := read_processors(text)) is None:
            raise InputError(f'"{shortened(text)}" is not a whole number from 1 to {MAX_PROCESSORS}.')
    elif field == "gams_options":
        if text.count('"') % 2:
            raise InputError("a quote is not closed.")
        global_text(text)
        value = "" if text.lower() == "kill" else f"{setup.gams_options} {text}".strip()
    elif field in ("vector_instructions", "checkpoints", "keeps_order"):
        value = read_switch(text)
    elif field in ("memory_limit", "job_memory", "time_limit_seconds"):
        is_time = field == "time_limit_seconds"
        if text.lower() in ("", "off", "none"):
            value = getattr(initial, field)
        elif (value := (read_duration if is_time else read_memory)(text)) is None:
            example = "90 min or 2 h" if is_time else "500 MB or 16 GB"
            raise InputError(f'"{shortened(text)}" is no amount above 0 with its unit, such as {example}.')
    elif field == "retries":
        if not re.fullmatch(r"[0-9]{0,2}", text):
            raise InputError(f'"{shortened(text)}" is not a whole number from 0 to 99.')
        value = int(text or 0)
    elif field == "seed":
        if not re.fullmatch(r"[0-9]{1,18}", text):
            raise InputError(f'"{shortened(text)}" is not a whole number of at most 18 digits.')
        value = int(text)
    return replace(setup, **{field: value})
