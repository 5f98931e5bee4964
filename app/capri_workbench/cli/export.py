"""`capri export FILE --symbol S --to OUT [--force]`"""

import argparse
import os
import sys
from pathlib import Path

from capri_workbench import files
from capri_workbench.errors import InputError
from capri_workbench.explore.export.saving import check_target, save_sheet
from capri_workbench.explore.export.symbol_sheet import symbol_sheet
from capri_workbench.names import counted
from capri_workbench.results.gdx_reader import read_cube


def run(arguments: argparse.Namespace) -> int:
    source, target = _found(arguments.file), files.joined(Path(), arguments.to)
    check_target(target)
    if target.exists() and not arguments.force:
        raise InputError("the file exists. Choose another name, or add --force to replace it.", target)
    try:
        sheet = symbol_sheet(read_cube(source, arguments.symbol))
    except MemoryError:
        raise InputError("the symbol does not fit in memory. Close other programs.", source) from None
    for remark in (save_sheet(sheet, target), sheet.about["Warning"]):
        if remark:
            print(remark, file=sys.stderr)
    print(f"Wrote {counted(sheet.row_count, 'record')} of {sheet.name} to {target}")
    return 0


def _found(typed: str) -> Path:
    for path in (Path(typed), files.find_path(Path(), typed), files.find_path(Path(), f"{typed}.gdx")):
        if os.path.isfile(path):
            return path
    raise InputError("there is no such file. Name a GDX file.", typed)
