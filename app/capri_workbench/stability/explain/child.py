"""Explaining as a process of its own, which a window can wait for or end.

It reads one JSON request, and prints one JSON object a line: `progress`, and then `result` or `error`.
With a `folder`, the result is a store of records in it. Without one, it is an explanation.
"""

import json
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

from capri_workbench import errors
from capri_workbench.stability.explain import Options, explain
from capri_workbench.stability.histogram import Comparison


def main() -> None:
    try:
        _send(result=_answer(json.load(sys.stdin)))
    except (errors.InputError, OSError) as error:
        _send(error=errors.explain(error))
    except MemoryError:
        _send(error="There is not enough memory for these records. Choose a higher class, or one comparison.")


def _answer(request: dict[str, Any]) -> dict[str, Any]:
    comparisons = [Comparison.from_json(entry) for entry in request["comparisons"]]
    lowest_class, floor = request["class"], request["floor"]
    if "folder" not in request:
        return asdict(explain(comparisons, Options(lowest_class=lowest_class, floor=floor, top=5), _progress))
    from capri_workbench.stability.explain.record_store import store_records

    return asdict(store_records(comparisons, lowest_class, floor, Path(request["folder"]), _progress))


def _progress(share: float) -> None:
    _send(progress=share)


def _send(**message: object) -> None:
    print(json.dumps(message), flush=True)


if __name__ == "__main__":
    main()
