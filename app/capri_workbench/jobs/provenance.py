"""How a result was made: from the file beside it or, for a GAMS result, from its set `s_META`."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from capri_workbench.errors import InputError
from capri_workbench.files import read_text

PROVENANCE_VERSION = 1
_DEFAULT_MARK = "[default]"
_GAMS_FACTS = ("workstep", "task", "date and time", "user", "gams version")


@dataclass(frozen=True, kw_only=True)
class Provenance:
    """`settings` are by title, and `changed` names those that differed from their defaults."""

    task: str
    facts: Mapping[str, str]
    settings: Mapping[str, str]
    changed: frozenset[str]
    inputs: tuple[str, ...] = ()
    versions: Mapping[str, str]
    # GAMS's texts lose their quotes and their ends, and tables are spread over their cells.
    is_exact: bool = True


def provenance_path(result: Path) -> Path:
    return result.with_suffix(".provenance.json")


def read_provenance(result: Path) -> Provenance:
    beside = provenance_path(result)
    if not beside.is_file():
        return _from_metadata(result)
    try:
        content = json.loads(read_text(beside))
        if content["version"] > PROVENANCE_VERSION:
            raise InputError("a newer version of the workbench wrote this file. Update the program.", beside)
        return _from_json(content, result.is_file() and result.stat().st_mtime > beside.stat().st_mtime + 2)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError("this record of a result is damaged. Run the task again.", beside) from None


def _from_json(content: dict[str, Any], result_is_newer: bool) -> Provenance:
    facts = {
        "Warning": result_is_newer and "The result is newer than this record, which may not describe it.",
        "Job": content["title"],
        "Time": content["time"],
        "User": content["user"],
        "Machine": content["machine"],
        "Data folder": content["data"] or "none",
        "Threads": content["threads"],
        "Seed": content["seed"],
        "Vector instructions": content["vector_instructions"],
    }
    versions = {"CAPRI Workbench": content["workbench"], "Python": content["python"], **content["libraries"]}
    return Provenance(
        task=str(content["task"]),
        facts=_texts(facts),
        settings={str(title): str(text) for title, text in content["settings"].items()},
        changed=frozenset(content["changed"]),
        inputs=tuple(map(str, content["inputs"])),
        versions=_texts(versions),
    )


def _texts(entries: Mapping[str, object]) -> dict[str, str]:
    return {name: str(value) for name, value in entries.items() if value}


def _from_metadata(result: Path) -> Provenance:
    from capri_workbench.results.set_texts import element_texts

    records = element_texts(result, "s_META")
    if not records:
        raise InputError(
            f"nothing says how this file was made: it has no set s_META, and {provenance_path(result).name} "
            "is not beside it.",
            result,
        )
    # A file may carry the records of earlier tasks too. The latest run is its own.
    runs: dict[tuple[str, ...], dict[str, str]] = {}
    for key, text in records.items():
        runs.setdefault(key[:-1], {})[key[-1]] = text
    items = max(
        runs.values(), key=lambda run: {k.lower(): t for k, t in run.items()}.get("date and time", "")
    )
    facts = {key.lower(): text for key, text in items.items() if key.lower() in _GAMS_FACTS}
    settings = {key: text for key, text in items.items() if key.lower() not in _GAMS_FACTS}
    return Provenance(
        task=facts.get("task", ""),
        facts=_texts({"Time": facts.get("date and time"), "User": facts.get("user")}),
        settings={key: text.removesuffix(_DEFAULT_MARK).strip() for key, text in settings.items()},
        changed=frozenset(key for key, text in settings.items() if not text.endswith(_DEFAULT_MARK)),
        versions=_texts({"GAMS": facts.get("gams version")}),
        is_exact=False,
    )
