"""The kinds of control. Each checks and reads its own values, which are kept as the text that was typed."""

import math
import re
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, Protocol

from capri_workbench.definition.conditions import ALWAYS, Condition
from capri_workbench.definition.options import Options, OptionSource, option_key, parse_option, split_items
from capri_workbench.names import did_you_mean, shortened
from capri_workbench.reading.numbers import is_ambiguous
from capri_workbench.reading.typed_text import with_decimal_point

_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
FLAG_WORDS = {"on": True, "true": True, "off": False, "false": False}
_EXCEL_FLAGS = {"wahr": "true", "falsch": "false", "vrai": "true", "faux": "false"}
NO_OPTIONS = OptionSource(Options())


class Scope(Protocol):
    """What a control needs from its surroundings: options can depend on folders and on other values."""

    def options(self, source: OptionSource) -> Options: ...


def read_number(text: str) -> float | None:
    number = float(text) if _NUMBER.fullmatch(text.strip()) else math.inf
    return number if math.isfinite(number) else None


def number_text(number: float) -> str:
    return repr(number).removesuffix(".0").replace("e-0", "e-")


def range_text(low: float, high: float) -> str:
    if math.isfinite(low) and math.isfinite(high):
        return f"{number_text(low)} to {number_text(high)}"
    if math.isfinite(low):
        return f"at least {number_text(low)}"
    return f"at most {number_text(high)}" if math.isfinite(high) else ""


def number_fault(text: str, low: float = -math.inf, high: float = math.inf) -> str:
    number = read_number(text)
    if number is None:
        has_comma = "," in text and read_number(text.replace(",", ".")) is not None
        advice = " Write it with a decimal point and no comma." if has_comma else ""
        if is_ambiguous(text):
            advice += f" It could mean {text.replace(',', '.')} or {text.replace(',', '')}."
        return f'"{shortened(text)}" is not a number.{advice}'
    if number < low:
        return f"{text} is below the minimum of {number_text(low)}."
    return f"{text} is above the maximum of {number_text(high)}." if number > high else ""


@dataclass(frozen=True, kw_only=True, eq=False)
class Control:
    id: str
    title: str
    default: str = ""
    help: str = ""
    tab: str = ""
    required: bool = False
    show_if: Condition = ALWAYS
    enable_if: Condition = ALWAYS
    label: str = ""
    # "show", "hide" or "disable": how the user's level sees it. Its value counts in each case.
    access: str = "show"
    variable: str = ""
    output: str = ""
    omit_if_hidden: bool = False
    ggig_rules: bool = False

    @property
    def caption(self) -> str:
        """What the panel calls it. GGIG writes a line break as `\\n`."""
        return " ".join((self.label or self.title).replace("\\n", " ").split())

    def initial(self, scope: Scope) -> str:
        """The value while the user has set none."""
        return self.default

    def tidied(self, text: str, scope: Scope) -> str:
        """A value from a user's file in our spelling, where it can have only one meaning."""
        return text

    def fault(self, text: str, scope: Scope) -> str:
        """Why `text` is no value for this control; empty if it is one."""
        return "it needs a value." if self.required and not text.strip() else ""

    def parse(self, text: str, scope: Scope) -> Any:
        """The value that a Python task receives."""
        return text

    def meaning(self, text: str, scope: Scope) -> Hashable:
        """Equal for two spellings of one value."""
        return text

    def selected(self, text: str, scope: Scope) -> frozenset[str]:
        """What conditions test."""
        return frozenset({option_key(text)})

    def sources(self) -> list[OptionSource]:
        return []

    def templates(self) -> list[str]:
        return [source.location for source in self.sources()]


@dataclass(frozen=True, kw_only=True, eq=False)
class Heading(Control):
    """Text between controls. It has no value."""


@dataclass(frozen=True, kw_only=True, eq=False)
class TabStart(Control):
    """Begins a tab for the controls after it, and can hide them all."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Text(Control):
    pass


@dataclass(frozen=True, kw_only=True, eq=False)
class PathControl(Control):
    base: str = "{workspace}"

    def templates(self) -> list[str]:
        return [self.base]


@dataclass(frozen=True, kw_only=True, eq=False)
class File(PathControl):
    filter: str = "*"


@dataclass(frozen=True, kw_only=True, eq=False)
class Folder(PathControl):
    overrides: str = ""


@dataclass(frozen=True, kw_only=True, eq=False)
class Flag(Control):
    test: bool = True

    def initial(self, scope: Scope) -> str:
        return self.default or "false"

    def tidied(self, text: str, scope: Scope) -> str:
        return text.strip() if self.ggig_rules else _EXCEL_FLAGS.get(text.strip().lower(), text.strip())

    def fault(self, text: str, scope: Scope) -> str:
        return "" if text.lower() in FLAG_WORDS else f'"{shortened(text)}" is not ON, OFF, true or false.'

    def parse(self, text: str, scope: Scope) -> bool:
        return FLAG_WORDS.get(text.lower(), False)

    def meaning(self, text: str, scope: Scope) -> Hashable:
        return self.parse(text, scope)

    def selected(self, text: str, scope: Scope) -> frozenset[str]:
        state = self.parse(text, scope)
        return frozenset(word for word, means in FLAG_WORDS.items() if means == state)


@dataclass(frozen=True, kw_only=True, eq=False)
class Number(Control):
    min: float = -math.inf
    max: float = math.inf
    step: float = 0.0
    integer: bool = False

    def initial(self, scope: Scope) -> str:
        return self.default or number_text(min(max(0.0, self.min), self.max))

    def tidied(self, text: str, scope: Scope) -> str:
        # GGIG refuses a decimal comma, and the same batch file must not mean two things.
        number = text.strip() if self.ggig_rules else with_decimal_point(text)
        return text if read_number(number) is None else number

    def fault(self, text: str, scope: Scope) -> str:
        fault = number_fault(text, self.min, self.max)
        if not fault and self.integer and not self.ggig_rules and not float(text).is_integer():
            return f"{text} is not a whole number."
        return fault

    def parse(self, text: str, scope: Scope) -> float:
        return int(float(text)) if self.integer else float(text)

    def meaning(self, text: str, scope: Scope) -> Hashable:
        return read_number(text)

    def selected(self, text: str, scope: Scope) -> frozenset[str]:
        return frozenset({option_key(text), number_text(read_number(text) or 0.0)})


@dataclass(frozen=True, kw_only=True, eq=False)
class Selection(Control):
    options: OptionSource = NO_OPTIONS

    def sources(self) -> list[OptionSource]:
        return [self.options]

    def takes_anything(self, scope: Scope) -> bool:
        """GGIG checks nothing against options that it could not find."""
        return self.ggig_rules and not scope.options(self.options)

    def codes(self, text: str, scope: Scope) -> list[str]:
        raise NotImplementedError

    def meaning(self, text: str, scope: Scope) -> Hashable:
        return self.selected(text, scope)

    def selected(self, text: str, scope: Scope) -> frozenset[str]:
        return frozenset(map(option_key, self.codes(text, scope)))


def option_fault(item: str, options: Options) -> str:
    if options.find(item):
        return ""
    listed = (
        f" The options are {shortened(', '.join(options.codes), 160)}." if options else " There are none."
    )
    code = parse_option(item).code
    by_text = [option.code for option in options if option.text.lower() == code.lower() != ""]
    advice = did_you_mean(by_text[0] if by_text else code, options.codes) or listed
    advice += f" They could not be read: {options.fault}" if options.fault else ""
    return f'"{shortened(code)}" is not one of its options.{advice}'


@dataclass(frozen=True, kw_only=True, eq=False)
class Choice(Selection):
    def initial(self, scope: Scope) -> str:
        options = scope.options(self.options)
        if self.default and not self.ggig_rules:
            return self.default
        return next((option.code for option in options.find(self.default) or options), self.default)

    def fault(self, text: str, scope: Scope) -> str:
        return "" if self.takes_anything(scope) else option_fault(text, scope.options(self.options))

    def codes(self, text: str, scope: Scope) -> list[str]:
        return [(scope.options(self.options).find(text) or [parse_option(text)])[0].code]

    def parse(self, text: str, scope: Scope) -> str:
        return self.codes(text, scope)[0]


@dataclass(frozen=True, kw_only=True, eq=False)
class MultiChoice(Selection):
    def initial(self, scope: Scope) -> str:
        if self.ggig_rules and self.required and not self.default:
            return next(iter(scope.options(self.options).codes), "")
        return self.default

    def tidied(self, text: str, scope: Scope) -> str:
        if self.ggig_rules or ";" not in text or not self.fault(text, scope):
            return text
        with_commas = text.replace(";", ",")
        return text if self.fault(with_commas, scope) else with_commas

    def items(self, text: str, scope: Scope) -> tuple[str, ...]:
        """The selected items as typed, with `all` spelt out."""
        options = scope.options(self.options)
        if text.strip().lower() == "all" and not options.find("all"):
            return tuple(options.codes)
        return split_items(text)

    def fault(self, text: str, scope: Scope) -> str:
        items, options = self.items(text, scope), scope.options(self.options)
        if self.takes_anything(scope):
            return ""
        if self.required and not items:
            return "select at least one item."
        faults = [item for item in items if not options.find(item)]
        others = f" {len(faults) - 1} more of the items are not either." if len(faults) > 1 else ""
        return option_fault(faults[0], options) + others if faults else ""

    def codes(self, text: str, scope: Scope) -> list[str]:
        options = scope.options(self.options)
        found = (options.find(item) or [parse_option(item)] for item in self.items(text, scope))
        return list(dict.fromkeys(option.code for matches in found for option in matches))

    def parse(self, text: str, scope: Scope) -> list[str]:
        return self.codes(text, scope)


@dataclass(frozen=True, kw_only=True, eq=False)
class ChoicePerRow(Control):
    """One option for each row, written as `row.option,row.option`."""

    rows: OptionSource = NO_OPTIONS
    options: OptionSource = NO_OPTIONS

    def sources(self) -> list[OptionSource]:
        return [self.rows, self.options]

    def initial(self, scope: Scope) -> str:
        return self.default or self.write(self.parse("", scope))

    @staticmethod
    def write(chosen: dict[str, str]) -> str:
        return ",".join(f"{row}.{option}" for row, option in chosen.items())

    def fault(self, text: str, scope: Scope) -> str:
        for item in split_items(text):
            row, _, option = item.partition(".")
            if not scope.options(self.rows).find(row):
                return f'"{shortened(item)}" does not begin with one of its rows. Write row.option.'
            if fault := option_fault(option, scope.options(self.options)):
                return fault
        return ""

    def parse(self, text: str, scope: Scope) -> dict[str, str]:
        """A row that the text leaves out has the first option."""
        options = scope.options(self.options)
        typed = {option_key(item.partition(".")[0]): item.partition(".")[2] for item in split_items(text)}
        rows = scope.options(self.rows).codes if options else []
        return {row: (options.find(typed.get(option_key(row), "")) or [*options])[0].code for row in rows}

    def meaning(self, text: str, scope: Scope) -> Hashable:
        return self.write(self.parse(text, scope))
