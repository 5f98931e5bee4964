"""What the commands that check a plan have in common."""

import sys
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from capri_workbench.definition.loading import find_definition
from capri_workbench.errors import Diagnostic, InputError
from capri_workbench.files import find_path
from capri_workbench.settings.workspace import INI_NAME, Workspace


class BatchCall(NamedTuple):
    workspace: Workspace
    file: Path
    arguments: list[str]
    is_ggig_form: bool


def read_batch_call(arguments: Namespace) -> BatchCall:
    """`BATCH [ARG…]`, or GGIG's `INI XML BATCH [ARG…]`."""
    words = list(arguments.files)
    has_definition = len(words) > 1 and words[1].lower().endswith((".xml", ".yaml", ".yml"))
    is_ggig_form = len(words) > 1 and (
        words[0].lower().endswith(".ini") or (has_definition and len(words) > 2)
    )
    if is_ggig_form:
        if len(words) < 3 or arguments.ini or arguments.definition:
            raise InputError("Give the files as INI XML BATCH, or give BATCH with --ini and --definition.")
        arguments.ini, arguments.definition, *words = words
    return BatchCall(open_workspace(arguments), find_path(Path.cwd(), words[0]), words[1:], is_ggig_form)


def open_workspace(arguments: Namespace) -> Workspace:
    ini = find_path(Path.cwd(), arguments.ini or INI_NAME)
    if arguments.ini and not ini.is_file():
        raise InputError("the ini file does not exist. Check the path.", ini)
    if not ini.is_file() and not arguments.definition:
        raise InputError(
            f"There is no {INI_NAME} here. Name one with --ini, or make one with `capri init DIR`."
        )
    return Workspace(ini, find_definition(arguments.definition, Path.cwd()) if arguments.definition else None)


def print_diagnostics(diagnostics: Iterable[Diagnostic]) -> None:
    for diagnostic in diagnostics:
        print(diagnostic, file=sys.stderr)


def diagnostics_json(diagnostics: Iterable[Diagnostic]) -> list[dict[str, object]]:
    return [diagnostic._asdict() for diagnostic in diagnostics]
