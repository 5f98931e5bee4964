"""Loading the compiled kernel."""

import ctypes
import os
from ctypes import c_int, c_int64, c_void_p
from functools import cache

from capri_workbench.windows import IS_WINDOWS

INTERFACE_VERSION = 1
OK, HUNGRY, OUTPUT_FULL, DAMAGED, OUT_OF_ORDER, NO_MEMORY = range(6)
MAX_DIMENSION = 20
PATH = os.path.join(os.path.dirname(__file__), "kernel.dll" if IS_WINDOWS else "libkernel.so")

# Each function's result, and then its arguments.
_SIGNATURES: dict[str, tuple[type | None, list[type]]] = {
    "cursor_new": (c_void_p, [c_void_p]),
    "cursor_free": (None, [c_void_p]),
    "cursor_unread_bytes": (c_int64, [c_void_p]),
    "cursor_feed": (None, [c_void_p, c_void_p, c_int64, c_int]),
    "cursor_records_left": (c_int64, [c_void_p]),
    "cursor_check": (c_int, [c_void_p]),
    "cursor_read": (c_int, [c_void_p] * 4),
    "cursor_sort": (c_int, [c_void_p, c_void_p, c_int64]),
    "join_run": (c_int, [c_void_p] * 3),
    "merge_run": (c_int, [c_void_p]),
    "radix_pass": (None, [c_void_p, c_void_p, c_int64, c_int, c_int]),
}


def is_available() -> bool:
    return not os.environ.get("CAPRI_NO_KERNEL") and _loaded() is not None


def kernel() -> ctypes.CDLL:
    loaded = _loaded()
    assert loaded is not None, "Ask is_available() first."
    return loaded


@cache
def _loaded() -> ctypes.CDLL | None:
    try:
        loaded = ctypes.CDLL(PATH)
        if loaded.kernel_interface_version() != INTERFACE_VERSION:
            return None  # A checkout was updated and not installed again.
        for name, (result, arguments) in _SIGNATURES.items():
            function = getattr(loaded, name)
            function.restype, function.argtypes = result, arguments
    except (OSError, AttributeError):
        return None
    return loaded
