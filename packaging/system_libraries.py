"""The system libraries that Qt needs on Linux. Windows and macOS need none."""

import ctypes
import importlib.util
import os
import shutil
import subprocess
import sys
import threading

# Each library with its Debian package.
FOR_COMMANDS = {"libglib-2.0.so.0": "libglib2.0-0"}
FOR_WINDOW = {
    **FOR_COMMANDS,
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-shape.so.0": "libxcb-shape0",
}
_ONE_AT_A_TIME = threading.Lock()  # apt refuses to run twice.


def has_module(name: str) -> bool:
    return importlib.util.find_spec(name) is not None


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def missing(libraries: "dict[str, str]") -> "list[str]":
    if sys.platform != "linux":
        return []
    return [package for library, package in libraries.items() if not _loads(library)]


def provide(libraries: "dict[str, str]") -> None:
    install(missing(libraries))


def install(packages: "list[str]") -> None:
    if sys.platform != "linux" or not packages:
        return
    names = " ".join(packages)
    as_root = [] if os.geteuid() == 0 else ["sudo"]
    if not all(map(shutil.which, ["apt-get", *as_root])):
        raise OSError(f"Install these system packages (Debian's names), and start again: {names}")
    print(f"Installing system packages: {names}", file=sys.stderr, flush=True)
    apt = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
    with _ONE_AT_A_TIME:
        subprocess.call([*apt, "update"], stdout=sys.stderr)
        code = subprocess.call(
            [*apt, "install", "-y", "--no-install-recommends", *packages], stdout=sys.stderr
        )
    if code:
        raise OSError(f"The system packages could not be installed. Install them, and start again: {names}")
