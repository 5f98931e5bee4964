"""Translates `dependsOn` and `dependsOnAll`, such as `Animals:true/Branches:dairy,beef:any`."""

import re
from itertools import islice, product
from math import prod
from typing import Any

from capri_workbench.definition.document import Place
from capri_workbench.definition.ggig.context import Context
from capri_workbench.definition.ggig.xml_reader import Entry
from capri_workbench.definition.options import parse_option, split_items
from capri_workbench.errors import InputError
from capri_workbench.names import name_key

MAX_TERMS = 200
Terms = dict[str, Any]
_ACTIONS = ("any", "all", "visible", "invisible", "enabled")


def conditions(entry: Entry, context: Context) -> dict[str, Any]:
    """`show_if` and `enable_if`, where the control has them."""
    either, each = (_terms(entry, field, context) for field in ("dependson", "dependsonall"))
    found = {}
    for key in ("show_if", "enable_if"):
        alternatives = [[term] for term_key, term in either if term_key == key] or [[]]
        required = [term for term_key, term in each if term_key == key]
        if sum(_ways([*alternative, *required]) for alternative in alternatives) > MAX_TERMS:
            raise _too_long(entry)
        merged = [terms for alternative in alternatives for terms in _merged([*alternative, *required])]
        if merged != [{}]:
            found[key] = merged[0] if len(merged) == 1 else merged
    return found


def _too_long(entry: Entry) -> InputError:
    cause = f'the condition of "{entry.get("title")}" is past the limit of {MAX_TERMS} parts or alternatives.'
    return InputError(f"{cause} Shorten it.", *entry.place)


def _ways(terms: list[tuple[str, str, list[str]]]) -> int:
    """How many mappings `_merged` makes."""
    is_plain = len({control for control, _, _ in terms}) == len(terms)
    return 1 if is_plain else prod(len(wanted) for _, match, wanted in terms if match == "any")


def _merged(terms: list[tuple[str, str, list[str]]]) -> list[Terms]:
    """Mappings of which one must hold. A control can occur in several terms, but only once in a mapping."""
    if len({control for control, _, _ in terms}) == len(terms):
        return [{control: _node(match, wanted) for control, match, wanted in terms}]
    choices = [
        [(c, "all", [w]) for w in wanted] if m == "any" else [(c, m, wanted)] for c, m, wanted in terms
    ]
    mappings = []
    for choice in product(*choices):
        mapping: Terms = {}
        for control, match, wanted in choice:
            mapping.setdefault(control, {}).setdefault(match, []).extend(wanted)
        mappings.append(mapping)
    return mappings


def _node(match: str, wanted: list[str]) -> Any:
    if match == "none" or (match == "all" and len(wanted) > 1):
        return {match: wanted}
    return wanted[0] if len(wanted) == 1 else wanted


def _terms(entry: Entry, field: str, context: Context) -> list[tuple[str, tuple[str, str, list[str]]]]:
    text, terms = context.expand(entry.get(field)), []
    if text.count("/") > MAX_TERMS:
        raise _too_long(entry)
    while text.strip():
        place = entry.fields[field].place
        title, text = _leading_title(text, context)
        clause, _, text = text.partition("/")
        wanted, *actions = (part.strip() for part in clause.removeprefix(":").split(":"))
        if name_key(title) not in context.ids:
            advice = context.advice(title, context.titles)
            context.warn(
                place,
                f'"{entry.get("title")}" depends on "{title}", which is no control. That is ignored.{advice}',
            )
        elif wanted:  # Without a value, it only tells GGIG when to read the options again.
            actions = _known(actions, entry, place, context)
            match = (
                "none"
                if "invisible" in actions
                else "any"
                if field == "dependson" or "any" in actions
                else "all"
            )
            codes = [parse_option(item).code for item in split_items(wanted)]
            key = "enable_if" if "enabled" in actions else "show_if"
            terms.append((key, (context.ids[name_key(title)], match, codes)))
    return terms


def _leading_title(text: str, context: Context) -> tuple[str, str]:
    """A title may itself hold a slash or a colon, so the longest known one is taken."""
    ends = [match.start() for match in islice(re.finditer(r"[:/]|$", text), 20)]
    end = max((end for end in ends if name_key(text[:end]) in context.ids), default=ends[0])
    return text[:end].strip(), text[end:]


def _known(actions: list[str], entry: Entry, place: Place, context: Context) -> list[str]:
    for action in actions:
        if action and action.lower() not in _ACTIONS:
            reason = "These parts of conditions are not supported, and a hidden control keeps its own value"
            context.leave_out(reason, f'":{action}" in "{entry.get("title")}"', place)
    return [action.lower() for action in actions]
