"""Reads a study file, and refuses what could not be drawn or analysed."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, get_args

from capri_workbench.names import name_key, shortened
from capri_workbench.reading.yaml_node import Node
from capri_workbench.reading.yaml_parser import parse_yaml, read_yaml
from capri_workbench.sensitivity.sampling.rules import MAX_RULES, parse_rules
from capri_workbench.sensitivity.sampling.size import MAX_DRAWS, MAX_SECONDS, MAX_SEED, check_size
from capri_workbench.sensitivity.study import STUDY_VERSION, Method, Rule, Sampling, Study
from capri_workbench.sensitivity.study_file.correlations import read_correlations
from capri_workbench.sensitivity.study_file.factors import read_factors
from capri_workbench.sensitivity.study_file.indicators import read_indicators

_KEYS = (
    *("version", "description", "task", "settings", "factors"),
    *("correlations", "exclude", "design", "indicators"),
)
SAMPLING_KEYS: dict[str, Callable[[Node], Any]] = {
    "method": lambda value: value.choice("method", get_args(Method)),
    "draws": lambda value: value.integer(2, MAX_DRAWS),
    "seed": lambda value: value.integer(0, MAX_SEED),
    "seconds": lambda value: value.number(0, MAX_SECONDS, "s"),
    "target": lambda value: value.number(0, 100, "%"),
}


def read_study(path: Path) -> Study:
    return _study(read_yaml(path), path)


def parse_study(text: str, path: Path) -> Study:
    """Files that the text names lie beside `path`."""
    return _study(parse_yaml(text, path), path)


def _study(root: Node, path: Path) -> Study:
    _check_version(root)
    keys = dict.fromkeys(_KEYS, Node("", path, root.line)) | root.mapping(_KEYS, ("task", "factors"))
    if not (task := keys["task"].text()):
        raise keys["task"].error('the study names no task. Write the task\'s name after "task:".')
    settings, lines = _settings(keys["settings"])
    factors = read_factors(keys["factors"])
    if not any(factor.is_drawn for factor in factors):
        raise keys["factors"].error("no factor varies. Give at least one a range, or several choices.")
    study = Study(
        path=path,
        description=keys["description"].text(),
        task=task,
        settings=settings,
        factors=factors,
        correlations=read_correlations(keys["correlations"], factors),
        rules=_rules(keys["exclude"]),
        sampling=_sampling(keys["design"]),
        indicators=read_indicators(keys["indicators"], [factor.name for factor in factors]),
        lines=lines | {"task": keys["task"].line},
    )
    parse_rules(study)
    _check_method(study)
    check_size(study)
    return study


def _check_version(root: Node) -> None:
    """This goes first, since a newer file may have keys that are unknown here."""
    for key, value in root.pairs():
        if key.text().lower() == "version" and (version := value.integer(1)) > STUDY_VERSION:
            raise value.error(
                f"the study has version {version}, and this program reads up to {STUDY_VERSION}. "
                "Open it with a newer CAPRI Workbench."
            )


def _settings(node: Node) -> tuple[dict[str, str], dict[str, int]]:
    settings, lines, seen = {}, {}, set()
    for key, value in node.pairs():
        if name_key(title := key.text()) in seen:
            raise key.error(f'the setting "{shortened(title, 40)}" occurs twice. Remove one.')
        seen.add(name_key(title))
        settings[title] = ", ".join(map(Node.text, value.entries())) if value.is_list else value.text()
        lines[title] = key.line
    return settings, lines


def _rules(node: Node) -> tuple[Rule, ...]:
    if len(entries := node.entries()) > MAX_RULES:
        raise node.error(f"the study passes the limit of {MAX_RULES} rules. Remove some.")
    return tuple(Rule(" ".join(entry.text().splitlines()), entry.line) for entry in entries)


def _sampling(node: Node) -> Sampling:
    fields = {key: SAMPLING_KEYS[key](value) for key, value in node.mapping(SAMPLING_KEYS).items()}
    return Sampling(**fields, line=node.line if fields else 0)


def _check_method(study: Study) -> None:
    if study.sampling.method == "lhs":
        return
    method, drawn = study.sampling.method.title(), {factor.name for factor in study.drawn}
    if any(value and drawn.issuperset(pair) for pair, value in study.correlations.pairs.items()):
        raise study.error(
            f'a {method} design needs independent factors. Remove the correlations, or write "method: lhs".',
            study.correlations.line,
        )
    if study.rules:
        raise study.error(
            f'a {method} design needs every one of its draws. Remove the rules, or write "method: lhs".',
            study.rules[0].line,
        )
