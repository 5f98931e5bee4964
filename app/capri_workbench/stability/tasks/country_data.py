"""The task "Merge country data"."""

import os
from pathlib import Path, PureWindowsPath

from capri_workbench import files
from capri_workbench.names import counted
from capri_workbench.stability.merging import merge_files
from capri_workbench.stability.result_files import without_gdx
from capri_workbench.task import Context, InputError

# Data for Belgium and Luxembourg comes either in one file or in two.
_STANDS_IN: dict[str, tuple[str, ...]] = {"BL": ("BE", "LU"), "BE": ("BL",), "LU": ("BL",)}
# CAPRI and NUTS have different codes for these countries.
for _capri, _nuts in {"IR": "IE", "TU": "TR", "CS": "RS", "MO": "ME", "KO": "XK"}.items():
    _STANDS_IN |= {_capri: (_nuts,), _nuts: (_capri,)}


def merge_country_data(context: Context) -> None:
    folder = context.values["test_folder"]
    if PureWindowsPath(folder).anchor:
        raise InputError(f'the folder "{folder}" must lie under the result folder. Name it as in "capreg".')
    start = f"{folder or '.'}/{context.values['test_prefix']}"
    sources = _country_files(context, start, without_gdx(context.values["test_input_id"]) + ".gdx")
    result_name = f"{start}{without_gdx(context.values['test_result_id'])}.gdx"
    target = files.find_path(context.folders.results_out, result_name)
    if target.exists() and any(map(target.samefile, sources)):
        advice = 'Change "Additional result type identifier".'
        raise InputError(f"the merged file would replace this country's file. {advice}", target)
    symbol = context.values["test_symbol"]
    merged = merge_files(sources, symbol, context.output("merged"), lambda share: context.progress(share, 1))
    if merged.lacking:
        context.note(f"No symbol {symbol} in {', '.join(path.name for path in merged.lacking)}.")
    if merged.overruled:
        context.note(
            "The country files disagree. The first country in the alphabet gives a record's value, which"
            f" leaves out {counted(merged.overruled, 'value')}. For example, {merged.example}."
        )
    context.log(f"Merged {counted(merged.records, 'record')} of {merged.name} into {target}")


def _country_files(context: Context, start: str, end: str) -> list[Path]:
    pattern = files.find_path(context.folders.results_in, f"{start}*{end}")
    prefix = pattern.name.removesuffix(f"*{end}")
    # One listing serves all countries. Looking up each absent name would list the folder 70 times.
    present = set(os.listdir(pattern.parent)) if pattern.parent.is_dir() else set()
    by_lower_case = {name.lower(): name for name in sorted(present, reverse=True)}
    countries = sorted(context.values["test_countries"])
    found: dict[str, Path] = {}
    for country in countries:
        wanted = [f"{prefix}{code}{end}" for code in (country, _long_code(country))]
        names = [
            n if n in present else by_lower_case[n.lower()] for n in wanted if n.lower() in by_lower_case
        ]
        if names:
            found[country] = pattern.with_name(names[0])
        if len(names) > 1:
            context.note(f"Both {names[0]} and {names[1]} exist. Only the first is merged.")
    if not found:
        cause = f"no selected country has a file such as {prefix}{countries[0]}{end} here."
        raise InputError(f"{cause} Check the folder, the prefix and the input identifier.", pattern.parent)
    missing = [c for c in countries if found.keys().isdisjoint((c, *_STANDS_IN.get(c, ())))]
    if missing:
        # The note leaves out the file's name, so that the report can show it once for all merges.
        context.log(f"Looked for {prefix}<country>{end} in {pattern.parent}")
        context.note(f"Countries that have no file to merge: {', '.join(missing)}.")
    return list(found.values())


def _long_code(country: str) -> str:
    return "TUR" if country == "TU" else f"{country}000000"
