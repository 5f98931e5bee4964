"""Hatch's build hook: puts the compiled kernel into the wheel, or into an editable checkout."""

import runpy
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class KernelHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # Hatch loads this file by its path, so its neighbours cannot be imported.
        builder = runpy.run_path(str(Path(self.root, "packaging", "build_kernel.py")))
        target, platform_tag = builder["own_platform"]()
        self._scratch = tempfile.mkdtemp(prefix="capri-kernel-")
        try:
            built = builder["build"](
                builder["PACKAGE"] if version == "editable" else Path(self._scratch), target
            )
        except (OSError, subprocess.CalledProcessError) as error:
            self.app.display_warning(f"No comparison kernel ({error}). Comparisons will take the slow path.")
            return
        if version != "editable":
            build_data["force_include"][str(built)] = f"capri_workbench/results/kernel/{built.name}"
            build_data.update(pure_python=False, tag=f"py3-none-{platform_tag}")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        shutil.rmtree(self._scratch, ignore_errors=True)
