"""Translates one GGIG control into a declaration."""

import re
from html import unescape
from typing import Any

from capri_workbench.definition.controls import read_number
from capri_workbench.definition.ggig.context import TASK_MACRO, Context
from capri_workbench.definition.ggig.dependencies import conditions
from capri_workbench.definition.ggig.xml_reader import Entry
from capri_workbench.definition.java_numbers import java_double
from capri_workbench.definition.options import expand_option, range_size, split_items
from capri_workbench.names import is_secret
from capri_workbench.reading.typed_text import with_decimal_point

KINDS = {
    "checkbox": "flag",
    "spinner": "number",
    "slider": "number",
    "text": "text",
    "singlelist": "choice",
    "radiobuttons": "choice",
    "filesel": "choice",
    "fileseldir": "choice",
    "dirsel": "choice",
    "singlelists": "choice_per_row",
    "multilist": "multichoice",
    "multilistnotzero": "multichoice",
    "multilistnonempty": "multichoice",
    "table": "table",
    "tablesimple": "table",
    "separator": "heading",
    "tab": "tab",
}
_FIELDS = {
    *("type", "title", "value", "options", "range", "gamsname", "tasks", "style", "tooltip", "userlevls"),
    *("dependson", "dependsonall", "rows", "columns", "dim3s"),
}
_USED_STYLES = ("title", "output", "nooutputifinvisible", "test")
_LAYOUT_STYLES = (
    *("width", "height", "columnwidth", "spread", "sameline", "samecolumn"),
    *("valignment", "halignment", "titlepos"),
)
_GDX_SET = re.compile(r"(.*\.gdx)\s*,\s*setname\s*=\s*(\w+)\s*,?", re.I | re.S)


def translate_control(entry: Entry, context: Context) -> dict[str, Any]:
    ggig_type, title = entry.get("type").lower(), entry.get("title")
    kind, styles = KINDS[ggig_type], _styles(entry, context)
    control: dict[str, Any] = {"type": kind, "title": title}
    if label := _label(styles):
        control["label"] = label
    if kind not in ("heading", "tab"):
        control |= _content(entry, ggig_type, context) | _output(entry, ggig_type, styles, context)
    if entry.get("tooltip"):
        control["help"] = " ".join(unescape(re.sub(r"</?[a-zA-Z][^<>]*>", " ", entry.get("tooltip"))).split())
    for name in sorted(entry.fields.keys() - _FIELDS):
        context.leave_out("These fields of controls are not supported", f"<{name}>", entry.fields[name].place)
    return control | conditions(entry, context) | levels(entry)


def levels(entry: Entry) -> dict[str, Any]:
    access = {}
    for item in split_items(entry.get("userlevls")):
        name, _, action = (part.strip() for part in item.lower().partition(":"))
        access[name] = next((known for known in ("hide", "disable") if action.startswith(known)), "show")
    return {"levels": access} if access else {}


def _styles(entry: Entry, context: Context) -> dict[str, str]:
    styles = {}
    for item in split_items(entry.get("style")):
        name, _, value = (part.strip() for part in item.partition(":"))
        styles[name.lower()] = value
        if name.lower() in _LAYOUT_STYLES:
            reason = "Panels lay themselves out, one setting a row, so these styles change nothing"
            context.leave_out(reason, name.lower(), entry.fields["style"].place)
        elif name.lower() not in _USED_STYLES:
            context.leave_out("These styles are not supported", name, entry.fields["style"].place)
    return styles


def _label(styles: dict[str, str]) -> str:
    """A label such as "Cost" or "of pasture" makes sense only beside its neighbour."""
    label = styles.get("title", "")
    leans_on_neighbour = "sameline" in styles or "samecolumn" in styles or not label[:1].isupper()
    return "" if leans_on_neighbour or label.lower() == "none" else label


def _items(text: str) -> list[str]:
    return list(split_items(text.replace("\n", ",")))


def _source(entry: Entry, field: str, context: Context) -> Any:
    if gdx := _GDX_SET.fullmatch(entry.get(field)) or _GDX_SET.fullmatch(context.expand(entry.get(field))):
        return {"gdx": context.template(gdx[1], entry.fields[field].place), "symbol": gdx[2]}
    return _items(context.expand(entry.get(field)))


def _default(entry: Entry, context: Context) -> str:
    title = entry.get("title")
    if TASK_MACRO.search(entry.get("value")):
        context.warn(
            entry.place, f'the default of "{title}" names another control, which works only in options.'
        )
    return context.expand(entry.get("value"))


def _content(entry: Entry, ggig_type: str, context: Context) -> dict[str, Any]:
    names = entry.get("title"), entry.get("gamsname")
    can_hold_secret = ggig_type in ("text", "singlelist") and read_number(entry.get("value")) is None
    if (
        any(map(is_secret, names))
        and (can_hold_secret or "password" in "".join(names).lower())
        and ggig_type != "checkbox"
    ):
        context.warn(entry.place, f'"{names[0]}" may hold a credential, so it is an empty text here.')
        return {"type": "text"}
    kind, default = KINDS[ggig_type], _default(entry, context)
    content: dict[str, Any] = {}
    if kind == "flag":
        default = "true" if default.lower() in ("true", "on") else "false"
    elif kind == "number":
        default, content = _number(entry, default, context)
    elif kind == "table":
        default, content = _table(entry, default, context)
    elif ggig_type in ("filesel", "fileseldir", "dirsel"):
        key = "folders" if ggig_type == "dirsel" else "files"
        content["options"] = {key: context.template(entry.get("options"), entry.place)}
        content["options"] |= {"subfolders": "true"} if ggig_type == "fileseldir" else {}
    elif kind != "text":
        content["options"] = _source(entry, "options", context)
        default = ",".join(_items(default))
        if kind == "multichoice" and "*" in default:
            context.count_expanded(sum(range_size(item) * len(item) for item in _items(default)))
            default = ",".join(str(option) for item in _items(default) for option in expand_option(item))
        content |= {"rows": _source(entry, "rows", context)} if kind == "choice_per_row" else {}
        content |= {"required": "true"} if ggig_type in ("multilistnotzero", "multilistnonempty") else {}
    return ({"default": default} if default else {}) | content


def _range(entry: Entry, context: Context) -> list[str]:
    text = context.expand(entry.get("range"))
    numbers = [with_decimal_point(n) for n in text.split(";") if n.strip()] if ";" in text else _items(text)
    if all(read_number(number) is not None for number in numbers):
        return numbers
    context.warn(entry.place, f'the range of "{entry.get("title")}" is not numeric, and is ignored.')
    return []


def _number(entry: Entry, default: str, context: Context) -> tuple[str, dict[str, Any]]:
    limits = _range(entry, context)
    if len(limits) > 3:
        cause = f'the range of "{entry.get("title")}" has {len(limits)} numbers, of which three count.'
        context.warn(entry.place, f"{cause} Write minimum,maximum,step with decimal points.")
    content = dict(zip(("min", "max", "step"), limits, strict=False))
    number = read_number(with_decimal_point(default) or content.get("min", "0"))
    if number is None:
        context.warn(
            entry.place, f'the default of "{entry.get("title")}" is no number, so its minimum is used.'
        )
        number = float(content.get("min", 0))
    is_whole = number.is_integer() and float(content.get("step", 1)).is_integer()
    if (entry.get("type").lower() == "slider" and is_whole) or entry.get("options").lower() == "int":
        return str(int(number)), content | {"integer": "true"}
    return java_double(number), content


def _table(entry: Entry, default: str, context: Context) -> tuple[str, dict[str, Any]]:
    limits = _range(entry, context)
    content: dict[str, Any] = {}
    if len(limits) >= 2:  # With one range for each column, this is the span of them all.
        content = {"min": min(limits[0::3], key=float), "max": max(limits[1::3], key=float)}
    if entry.get("options").lower().endswith(".gdx"):
        return "", content | {
            "values": {"gdx": context.template(entry.get("options"), entry.place), "symbol": default}
        }
    for field, key in (("rows", "rows"), ("columns", "columns"), ("dim3s", "layers")):
        content |= {key: _source(entry, field, context)} if entry.get(field) else {}
    return ",".join(_items(default)), content


def _output(entry: Entry, ggig_type: str, styles: dict[str, str], context: Context) -> dict[str, Any]:
    output: dict[str, Any] = (
        {"variable": context.expand(entry.get("gamsname"))} if entry.get("gamsname") else {}
    )
    form = styles.get("output", "").lower()
    if form not in ("", "set", "globals", "fstlst", "none"):
        context.leave_out("These styles are not supported", f"output:{form}", entry.fields["style"].place)
    elif form and KINDS[ggig_type] == "multichoice":
        output["output"] = form
    if ggig_type in ("filesel", "fileseldir") and form != "none":
        output["output"] = "file"
    if styles.get("nooutputifinvisible", "").lower() == "true":
        output["omit_if_hidden"] = "true"
    if styles.get("test", "").lower() == "false" and ggig_type == "checkbox":
        output["test"] = "false"
    return output
