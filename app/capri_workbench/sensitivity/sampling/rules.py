"""Rules such as `cows > 150 and size < 50`, as functions of the factors' columns."""

import operator
import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from capri_workbench.names import shortened
from capri_workbench.reading.choices import unknown
from capri_workbench.reading.numbers import Marks, parse_number
from capri_workbench.sensitivity.study import Factor, Study

MAX_RULES = 100
MAX_RULE_PARTS = 200
MAX_RULE_NESTING = 20

# NumPy arrays that broadcast against each other, by the factor's name.
Columns = Mapping[str, Any]
Function = Callable[[Columns], Any]

_TOKEN = re.compile(
    r"""[0-9.][0-9.,]*(?:[eE][+-]?[0-9]+)?(?!\w)|\w+|"[^"]*"|'[^']*'|[<>=!]=|<>|\S""",
)
_EQUALITIES = {"=": operator.eq, "==": operator.eq, "!=": operator.ne, "<>": operator.ne}
_COMPARISONS = _EQUALITIES | {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_OPERATORS = {
    "or": operator.or_,
    "and": operator.and_,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}


class Condition(NamedTuple):
    """`names` are the factors that the rule mentions."""

    text: str
    line: int
    names: frozenset[str]
    holds: Function


class _Part(NamedTuple):
    function: Function
    is_condition: bool


def parse_rules(study: Study) -> list[Condition]:
    conditions: dict[str, Condition] = {}
    for rule in study.rules:
        try:
            parser = _Parser(rule.text, study.factors)
            holds = parser.whole()
        except ValueError as fault:
            raise study.error(f'the rule "{shortened(rule.text, 60)}": {fault}', rule.line) from None
        conditions.setdefault(rule.text, Condition(rule.text, rule.line, frozenset(parser.names), holds))
    return list(conditions.values())


def _joined(operation: Callable[[Any, Any], Any], left: Function, right: Function) -> Function:
    return lambda columns: operation(left(columns), right(columns))


def _constant(value: float) -> Function:
    def function(_: Columns) -> Any:
        import numpy as np

        # Unlike a float, this can be divided by zero.
        return np.float64(value)

    return function


def _checked(part: _Part, is_condition: bool) -> Function:
    if part.is_condition == is_condition:
        return part.function
    if is_condition:
        raise ValueError("a number stands where a condition belongs. Compare it, as in cows > 150.")
    raise ValueError('a condition stands where a number belongs. Join conditions with "and" or "or".')


class _Parser:
    def __init__(self, text: str, factors: tuple[Factor, ...]) -> None:
        self._tokens: list[str] = _TOKEN.findall(text)[::-1]
        self._factors = {factor.name.casefold(): factor for factor in factors}
        self._depth = 0
        self.names: set[str] = set()

    def whole(self) -> Function:
        if len(self._tokens) > MAX_RULE_PARTS:
            raise ValueError(f"it passes the limit of {MAX_RULE_PARTS} names, numbers and signs. Split it.")
        part = self._either()
        if self._tokens:
            raise self._unexpected('a sign, "and" or "or"')
        if not self.names:
            raise ValueError("it names no factor. Write it like cows > 150, with a point in decimals.")
        return _checked(part, True)

    def _peek(self) -> str:
        return self._tokens[-1].casefold() if self._tokens else ""

    def _unexpected(self, wanted: str) -> ValueError:
        found = f'"{shortened(self._tokens[-1], 40)}" stands' if self._tokens else "it ends"
        return ValueError(f"{found} where {wanted} belongs.")

    def _nested(self, parse: Callable[[], _Part]) -> _Part:
        self._tokens.pop()
        self._depth += 1
        if self._depth > MAX_RULE_NESTING:
            raise ValueError(f"it nests deeper than the limit of {MAX_RULE_NESTING} levels. Split it.")
        part = parse()
        self._depth -= 1
        return part

    def _series(self, signs: tuple[str, ...], parse: Callable[[], _Part], is_condition: bool) -> _Part:
        part = parse()
        while (sign := self._peek()) in signs:
            self._tokens.pop()
            left, right = _checked(part, is_condition), _checked(parse(), is_condition)
            part = _Part(_joined(_OPERATORS[sign], left, right), is_condition)
        return part

    def _either(self) -> _Part:
        return self._series(("or",), lambda: self._series(("and",), self._negation, True), True)

    def _negation(self) -> _Part:
        if self._peek() == "not":
            inner = _checked(self._nested(self._negation), True)
            return _Part(lambda columns: ~inner(columns), True)
        if (factor := self._factors.get(self._peek())) and factor.choices:
            return self._choice(factor)
        return self._comparison()

    def _choice(self, factor: Factor) -> _Part:
        self._tokens.pop()
        self.names.add(factor.name)
        if (sign := self._peek()) not in _EQUALITIES or len(self._tokens) < 2:
            raise _misused(factor)
        self._tokens.pop()
        typed = self._tokens.pop()
        typed = typed[1:-1] if typed[0] in "'\"" else typed
        options = [choice.casefold() for choice in factor.choices]
        if typed.casefold() not in options:
            advice = "Put quotes around one with spaces or signs."
            raise ValueError(f"{unknown(typed, f'choice of {factor.name}', factor.choices)} {advice}")
        index = _constant(options.index(typed.casefold()))
        return _Part(_joined(_EQUALITIES[sign], operator.itemgetter(factor.name), index), True)

    def _comparison(self) -> _Part:
        """As in mathematics, `1 < a < 2` is two comparisons."""
        left, chain = self._sum(), None
        while (sign := self._peek()) in _COMPARISONS:
            self._tokens.pop()
            right = self._sum()
            link = _joined(_COMPARISONS[sign], _checked(left, False), _checked(right, False))
            left, chain = right, _joined(operator.and_, chain, link) if chain else link
        return _Part(chain, True) if chain else left

    def _sum(self) -> _Part:
        return self._series(("+", "-"), lambda: self._series(("*", "/"), self._value, False), False)

    def _value(self) -> _Part:
        token = self._peek()
        if token in ("+", "-"):
            inner = _checked(self._nested(self._value), False)
            return _Part(_joined(_OPERATORS[token], _constant(0), inner), False)
        if token == "(":
            part = self._nested(self._either)
            if self._peek() != ")":
                raise self._unexpected('")"')
            self._tokens.pop()
            return part
        if not re.match(r"[\w.]", token) or token in ("and", "or", "not"):
            raise self._unexpected("a factor or a number")
        return _Part(self._number_or_factor(self._tokens.pop()), False)

    def _number_or_factor(self, typed: str) -> Function:
        if not typed[0].isalpha():
            try:
                return _constant(parse_number(typed, Marks(".")))
            except ValueError as fault:
                raise ValueError(f'"{shortened(typed, 40)}" {fault}') from None
        if (factor := self._factors.get(typed.casefold())) is None:
            raise ValueError(unknown(typed, "factor", [each.name for each in self._factors.values()]))
        if factor.choices:
            raise _misused(factor)
        self.names.add(factor.name)
        return operator.itemgetter(factor.name)


def _misused(factor: Factor) -> ValueError:
    example = f'{factor.name} = "{shortened(factor.choices[0], 40)}"'
    return ValueError(f'"{factor.name}" is a choice. Compare it with = or !=, as in {example}.')
