"""The tasks "Compare task results" and "Merge comparison results"."""

from pathlib import Path

from capri_workbench.names import shortened
from capri_workbench.results.gdx_writer import write_gdx
from capri_workbench.stability import tables
from capri_workbench.stability.comparing import compare
from capri_workbench.stability.comparison_list import check_is_list, list_text, read_list
from capri_workbench.stability.counting import count_pair
from capri_workbench.stability.explain import REPORT_OPTIONS, explain
from capri_workbench.stability.explain.located import fingerprint
from capri_workbench.stability.explain.storage import explanation_json, explanation_text
from capri_workbench.stability.histogram import Comparison, Origin
from capri_workbench.stability.histogram_gdx import histogram_cubes
from capri_workbench.stability.result_files import without_gdx
from capri_workbench.task import Context, InputError


def compare_task_results(context: Context) -> None:
    values = context.values
    ending = "_with_identifier" if values["test_input_id"] else ""
    first, second = context.input(f"first{ending}"), context.input(f"second{ending}")
    for path in (first, second):
        if not path.is_file():
            raise InputError("the file does not exist. Check its name and folder.", path)
    uses_list = values["test_add"] or values["test_clear"]
    names = _name(context, first), _name(context, second)
    origin = Origin((first, second), (fingerprint(first), fingerprint(second)))
    task, symbol = values["test_task"] or without_gdx(first.name), values["test_symbol"].strip() or None
    found = count_pair(
        first, second, symbol, threads=context.threads, progress=lambda share: context.progress(share, 1)
    )
    comparisons = [Comparison(task, c.symbol, *names, c.counts, c.synthetic, origin) for c in found]
    if symbol and not comparisons:
        compare(first, second, symbol)  # Raises the error that offers the nearest name.
    table = tables.each_comparison(comparisons)
    _note_empty_test(context, first, second, table.total)
    context.output("table").write_bytes(tables.csv_bytes(table))
    # The list comes last, since asking for it waits for the comparisons that run beside this one.
    if uses_list:
        earlier = _earlier(context.input("list"), values["test_clear"])
        text = list_text(earlier + comparisons if values["test_add"] else [], context.input("list").parent)
        context.output("list").write_bytes(text.encode("utf-8", "replace"))
    context.log(f"{names[0]} against {names[1]}\n{tables.summary(table.total)}")
    context.publish("comparisons", [comparison.with_origin_json() for comparison in comparisons])


def merge_comparison_results(context: Context) -> None:
    path, ending = context.input("list"), without_gdx(context.values["test_input_id"])
    comparisons = [c for c in read_list(path) if c.file2.lower().endswith(ending.lower())]
    if not comparisons:
        which = f' whose second file ends in "{shortened(ending)}"' if ending else ""
        raise InputError(f'the list holds no comparison{which}. Run "Compare task results" first.', path)
    totals = tables.totals_per_task(comparisons)
    write_gdx(context.output("histogram"), histogram_cubes(comparisons))
    context.output("table1").write_bytes(tables.csv_bytes(tables.each_comparison(comparisons)))
    context.output("table2").write_bytes(tables.csv_bytes(totals.with_total()))
    for row in totals.with_total().rows:
        context.log(f"{row.labels[0]}: {tables.summary(row)}")
    if totals.total.synthetic:
        context.note(tables.SYNTHETIC_WARNING)
    context.publish("histogram", [comparison.with_origin_json() for comparison in comparisons])
    _explain(context, comparisons)


def _explain(context: Context, comparisons: list[Comparison]) -> None:
    explanation = explain(comparisons, REPORT_OPTIONS, lambda share: context.progress(share, 1))
    context.output("explanation").write_text(explanation_text(explanation), encoding="utf-8")
    for task in explanation.tasks:
        context.log(f"{task.task}: {task.headline}")
    context.publish("explanation", explanation_json(explanation))


def _earlier(path: Path, clear: bool) -> list[Comparison]:
    if not path.exists():
        return []
    check_is_list(path)
    return [] if clear else read_list(path)


def _name(context: Context, path: Path) -> str:
    results = context.folders.results_in
    return without_gdx((path.relative_to(results) if path.is_relative_to(results) else path).as_posix())


def _note_empty_test(context: Context, first: Path, second: Path, total: tables.Row) -> None:
    """Such counts would pass for a verdict on the model, when they are likely a slip in the settings."""
    if first.samefile(second):
        context.note("The first and the second file are the same file.")
    elif not total.counts["N"]:
        context.note("Neither file has a record to compare.")
    elif total.counts["infinite"] == total.counts["N"]:
        context.note("No record matches. One file may lack the symbol, or give it other dimensions.")
