"""A comparison as a process of its own, which a window can wait for or end.

It takes two paths, and prints one JSON object a line: `progress`, and then `comparisons` or `error`.
"""

import json
import sys

from capri_workbench.errors import InputError, explain_os_error
from capri_workbench.stability.comparing import compare_with_progress


def main(first: str, second: str) -> None:
    try:
        comparisons = compare_with_progress(first, second, None, lambda share: _send(progress=share))
    except InputError as error:
        _send(error=str(error))
    except OSError as error:
        _send(error=explain_os_error(error))
    except MemoryError:
        _send(error="There is not enough memory. Compare one symbol at a time with capri compare --symbol.")
    else:
        _send(comparisons=[comparison.to_json() for comparison in comparisons])


def _send(**message: object) -> None:
    print(json.dumps(message), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
