"""Paths with placeholders, such as `{results_in}/capreg/res_{base_year:yy}{countries}.gdx`."""

import re
from functools import cache
from typing import NamedTuple

OVERRIDABLE_FOLDERS = ("results_in", "results_out", "restart_in", "restart_out")
FOLDER_NAMES = ("workspace", "model", "dat", "scratch", "reports", "definition", *OVERRIDABLE_FOLDERS)
_PLACEHOLDER = re.compile(r"\{(\w+)(?::([^{}]*))?\}")


class Placeholder(NamedTuple):
    name: str
    form: str

    @property
    def has_known_form(self) -> bool:
        return self.form in ("", "yy", "flat") or self.form.startswith(".")

    def shaped(self, value: str) -> str:
        if self.form == "yy":
            return value[-2:]
        if self.form == "flat":
            return re.sub(r"[\\/]", "_", value)
        if self.form and not value.lower().endswith(self.form.lower()):
            return value + self.form
        return value


@cache
def template_parts(template: str) -> tuple[str | Placeholder, ...]:
    pieces = _PLACEHOLDER.split(template)
    parts: list[str | Placeholder] = [pieces[0]]
    for name, form, literal in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
        parts += [Placeholder(name, form or ""), literal]
    return tuple(part for part in parts if part != "")


def placeholders(template: str) -> list[Placeholder]:
    return [part for part in template_parts(template) if isinstance(part, Placeholder)]
