"""Comparing two files or two folders: which files pair up, and what the comparisons are called."""

import os
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from capri_workbench import files
from capri_workbench.errors import InputError
from capri_workbench.names import did_you_mean, shortened
from capri_workbench.reading.headers import NotATableError
from capri_workbench.stability.counting import count_pair
from capri_workbench.stability.histogram import Comparison
from capri_workbench.stability.result_files import is_table, result_files, without_gdx
from capri_workbench.stability.side_by_side import Progress, Work, allowed_cores, run_all


class _Pair(NamedTuple):
    task: str
    first: Path
    second: Path

    def present(self) -> list[Path | None]:
        return [path if os.path.lexists(path) else None for path in (self.first, self.second)]

    def size(self) -> int:
        return sum(path.stat().st_size for path in (self.first, self.second) if path.exists())


def compare(
    first: str | os.PathLike[str], second: str | os.PathLike[str], symbol: str | None = None
) -> list[Comparison]:
    """Compare two GDX, CSV or Parquet files, or all those in two folders. Deviations are relative to `first`.

    Without `symbol`, every symbol is compared. What only one side has counts as infinite.
    """
    return compare_with_progress(first, second, symbol, lambda share: None)


def compare_with_progress(
    first: str | os.PathLike[str],
    second: str | os.PathLike[str],
    symbol: str | None,
    progress: Progress,
    *,
    threads: int | None = None,
    note: Callable[[str], None] = lambda text: print(text, file=sys.stderr),
) -> list[Comparison]:
    """`progress` and `note` are called on the caller's thread. `note` names each file that is left out."""
    first, second = _found(first), _found(second)
    symbol = (symbol or "").strip() or None
    pairs = _pairs(first, second)
    left_out: list[str] | None = [] if first.is_dir() else None
    work = [Work(partial(_compare_pair, pair, symbol, left_out), pair.size()) for pair in pairs]
    comparisons = [each for found in run_all(work, threads or allowed_cores(), progress) for each in found]
    for text in sorted(left_out or ()):
        note(text)
    if left_out and len(left_out) == len(pairs):
        raise InputError(f"neither {first} nor {second} holds a GDX file or a table of numbers.")
    if symbol and not comparisons:
        raise _unknown_symbol(symbol, pairs, first, second)
    return comparisons


def _compare_pair(
    pair: _Pair, symbol: str | None, left_out: list[str] | None, threads: int, progress: Progress
) -> list[Comparison]:
    first, second = pair.present()
    names = str(pair.first), str(pair.second)
    try:
        return [
            Comparison(pair.task, counted.symbol, *names, counted.counts, counted.synthetic)
            for counted in count_pair(first, second, symbol, threads=threads, progress=progress)
        ]
    except NotATableError as error:
        if left_out is None:
            raise
        left_out.append(f"Left out {error}")
        return []


def _found(typed: str | os.PathLike[str]) -> Path:
    text = os.fspath(typed)
    if not text.strip():
        raise InputError("a name is empty. Name two files or two folders.")
    for path in (Path(text), files.find_path(Path(), text), files.find_path(Path(), f"{text}.gdx")):
        if os.path.exists(path):
            return path
    raise InputError("there is no such file or folder. Check its name.", text)


def _pairs(first: Path, second: Path) -> list[_Pair]:
    if first.is_dir() != second.is_dir():
        folder, file = (first, second) if first.is_dir() else (second, first)
        raise InputError(f"{folder} is a folder and {file} is a file. Name two files or two folders.")
    if not first.is_dir():
        return [_Pair(without_gdx(first.name), first, second)]
    in_first, in_second = result_files(first), result_files(second)
    if not in_first and not in_second:
        raise InputError(f"neither {first} nor {second} holds a GDX file or a table. Check the folders.")
    return [
        _Pair(without_gdx(one.as_posix()), first / one, second / other)
        for one, other in _partners(in_first, in_second)
    ]


def _partners(in_first: list[Path], in_second: list[Path]) -> list[tuple[Path, Path]]:
    """Pair by the exact relative path, else by one in another letter case. A lone file keeps its own."""
    exact = set(in_first) & set(in_second)
    others = {str(path).lower(): path for path in in_second if path not in exact}
    pairs = [(path, path if path in exact else others.pop(str(path).lower(), path)) for path in in_first]
    taken = {partner for _, partner in pairs}
    return pairs + [(path, path) for path in in_second if path not in taken]


def _unknown_symbol(symbol: str, pairs: list[_Pair], first: Path, second: Path) -> InputError:
    from capri_workbench.results.gdx_reader import list_symbols

    def symbol_names(path: Path) -> list[str]:
        return [path.stem] if is_table(path) else [listed.name for listed in list_symbols(path)]

    paths = [path for pair in pairs for path in (pair.first, pair.second) if path.exists()]
    names = list(dict.fromkeys(name for path in paths for name in symbol_names(path)))
    advice = did_you_mean(symbol, names) or f" They hold: {shortened(', '.join(names), 200) or 'nothing'}."
    return InputError(f'neither {first} nor {second} has a symbol "{shortened(symbol)}".{advice}')
