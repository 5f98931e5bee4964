"""Writing a sheet in the format that a file's name asks for."""

from collections.abc import Callable
from pathlib import Path

from capri_workbench import files
from capri_workbench.errors import InputError
from capri_workbench.explore.export.delimited import write_csv
from capri_workbench.explore.export.parquet import marks_without_float, write_parquet
from capri_workbench.explore.export.sheet import Sheet


def check_target(path: Path) -> None:
    if path.suffix.lower() not in (".csv", ".xlsx", ".parquet"):
        raise InputError("the name tells no format. End it in .csv, .xlsx or .parquet.", path)
    if fault := files.name_fault(str(path)):
        raise InputError(f"{fault}.", path)
    if path.is_dir():
        raise InputError("this is a folder. Name a file.", path)


def save_sheet(sheet: Sheet, path: Path, progress: Callable[[float], None] = lambda share: None) -> str:
    """Returns a remark for the user, if there is one. If `progress` raises, `path` stays as it was."""
    check_target(path)
    ending = path.suffix.lower()
    with files.written_whole(path) as partial:
        if ending == ".xlsx":
            from capri_workbench.explore.export.xlsx import write_xlsx

            write_xlsx(sheet, partial, progress)
        else:
            (write_csv if ending == ".csv" else write_parquet)(sheet, partial, progress)
    if ending == ".parquet" and (marks := marks_without_float(sheet)):
        return f"The values are stored as text, because Parquet has no number for {' or '.join(marks)}."
    return ""
