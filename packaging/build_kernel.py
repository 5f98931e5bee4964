"""Compiles the comparison kernel with the C compiler in the `ziglang` package.

`python packaging/build_kernel.py` builds it into the checkout. `--target x86_64-windows-gnu --to DIR` builds
for another system.
"""

import argparse
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1] / "app" / "capri_workbench" / "results" / "kernel"
SOURCES = PACKAGE / "source"
# Fused arithmetic could move a deviation across a bound, and vectors only slow the short sorts down.
_TUNING = ("-O3", "-ffp-contract=off", "-fno-slp-vectorize")
FLAGS = ("-std=c11", "-shared", "-fPIC", "-fvisibility=hidden", "-Wall", "-Wextra", *_TUNING)
# By Python's name of the platform: the compiler's target, and the wheel's tag. A named target gets the
# instructions that all of its processors have, so a wheel runs on other machines than its builder.
_PLATFORMS = {
    "win-amd64": ("x86_64-windows-gnu", "win_amd64"),
    "win-arm64": ("aarch64-windows-gnu", "win_arm64"),
    "linux-x86_64": ("x86_64-linux-gnu.2.17", "manylinux_2_17_x86_64"),
    "linux-aarch64": ("aarch64-linux-gnu.2.17", "manylinux_2_17_aarch64"),
}


def own_platform() -> "tuple[str, str]":
    """The bundle's build names Windows through the variable."""
    name = os.environ.get("CAPRI_WHEEL_PLATFORM") or sysconfig.get_platform()
    return _PLATFORMS.get(name, ("native", name.replace("-", "_").replace(".", "_")))


def build(folder: Path, target: str) -> Path:
    """Raises `OSError` or `CalledProcessError` if it fails."""
    is_windows = "windows" in target or (target == "native" and sys.platform == "win32")
    result = folder / ("kernel.dll" if is_windows else "libkernel.so")
    compiler = [sys.executable, "-m", "ziglang", "cc", "-target", target, "-mcpu=baseline", "-s"]
    with tempfile.TemporaryDirectory() as scratch:
        built = Path(scratch, result.name)
        subprocess.run([*compiler, *FLAGS, *sorted(SOURCES.glob("*.c")), "-o", built], check=True)
        # Writing into a library that a running program has loaded would crash that program.
        partial = result.with_name(f".partial-{result.name}")
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copy(built, partial)
        partial.replace(result)
    return result


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--target", default=own_platform()[0])
    parser.add_argument("--to", type=Path, default=PACKAGE)
    arguments = parser.parse_args()
    print(build(arguments.to, arguments.target))
