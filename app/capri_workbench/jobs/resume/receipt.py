"""A job that replaces one of its own inputs must not run twice, even if the workbench never hears of its end.

So it leaves a receipt beside its log before its outputs take their places.
"""

import json
from pathlib import Path
from typing import Any

from capri_workbench.errors import InputError
from capri_workbench.files import read_text, write_text

RECEIPT_VERSION = 1
_SUFFIX = ".receipt.json"


def write_receipt(log: Path, content: dict[str, Any]) -> None:
    write_text(log.with_suffix(_SUFFIX), json.dumps({"version": RECEIPT_VERSION, **content}))


def read_receipt(log: Path) -> dict[str, Any] | None:
    try:
        content = json.loads(read_text(log.with_suffix(_SUFFIX)))
        return dict(content) if content["version"] == RECEIPT_VERSION else None
    except (InputError, ValueError, LookupError, TypeError):
        return None
