"""`capri explain [LIST | A B]`"""

import json
import sys
from argparse import Namespace
from pathlib import Path

from capri_workbench.cli.checking import open_workspace
from capri_workbench.errors import InputError
from capri_workbench.files import find_path
from capri_workbench.names import did_you_mean, shortened
from capri_workbench.settings.workspace import INI_NAME, Workspace
from capri_workbench.stability import Comparison, compare, find_latest_list
from capri_workbench.stability.comparison_list import read_list
from capri_workbench.stability.explain import Explanation, Options, explain
from capri_workbench.stability.explain.model import read_class, read_floor
from capri_workbench.stability.explain.reproduction import write_reproduction
from capri_workbench.stability.explain.storage import explanation_json
from capri_workbench.stability.explain.text import plain_text

_SYMBOLS_OF_A_FILE = 20


def run(arguments: Namespace) -> int:
    options = Options(
        lowest_class=read_class(arguments.class_name) if arguments.class_name else Options.lowest_class,
        floor=read_floor(arguments.floor or ""),
        top=arguments.top,
        findings_per_task=_SYMBOLS_OF_A_FILE if len(arguments.paths) == 2 else Options.findings_per_task,
    )
    comparisons = _comparisons(arguments)
    if arguments.task:
        _check_known("task", arguments.task, [comparison.task for comparison in comparisons])
    explanation = explain(comparisons, options, only_task=arguments.task or "")
    written = _reproduce(arguments, explanation) if arguments.reproduce else None
    if arguments.json:
        print(json.dumps(explanation_json(explanation) | ({"reproduce": str(written)} if written else {})))
    else:
        print(plain_text(explanation))
    if written:
        print(f'Wrote {written}. Run it with: capri batch "{written}"', file=sys.stderr)
    return 0


def _comparisons(arguments: Namespace) -> list[Comparison]:
    if len(arguments.paths) > 2:
        raise InputError("Name two files, one list of comparisons, or nothing for the latest test.")
    if len(arguments.paths) == 2:
        return compare(arguments.paths[0], arguments.paths[1], arguments.symbol)
    path = _list_path(arguments)
    comparisons = read_list(path)
    if not comparisons:
        raise InputError('the list holds no comparison. Run "Compare task results" first.', path)
    if not arguments.symbol:
        return comparisons
    _check_known("symbol", arguments.symbol, [comparison.symbol for comparison in comparisons])
    return [c for c in comparisons if c.symbol.lower() == arguments.symbol.lower()]


def _list_path(arguments: Namespace) -> Path:
    if arguments.paths:
        path = find_path(Path.cwd(), arguments.paths[0])
    else:
        path = open_workspace(arguments).setup().results
    if path.suffix.lower() == ".gdx":
        raise InputError("one result file has nothing to differ from. Name a second one.", path)
    if arguments.paths and not path.is_dir():
        return path
    if latest := find_latest_list(path):
        return latest
    raise InputError("there is no stability test here. Run stability_test.txt, or name two files.", path)


def _check_known(kind: str, name: str, known: list[str]) -> None:
    if name.lower() not in map(str.lower, known):
        advice = (
            did_you_mean(name, known) or f" They have: {shortened(', '.join(dict.fromkeys(known)), 200)}."
        )
        raise InputError(f'the comparisons have no {kind} "{shortened(name)}".{advice}')


def _reproduce(arguments: Namespace, explanation: Explanation) -> Path:
    worst = [task for task in explanation.tasks if not task.verdict.is_good] or explanation.tasks
    source = next((task.source for task in worst if task.source), None)
    if source is None:
        if not any(evidence.different for task in worst for evidence in task.evidence):
            raise InputError("Nothing differs, so there is nothing to reproduce.")
        advice = (
            " ".join(explanation.warnings) or "It takes a stability test that ran with `checkpoints = on`."
        )
        raise InputError(f"The jobs behind these files are unknown, so none can be repeated. {advice}")
    path = find_path(Path.cwd(), arguments.reproduce)
    write_reproduction(source, _workspace(arguments, Path(source.reference_folder)), path)
    return path


def _workspace(arguments: Namespace, experiment: Path) -> Workspace:
    """A list that is named from outside belongs to the workspace around its experiments."""
    if arguments.paths and not (arguments.ini or arguments.definition):
        for folder in experiment.parents:
            if (ini := find_path(folder, INI_NAME)).is_file():
                return Workspace(ini)
    return open_workspace(arguments)
