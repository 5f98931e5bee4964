"""`capri import-ggig`"""

import sys
from argparse import Namespace
from pathlib import Path

from capri_workbench.cli.checking import print_diagnostics
from capri_workbench.definition.ggig.translate import translate_ggig
from capri_workbench.definition.loading import load_definition
from capri_workbench.definition.yaml_writer import yaml_text
from capri_workbench.errors import InputError
from capri_workbench.files import find_path, write_text


def run(arguments: Namespace) -> int:
    source = find_path(Path.cwd(), arguments.xml)
    document, warnings = translate_ggig(source)
    load_definition(source)
    target = find_path(Path.cwd(), arguments.to) if arguments.to else source.with_suffix(".yaml")
    if target == source or (target.exists() and not arguments.force):
        raise InputError("the file exists. Name another with --to, or replace it with --force.", target)
    remarks = [f"{Path(warning.file).name}:{warning.line}: {warning.message}" for warning in warnings]
    write_text(target, yaml_text(document, [f"Imported from {source.name}.", *remarks]))
    print_diagnostics(warnings)
    print(
        f"Use it with --definition, or name it under `definition` in the ini: {target.name}", file=sys.stderr
    )
    print(target)
    return 0
