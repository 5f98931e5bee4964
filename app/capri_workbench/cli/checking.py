"""What the commands that check a plan have in common."""

import sys
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

from capri_workbench.definition.loading import find_definition
from capri_workbench.errors import Diagnostic, InputError
from capri_workbench.files import find_path
from capri_workbench.settings.workspace import INI_NAME, Workspace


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
