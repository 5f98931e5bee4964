"""Release numbers, and the manifest of a release."""

import json
import re
from pathlib import Path
from typing import NamedTuple

from capri_workbench.errors import InputError
from capri_workbench.files import read_text
from capri_workbench.names import shortened

MANIFEST = "release.json"
MANIFEST_VERSION = 1
_NUMBER = re.compile(r"([0-9]{1,4})\.([0-9]{1,4})")


class Number(NamedTuple):
    main: int
    maintenance: int

    def __str__(self) -> str:
        return f"{self.main}.{self.maintenance}"

    @property
    def code_archive(self) -> str:
        return f"code_{self}.zip"

    @property
    def database_archive(self) -> str:
        return f"database_{self}.zip"


class Manifest(NamedTuple):
    """`code` and `database` hold the checksum of each file in the two archives."""

    number: Number
    code: dict[str, str]
    database: dict[str, str]

    def text(self) -> str:
        content = self._asdict() | {"number": str(self.number)}
        return json.dumps({"version": MANIFEST_VERSION, **content}, indent=1)


def read_number(text: str) -> Number:
    match = _NUMBER.fullmatch(text.strip())
    if not match:
        raise InputError(f'"{shortened(text)}" is no release number. Write it as n.m, such as 3.0.')
    return Number(int(match[1]), int(match[2]))


def read_manifest(folder: Path) -> Manifest:
    path = folder / MANIFEST
    try:
        content = json.loads(read_text(path, 256 * 2**20))
        if content["version"] > MANIFEST_VERSION:
            raise InputError("a newer version of the workbench made this release. Update the program.", path)
        return Manifest(read_number(content["number"]), dict(content["code"]), dict(content["database"]))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError("the release's manifest is damaged. Fetch the release again.", path) from None


def previous_release(releases: Path, number: Number) -> Path | None:
    folders = [path for path in releases.glob("*.*") if _NUMBER.fullmatch(path.name) and path.is_dir()]
    earlier = [path for path in folders if read_number(path.name) < number]
    return max(earlier, key=lambda path: read_number(path.name), default=None)
