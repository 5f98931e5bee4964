"""Writing users' text so that GAMS reads it as text."""

import re
from functools import lru_cache

from capri_workbench.definition.controls import ChoicePerRow, Control, MultiChoice
from capri_workbench.definition.options import parse_option, split_items
from capri_workbench.definition.table import Table
from capri_workbench.errors import InputError
from capri_workbench.names import shortened

_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0a-\x1f\x7f]")
_NEEDS_QUOTES = re.compile(r"""[$;'"]""")
_ENCLOSED = re.compile(r"""'[^']*'|"[^"]*\"""")
_OPTION_VALUE = re.compile(r"[\w.+*/-]+", re.ASCII)


def quoted(text: str) -> str:
    """GAMS has no escapes: a text is enclosed by the kind of quote that it lacks."""
    if _CONTROL_CHARACTER.search(text):
        raise InputError(
            f"{shortened(text)!r} holds a line break or control character, which GAMS cannot take."
        )
    if "'" in text and '"' in text:
        raise InputError(
            f"{shortened(text)} holds both kinds of quote, which GAMS cannot take. Use one kind."
        )
    return f'"{text}"' if "'" in text else f"'{text}'"


def global_text(text: str) -> str:
    """What follows the name in `$SETGLOBAL`. A value that the user put in quotes keeps that meaning."""
    if _ENCLOSED.fullmatch(text):
        text = text[1:-1]
    elif not (_NEEDS_QUOTES.search(text) or _CONTROL_CHARACTER.search(text)):
        return text
    return quoted(text)


def statement_word(text: str) -> str:
    """A value that becomes part of an option statement or a dollar command."""
    if not _OPTION_VALUE.fullmatch(text):
        raise InputError(
            f'"{shortened(text)}" becomes part of a GAMS statement, so it must be one word or number.'
        )
    return text


def dollar_command(control: Control, text: str) -> str:
    """Several words are a command with arguments, which only the definition may spell out."""
    listed = [source.items for source in control.sources()]
    is_declared = text == control.default or any(options.find(text) for options in listed)
    return "$" + (text if is_declared and text.isprintable() else statement_word(text))


def is_statement(control: Control) -> bool:
    return control.variable == "$" or control.variable.lower().startswith("option ")


@lru_cache(maxsize=256)
def gams_value_fault(control: Control, text: str) -> str:
    try:
        if isinstance(control, MultiChoice | ChoicePerRow):
            for item in split_items(text) if "'" in text or not text.isprintable() else ():
                quoted(parse_option(item).code)
        elif control.variable == "$":
            dollar_command(control, parse_option(text).code)
        elif is_statement(control):
            statement_word(parse_option(text).code)
        elif not isinstance(control, Table):
            global_text(parse_option(text).code if hasattr(control, "options") else text)
    except InputError as error:
        return error.message
    return ""
