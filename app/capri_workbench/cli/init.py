"""`capri init`"""

from argparse import Namespace
from pathlib import Path

from capri_workbench.files import find_path
from capri_workbench.settings.new_workspace import STABILITY_TEST, create_workspace


def run(arguments: Namespace) -> int:
    workspace = create_workspace(find_path(Path.cwd(), arguments.dir), arguments.model, arguments.data)
    print(f"The workspace is ready: {workspace.folder}")
    print(f"In that folder, `capri-gui` opens the window and `capri batch {STABILITY_TEST}` runs the test.")
    return 0
