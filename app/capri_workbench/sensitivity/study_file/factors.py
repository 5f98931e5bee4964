"""The factors of a study file: what each changes, and how it is distributed."""

from pathlib import Path
from typing import cast

from capri_workbench.files import find_path
from capri_workbench.names import name_key, shortened
from capri_workbench.reading.table import read_table
from capri_workbench.reading.yaml_node import Node
from capri_workbench.sensitivity.study import Distribution, Factor, Kind, Target
from capri_workbench.sensitivity.study_file.names import known_name, new_name

MAX_FACTORS = 200
MAX_CHOICES = 1000

TARGET_KEYS = ("setting", "file", "value", "row", "column")
_TARGET_FORMS = ({"setting"}, {"setting", "row", "column"}, {"file", "value"}, {"file", "row", "column"})
# The keys that each kind needs, and those that it may have.
_KINDS = {
    "uniform": (("min", "max"), ("whole",)),
    "triangular": (("min", "mode", "max"), ("whole",)),
    "normal": (("mean", "deviation"), ("min", "max", "whole")),
    "lognormal": (("mean", "deviation"), ("min", "max", "whole")),
    "observed": (("from",), ("from column", "whole")),
    "choice": (("choices",), ()),
}
_NUMBER_KEYS = ("min", "max", "mode", "mean", "deviation")
_KEYS = (
    *TARGET_KEYS,
    "distribution",
    *_NUMBER_KEYS,
    *("from", "from column", "choices", "whole", "follows", "difference"),
)
_WIDEST_LOGNORMAL = 1000


def read_factors(node: Node) -> tuple[Factor, ...]:
    if len(pairs := node.pairs()) > MAX_FACTORS:
        raise node.error(f"the study passes the limit of {MAX_FACTORS} factors. Split it.")
    names: list[str] = []
    for key, _ in pairs:
        names.append(new_name(key, names))
    factors = {key.text(): _factor(key, value.mapping(_KEYS), names) for key, value in pairs}
    owners: dict[tuple[str, ...], str] = {}
    for key, _ in pairs:
        factor = factors[key.text()]
        _check_leaders(key, factors)
        place = tuple(name_key(getattr(factor.target, part)) for part in TARGET_KEYS)
        if (owner := owners.setdefault(place, factor.name)) != factor.name:
            raise key.error(f'"{factor.name}" and "{owner}" change the same value. Remove one.')
    return tuple(factors.values())


def _factor(key: Node, keys: dict[str, Node], names: list[str]) -> Factor:
    is_whole = "whole" in keys and keys["whole"].flag()
    follows, spread = "", None
    if "follows" in keys:
        _check_keys(key, keys, "follows another", ("follows",), ("difference", "whole"))
        follows = known_name(keys["follows"], "factor", names)
    else:
        spread = _distribution(key, keys, is_whole)
    return Factor(
        name=key.text(),
        target=_target(key, keys),
        distribution=spread,
        follows=follows,
        difference=keys["difference"].number() if "difference" in keys else 0.0,
        is_whole=is_whole,
        line=key.line,
    )


def _target(key: Node, keys: dict[str, Node]) -> Target:
    parts = {part: keys[part].text() for part in TARGET_KEYS if part in keys and keys[part].text()}
    if set(parts) not in _TARGET_FORMS:
        raise key.error(
            f'it is not clear what "{key.text()}" changes. Give "setting" alone, "file" with "value", '
            'or one of "setting" and "file" with "row" and "column".'
        )
    return Target(**parts)


def _check_keys(
    key: Node, keys: dict[str, Node], role: str, needed: tuple[str, ...], optional: tuple[str, ...]
) -> None:
    for name, node in keys.items():
        if name not in (*TARGET_KEYS, *needed, *optional):
            raise node.error(f'"{key.text()}" {role}, so "{name}" has no meaning. Remove it.')
    if missing := [name for name in needed if name not in keys or keys[name].content == ""]:
        raise key.error(f'"{key.text()}" {role}, and lacks "{missing[0]}". Give it {", ".join(needed)}.')


def _kind(keys: dict[str, Node]) -> str:
    if "distribution" in keys:
        return keys["distribution"].choice("distribution", [*_KINDS, "log-normal"]).replace("-", "")
    signs = {"choices": "choice", "from": "observed", "mode": "triangular", "mean": "normal"}
    return next((kind for sign, kind in signs.items() if sign in keys), "uniform")


def _distribution(key: Node, keys: dict[str, Node], is_whole: bool) -> Distribution:
    kind = _kind(keys)
    needed, optional = _KINDS[kind]
    role = "is a choice" if kind == "choice" else f"is {kind}"
    _check_keys(key, keys, role, needed, (*optional, "distribution"))
    if kind == "choice":
        return Distribution(kind="choice", choices=_choices(keys["choices"]))
    if kind == "observed":
        source = keys["from"].text(), keys["from column"].text() if "from column" in keys else ""
        return Distribution(kind="observed", observed=_observed(keys["from"], source[1]), source=source)
    numbers = {name: keys[name].number() for name in _NUMBER_KEYS if name in keys}
    if fault := _fault(kind, numbers, is_whole):
        raise key.error(f'"{key.text()}": {fault}')
    low, high, mode, mean, deviation = map(numbers.get, _NUMBER_KEYS)
    return Distribution(kind=cast(Kind, kind), low=low, high=high, mode=mode, mean=mean, deviation=deviation)


def _fault(kind: str, numbers: dict[str, float], is_whole: bool) -> str:
    low, high = numbers.get("min", float("-inf")), numbers.get("max", float("inf"))
    if low > high:
        return f"the minimum {low:.15g} is above the maximum {high:.15g}. Swap or correct them."
    for name in ("mode", "mean"):
        if low < high and not low <= numbers.get(name, low) <= high:
            return f"the {name} {numbers[name]:.15g} is outside the minimum and maximum. Put it between them."
    if numbers.get("deviation", 0) < 0:
        return "the deviation is negative. Give the standard deviation."
    if kind == "lognormal":
        if numbers["mean"] <= 0 or numbers.get("min", 0) < 0:
            return "log-normal values are positive. Give their own mean and minimum, not logarithms."
        if numbers["deviation"] > _WIDEST_LOGNORMAL * numbers["mean"]:
            return f"the deviation is over {_WIDEST_LOGNORMAL:,} times the mean. Check their units."
    if is_whole and not all(numbers.get(name, 0.0).is_integer() for name in ("min", "max")):
        return 'the minimum and maximum of whole numbers must be whole. Round them, or remove "whole".'
    return ""


def _choices(node: Node) -> tuple[str, ...]:
    if not 0 < len(entries := node.entries()) <= MAX_CHOICES:
        raise node.error(f"list from 1 to {MAX_CHOICES:,} choices, as in [HiGHS, PIQP].")
    choices: dict[str, str] = {}
    for entry in entries:
        if entry.text().casefold() in choices:
            raise entry.error(f'the choice "{shortened(entry.text(), 40)}" occurs twice. Remove one.')
        choices[entry.text().casefold()] = entry.text()
    return tuple(choices.values())


def named_file(node: Node) -> Path:
    return find_path(node.path.parent, node.text())


def _observed(node: Node, column: str) -> tuple[float, ...]:
    table = read_table(named_file(node), [column] if column else [])
    if not column and len(table.headings) > 1:
        headings = shortened(", ".join(table.headings), 200)
        raise node.error(f'{table.path.name} has several columns. Add "from column" with one of {headings}.')
    cells = (table.number(row, column or 0) for row in table.rows())
    if not (values := tuple(value for value in cells if value is not None)):
        raise node.error(f"{table.path.name} has no numbers in that column. Check the file.")
    return values


def _check_leaders(key: Node, factors: dict[str, Factor]) -> None:
    chain = [key.text()]
    while leader := factors[chain[-1]].follows:
        if leader in chain:
            circle = " follows ".join([*chain[chain.index(leader) :], leader])
            raise key.error(f"{circle}, which is a circle. Give one of them a distribution.")
        if factors[leader].choices:
            raise key.error(f'"{chain[-1]}" follows "{leader}", which is a choice. Follow a number.')
        chain.append(leader)
