"""`capri verify`"""

import json
from argparse import Namespace
from pathlib import Path

from capri_workbench.files import find_path
from capri_workbench.release.verifying import verify


def run(arguments: Namespace) -> int:
    checks = verify(find_path(Path.cwd(), arguments.release))
    is_intact = all(check.status == "ok" for check in checks)
    if arguments.json:
        print(json.dumps({"intact": is_intact, "files": [check._asdict() for check in checks]}))
    else:
        print("\n".join(f"{check.status:<8} {check.file}" for check in checks))
        print("Intact." if is_intact else "This is not what was published. Fetch the release again.")
    return 0 if is_intact else 1
